//! `verify`: compares a package with its own manifests, or with the site that took it in. `docs/verify.md` describes it.

mod bag;
mod difference;
mod fields;
mod files;
mod json;
mod links;
mod node;
mod notes;
mod run;
mod site;
mod tasks;
mod term;
mod visitor;

pub use bag::check_bag;
pub use node::SiteCheck;
pub use notes::{COLUMNS, Notes};
pub use run::SiteOutcome;
#[cfg(any(fuzzing, test))]
pub use tasks::Task;
