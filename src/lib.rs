//! Moves library records from MODS to RDF, and shows what still needs fixing.
//!
//! A [`Migration`] names the sources and how to map them. It streams them straight to RDF, or keeps them in a
//! [`Workspace`], on which reports and queries run.
//!
//! ```
//! use modsgraph::{Migration, RdfFormat};
//!
//! let mut turtle = Vec::new();
//! let summary = Migration::new()
//!     .source("examples/repository")
//!     .defaults("mappings/defaults.toml")
//!     .convert(RdfFormat::Turtle, &mut turtle)?;
//! assert_eq!(summary.migrated(), 40);
//! assert!(String::from_utf8(turtle)?.contains("dcterms:type resourceTypes:img"));
//! # Ok::<_, Box<dyn std::error::Error>>(())
//! ```
//!
//! The library never prints and never exits. Harvesting from servers, fixes and checks are the command's alone.

mod advice;
mod api;
mod authority;
mod catalog;
mod cli;
mod datastream;
mod disk;
mod error;
mod export;
mod finding;
mod fix;
mod graph;
mod harvest;
mod http;
mod machine;
mod mapping;
mod mods;
mod observer;
mod package;
mod pipeline;
mod platform;
mod rdf;
mod receipt;
mod record;
mod report;
mod resource_type;
mod saved;
mod selector;
mod source;
mod table;
mod text;
mod values;
mod verify;
mod vocabulary;
mod web;
mod workspace;
mod xml;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{Migration, Rows, Workspace};
/// The entry of our own binary, and no part of the library's interface.
#[doc(hidden)]
pub use cli::run as run_command;
pub use error::{Error, ErrorKind, Result};
pub use export::RdfFormat;
pub use pipeline::Summary;
