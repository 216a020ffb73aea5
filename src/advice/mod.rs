//! What could be mended in a workspace, judged by all its records together. It never changes any.

mod duplicates;
mod equal_files;
mod fix_use;
mod old_files;
mod structure;
mod types;
mod values;

pub use duplicates::{Duplicate, duplicates};
pub use fix_use::FixUse;
pub use old_files::{OldFile, old_files};
pub use structure::Structure;
pub use types::{term_list, type_suggester};
pub use values::{
    Advice, Survey, SurveyFor, expect_field, field_count, field_counts, inventory, record_values, survey,
};
