//! What could be mended in a workspace, judged by all its records together. It never changes any.

mod duplicates;
mod equal_files;
mod field_view;
mod fix_use;
mod kept_advice;
mod old_files;
mod readiness;
mod record_facts;
mod rule_traces;
mod snapshot;
mod structure;
mod types;
mod values;

pub use duplicates::{Duplicate, duplicates};
pub use field_view::FieldView;
pub use fix_use::FixUse;
pub use kept_advice::{AdviceByField, KeptAdvice};
pub use old_files::{OldFile, old_files};
pub use readiness::{Check, Concern, Readiness, changed_sources};
pub use record_facts::RecordFacts;
pub use rule_traces::RuleTraces;
pub use snapshot::Snapshot;
pub use structure::Structure;
pub use types::{term_list, type_suggester};
pub use values::{Advice, Survey, SurveyFor, expect_field, field_count, field_counts, inventory, survey};
