//! What a workspace keeps.

mod corrected;
mod folder;
pub mod interruptions;
pub mod released;
mod remigration;
mod second_thoughts;
