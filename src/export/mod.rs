//! What is passed on: RDF, corrected MODS, or a graph on a server.

mod convert;
pub mod mods;
mod publish;
mod rdf;

pub use convert::{Conversion, Destination};
pub use publish::{Arrival, Publication};
pub use rdf::{RdfFormat, write_records, write_triples};
