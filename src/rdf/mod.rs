//! IRIs and triples as text, whatever they say.

pub mod iri;
pub mod line;
pub mod turtle;
