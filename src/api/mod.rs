//! The library's public face. Whatever is here is kept for ever.

mod audience;
mod fix;
mod migration;
mod record;
mod records;
mod rows;
mod selection;
mod workspace;

pub use audience::Audience;
pub use fix::AppliedFix;
pub use migration::Migration;
pub use record::{Finding, Record};
pub use records::Records;
pub use rows::Rows;
pub use selection::Selection;
pub use workspace::Workspace;
