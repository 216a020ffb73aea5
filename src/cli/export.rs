use std::path::{Path, PathBuf};

use clap::Args;

use super::format::{Format, Formats};
use super::options::{Purpose, SelectionOptions};
use super::output::{Output, remove_drafts_on_interrupt};
use super::session::Session;
use crate::error::{Error, Result};
use crate::export::{self, RdfFormat};
use crate::text::{counted, has_extension};
use crate::workspace::Workspace;

/// Write the workspace's records as RDF, as corrected MODS, or as the CSV that a platform imports
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph export -o types.ttl
  modsgraph export --collection roth --format workbench -o roth.csv
  modsgraph export --format mods -o corrected.zip")]
pub struct Export {
    /// Write to this file; .gz compresses. MODS goes to a folder or a .zip file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's extension, or turtle]
    #[arg(long, ignore_case = true, value_parser = Formats::OF_EXPORT.parser())]
    format: Option<Format>,
    #[command(flatten)]
    selection: SelectionOptions,
}

impl Export {
    pub fn run(self, session: &Session) -> Result<()> {
        let format = Formats::OF_EXPORT.choose(self.format, self.output.as_deref())?;
        let workspace = session.open()?;
        if format == Format::Mods {
            return write_mods(&workspace, &self.selection, self.output.as_deref(), session);
        }
        write(&workspace, &self.selection, format, &Output::beside(self.output.as_deref(), &workspace, &[])?, session)
    }
}

pub fn write(
    workspace: &Workspace,
    options: &SelectionOptions,
    format: Format,
    output: &Output,
    session: &Session,
) -> Result<()> {
    let selection = options.checked(Purpose::PassingOn, workspace, session)?;
    let written = if let Format::Platform(platform) = format {
        let warnings = output.write(|out| crate::platform::write_sheet(workspace, &selection, platform, out))?;
        warnings.iter().for_each(|warning| session.terminal.alert(warning));
        "the records".to_owned()
    } else {
        let (format, observer) = (RdfFormat::choose(Some(format), None)?, session.terminal.beside(output));
        counted(output.write(|out| export::write_records(workspace, &selection, &observer, format, out))?, "triple")
    };
    session.terminal.withheld_names(&workspace.ids_naming_withheld());
    output.path().inspect(|path| session.terminal.say(&format!("Wrote {written} to {}", path.display())));
    Ok(())
}

fn write_mods(workspace: &Workspace, options: &SelectionOptions, path: Option<&Path>, session: &Session) -> Result<()> {
    let path = path.filter(|path| path.as_os_str() != "-" && (has_extension(path, &["zip"]) || !path.is_file()));
    let help = "name a folder, or a .zip file, with -o";
    let path = path.ok_or_else(|| Error::input("MODS is written as one file a record").with_help(help))?;
    let selection = options.selection(Purpose::PassingOn);
    // Private text is counted as it is cut out, since here it matters under any mapping.
    let mut withheld = workspace.count_withheld(&selection)?;
    let written = if has_extension(path, &["zip"]) {
        let output = Output::beside(Some(path), workspace, &[])?;
        output.write(|out| export::mods::write_zip(workspace, &selection, &session.terminal, out))?
    } else {
        remove_drafts_on_interrupt();
        export::mods::write_folder(workspace, &selection, &session.terminal, path)?
    };
    withheld.private_texts = written.private_texts;
    session.terminal.withheld(&withheld);
    session.terminal.withheld_names(&workspace.ids_naming_withheld());
    written.warnings().iter().for_each(|warning| session.terminal.alert(warning));
    session.terminal.say(&format!("Wrote {} to {}", counted(written.files, "MODS file"), path.display()));
    Ok(())
}
