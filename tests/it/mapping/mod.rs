//! Mappings, built in and of a library's own.

mod errors;
mod first_release;
mod full;
mod headings;
mod language;
mod linked;
mod private;
mod real_records;
mod repeated_fields;
mod telling;
mod values;
