//! What a workspace keeps.

mod corrected;
mod folder;
pub mod interruptions;
mod killed_commands;
pub mod released;
mod remigration;
mod second_thoughts;
