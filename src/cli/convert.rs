use std::path::PathBuf;

use clap::Args;

use super::format::{Format, Formats};
use super::options::{HarvestOptions, IncludeOptions};
use super::output::Output;
use super::session::{Done, Session};
use super::summary;
use crate::error::{Error, Result};
use crate::export::{Conversion, RdfFormat};
use crate::pipeline::{Rules, Settings};

/// Stream records straight to RDF, with no workspace
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph convert examples/repository --defaults mappings/defaults.toml
  modsgraph convert records.zip --mapping full -o records.nt.gz")]
pub struct Convert {
    /// Write to this file; .gz compresses
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's extension, or turtle]
    #[arg(long, ignore_case = true, value_parser = Formats::RDF.parser())]
    format: Option<Format>,
    #[command(flatten)]
    included: IncludeOptions,
    #[command(flatten)]
    options: HarvestOptions,
}

impl Convert {
    pub fn run(self, session: &Session) -> Result<Done> {
        let format = RdfFormat::choose(self.format, self.output.as_deref())?;
        let settings = Settings::default().with(&self.options.choices(session))?;
        let inputs = [self.options.inputs(), settings.files().map(std::path::Path::new).collect()].concat();
        let output = Output::new(self.output.as_deref(), &session.common.workspace, &inputs)?;
        let harvest = self.options.harvest(session, &output)?;
        if harvest.is_empty() {
            return Err(Error::input("there is nothing to convert")
                .with_help("name a file or a folder, - for standard input, or a server with --oai or --fedora"));
        }
        let (rules, observer) = (Rules::new(&settings)?, session.terminal.beside(&output));
        let audience = self.included.audience();
        let conversion = Conversion { harvest, rules, audience, observer: &observer };
        let summary = match output.is_drafted() {
            true => conversion.write_draft(format, &mut |attempt| output.write(attempt))?,
            false => output.write(|out| conversion.write_stream(format, out))?,
        };
        summary::of_conversion(&summary, session);
        Ok(Done::with_faults_if(summary.rejected() > 0))
    }
}
