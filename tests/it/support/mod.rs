//! What the tests run the binary with, and what they give it.

pub mod browser;
pub mod collections;
pub mod deadline;
pub mod desk;
pub mod drupal;
pub mod exits;
pub mod generated;
pub mod islandora;
pub mod scripted_server;
pub mod sparql_server;
pub mod triples;
