//! `save` and `replay`: all the decisions of a workspace as a folder of text, and a new workspace made from that.

mod fixes;
mod former_ids;
mod job_file;
mod replay;
mod save;
mod settings;
mod unfinished;

#[cfg(any(fuzzing, test))]
pub use fixes::read as read_fix;
pub use replay::{Replay, Replayed};
pub use save::{Saved, save};
pub use unfinished::is_unfinished;
