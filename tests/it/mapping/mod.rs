//! Mappings, built in and of a library's own.

mod dublin_core;
mod errors;
mod first_release;
mod full;
mod headings;
mod language;
mod linked;
mod local_rules;
mod meaning;
mod private;
mod real_records;
mod repeated_fields;
mod shared_nodes;
mod telling;
mod values;
