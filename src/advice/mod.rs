//! What could be mended in a workspace, judged by all its records together. It never changes any.

mod types;
mod values;

pub use types::{term_list, type_suggester};
pub use values::{Advice, Survey, SurveyFor, expect_field, field_counts, inventory, record_values, survey};
