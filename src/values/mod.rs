//! Fields and their values: what a record holds, what could be mended in it, and the fixes that mend it.
//!
//! A field is a path below `mods` without prefixes, such as `subject/topic` or `note/@type`.

mod edit;
mod field;
mod fixes;
mod heading;
mod inventory;
mod rule;
mod schema;
pub mod suggest;

pub use field::{FieldFilter, Marks, Occurrence, each_value, normal_field};
pub use fixes::ValueFixes;
pub use inventory::{FieldCount, Inventory, RecordValues, Value, count_fields, identity};
pub use rule::{NewIri, NewValue, REMOVE, ValueRule};

/// True if MODS has a place for the IRI of a field's values.
pub fn takes_iri(field: &str) -> bool {
    schema::takes_iri(schema::last_step(field))
}
