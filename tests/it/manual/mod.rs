//! What the docs tell a reader to do.

mod documented_commands;
mod first_release;
mod layers;
mod library;
mod newcomer;
