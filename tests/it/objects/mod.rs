//! Fedora objects: ids, structure and files.

mod collections;
mod equal_records;
mod files;
mod identity;
mod new_ids;
mod structure;
mod whole_object;
mod wrappers;
