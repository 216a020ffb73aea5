//! `migrate` and `remove`: what a harvest does to a workspace, and what is remembered of its sources.

mod follow_fixes;
mod history;
mod migrate;
mod moved;
mod rename;
mod request;
mod resume;
mod setting_files;
mod sources;
mod vanished;
mod write;

pub use history::{PastRun, past_runs, removed_parts};
pub use migrate::migrate;
pub use request::Migrate;
pub use resume::unfinished_harvests;
pub use setting_files::{SettingFile, setting_files};
pub use sources::{Removal, Source, SourceState, names_of_changed_sources, noted_sources, remove, sources};
