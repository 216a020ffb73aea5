//! Fixes and their undoing.

mod listing;
mod saving;
mod type_sheets;
mod updates;
