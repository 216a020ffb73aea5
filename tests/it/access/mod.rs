//! What is withheld, and why.

mod every_exit;
mod exclusions;
mod inheritance;
mod policies;
mod private_text;
mod properties;
mod restricted;
mod streams;
