//! Moves library records from MODS to RDF, and shows what still needs fixing.
//!
//! A [`Migration`] names the sources and how to map them. It gives their [`Records`] one at a time, streams them
//! straight to RDF, or keeps them in a [`Workspace`], where they can be queried and fixed.
//!
//! ```
//! use modsgraph::Migration;
//!
//! let xml = r#"<mods xmlns="http://www.loc.gov/mods/v3">
//!   <identifier type="pid">maps:1</identifier>
//!   <titleInfo><title>The river at flood</title></titleInfo>
//! </mods>"#;
//! let mut lines = Vec::new();
//! for record in Migration::new().mapping("full").for_reader(xml.as_bytes())? {
//!     lines.extend(record?.triples().iter().map(|triple| format!("{triple} .")));
//! }
//! assert!(lines.iter().any(|line| line.ends_with(r#"/title> "The river at flood" ."#)));
//! # Ok::<_, modsgraph::Error>(())
//! ```
//!
//! Restricted records and private text are withheld unless an [`Audience`] asks for them. The library never prints and
//! never exits. Harvesting from servers, checks, authorities and packages are the command's alone.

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

pub use api::{AppliedFix, Audience, Finding, Migration, Record, Records, Rows, Selection, Workspace};
/// The entry of our own binary, and no part of the library's interface.
#[doc(hidden)]
pub use cli::run as run_command;
pub use error::{Error, ErrorKind, Result};
pub use export::RdfFormat;
/// The version of `oxrdf` that the triples are of.
pub use oxrdf;
pub use pipeline::Summary;

/// Runs the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
