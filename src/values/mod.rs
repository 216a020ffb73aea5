//! Fields and their values: what a record holds, what could be mended in it, and the fixes that mend it.
//!
//! A field is a path below `mods` without prefixes, such as `subject/topic` or `note/@type`.
//! A fix goes from `cells` to a `rule`, by `matching` to the edits of one record, and by `edit` into its XML.

mod cells;
mod edit;
mod exceptions;
mod field;
mod fixes;
mod heading;
mod inventory;
mod iri;
mod matching;
mod numbered;
mod occurrence;
mod pattern;
mod place;
pub mod record_cells;
mod repeats;
mod rewrite;
mod rule;
mod rules;
mod schema;
pub mod suggest;
pub mod validity;

pub use cells::{RuleCells, new_texts, tidy};
pub use exceptions::needed_exceptions;
pub use field::{Field, normal_field};
pub use fixes::ValueFixes;
pub use inventory::{FieldCount, Inventory, RecordValues, Value, count_fields, identity};
pub use numbered::{DistinctValue, NumberedValue, NumberedValues, ValueSet};
pub use occurrence::{FieldFilter, Marks, Occurrence, each_value, typed_parts};
pub use pattern::Pattern;
pub use rule::{NewIri, NewValue, Sought, ValueRule};
pub use rules::{Holders, KeptRule, RuleIndex};
pub use schema::fields as schema_fields;

pub fn holds_dates(field: &str) -> bool {
    schema::is_date(schema::last_step(field))
}

pub fn holds_names(field: &str) -> bool {
    schema::is_name(schema::last_step(field))
}

/// True if MODS has a place for the IRI of a field's values.
pub fn takes_iri(field: &str) -> bool {
    schema::takes_iri(schema::last_step(field))
}
