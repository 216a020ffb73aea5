//! What a user asks of `package`.

use std::path::Path;

use clap::ValueEnum;

use crate::platform::Nodes;
use crate::workspace::Selection;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub folder: &'a Path,
    pub target: Target,
    pub login: Login<'a>,
    pub selection: &'a Selection,
    pub datastreams: &'a [String],
    pub nodes: &'a Nodes,
    pub links: bool,
    /// Only a look: no folder is made or locked.
    pub is_dry_run: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// Islandora, through Islandora Workbench
    Workbench,
    /// Hyrax or Hyku, through Bulkrax
    Bulkrax,
    /// Anything that reads RDF
    Rdf,
}

/// Where and as whom Workbench logs in.
#[derive(Clone, Copy)]
pub struct Login<'a> {
    pub site: Option<&'a str>,
    pub user: Option<&'a str>,
}
