//! What a workspace keeps.

mod corrected;
mod folder;
mod interruptions;
mod released;
mod remigration;
mod second_thoughts;
