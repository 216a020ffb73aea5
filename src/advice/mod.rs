//! What could be mended in a workspace, judged by all its records together. It never changes any.

mod duplicates;
mod equal_files;
mod fix_use;
mod types;
mod values;

pub use duplicates::{Duplicate, duplicates};
pub use fix_use::FixUse;
pub use types::{term_list, type_suggester};
pub use values::{
    Advice, Survey, SurveyFor, expect_field, field_count, field_counts, inventory, record_values, survey,
};
