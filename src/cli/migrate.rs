use std::path::PathBuf;

use clap::Args;

use super::format::{Format, Formats};
use super::options::{HarvestOptions, IncludeOptions, SelectionOptions};
use super::output::Output;
use super::session::{Done, Session};
use super::{export, next_steps, summary};
use crate::error::Result;
use crate::harvest;

/// `report rejected` has them all.
const REJECTIONS_SHOWN: u64 = 20;

/// Harvest records into the workspace, map them, and say what is left to do
///
/// The workspace remembers the base IRI, mapping and defaults. With no source, what it holds is mapped again.
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph migrate examples/repository --defaults mappings/defaults.toml -o types.ttl
  modsgraph migrate --oai https://library.example.edu/oai2 --set collections_roth
  modsgraph migrate --mapping full")]
pub struct Migrate {
    /// Ask a server for everything, not only for what has changed
    #[arg(long)]
    full: bool,
    /// Remove the records that have vanished from the source
    #[arg(long)]
    prune: bool,
    /// Also export the workspace to this file; .gz compresses
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of that export [default: by the file's extension, or turtle]
    #[arg(long, ignore_case = true, value_parser = Formats::RDF_OR_PLATFORM.parser())]
    format: Option<Format>,
    #[command(flatten)]
    included: IncludeOptions,
    #[command(flatten)]
    options: HarvestOptions,
}

impl Migrate {
    pub fn run(self, session: &Session) -> Result<Done> {
        let (folder, path, inputs) = (&session.common.workspace, self.output.as_deref(), self.options.inputs());
        let format = Formats::RDF_OR_PLATFORM.choose(self.format, path)?;
        let harvest = self.options.harvest(session, &Output::new(path, folder, &inputs)?)?;
        let request =
            harvest::Migrate { choices: &self.options.choices(session), harvest, full: self.full, prune: self.prune };
        session.warn_of_network();
        session.terminal.show_rejections(REJECTIONS_SHOWN);
        let (workspace, summary) = harvest::migrate(folder, request, &session.terminal)?;
        summary::of_migration(&summary, &workspace, session)?;
        let exports = path.is_some() || self.format.is_some();
        if exports {
            let selection = SelectionOptions { collections: Vec::new(), included: self.included };
            session.terminal.say("");
            export::write(&workspace, &selection, format, &Output::beside(path, &workspace, &inputs)?, session)?;
        }
        let steps = next_steps::rows(&summary, &workspace, exports, session)?;
        session.terminal.say_under("\nNext", &summary::indented(&steps, &std::io::stderr()));
        Ok(Done::with_faults_if(summary.rejected() > 0))
    }
}
