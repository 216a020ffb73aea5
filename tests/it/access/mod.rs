//! What is withheld, and why.

mod every_exit;
mod fixes;
mod inheritance;
mod policies;
mod properties;
mod restricted;
mod streams;
