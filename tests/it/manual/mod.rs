//! What the docs tell a reader to do.

mod documented_commands;
mod layers;
mod library;
mod newcomer;
mod released;
