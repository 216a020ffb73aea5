//! What is passed on.

mod folders;
mod platforms;
mod publish;
mod rdf;
mod real_publishing;
