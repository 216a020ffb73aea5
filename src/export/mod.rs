//! What is passed on: RDF, a platform's CSV, or a graph on a server.

mod convert;
pub mod mods;
mod platform;
mod publish;
mod rdf;

pub use convert::Conversion;
pub use platform::{Attachment, Attachments, Destination, Login, Platform, Target, Use, write_platform};
pub use publish::{Arrival, Publication};
pub use rdf::{RdfFormat, write_records, write_triples};
