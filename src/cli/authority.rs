use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::{Done, Session};
use crate::authority::{self, Added};
use crate::error::Result;
use crate::table::Table;
use crate::text::counted;

/// Add, list and remove the vocabularies that headings are linked to
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph authority add subjects.madsrdf.jsonld.gz --name lcsh
  modsgraph report links -o links.xlsx")]
pub struct Authority {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Index a vocabulary that you have downloaded; an authority of the same name is replaced
    #[command(after_help = "Example:\n  modsgraph authority add FASTTopical.nt.zip FASTGeographic.nt.zip --name fast")]
    Add {
        /// From id.loc.gov, FAST or the Getty, any SKOS, or a sheet or JSON lines with an id and a label; gzip and zip are read
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Make one authority of all the files [default: one of each, named after it]
        #[arg(long)]
        name: Option<String>,
    },
    /// List the authorities
    #[command(after_help = "Example:\n  modsgraph authority list")]
    List(RowOptions),
    /// Remove an authority's index; links that were made with it stay
    #[command(after_help = "Example:\n  modsgraph authority remove lcsh")]
    Remove {
        /// Its name in `authority list`
        name: String,
    },
}

impl Authority {
    pub fn run(self, session: &Session) -> Result<Done> {
        match self.action {
            Action::Add { files, name } => add(&files, name.as_deref(), session),
            Action::List(rows) => list(&rows, session),
            Action::Remove { name } => {
                authority::remove(&session.common.workspace, &name)?;
                session.terminal.say(&format!("Removed the authority \"{name}\""));
                Ok(Done::Cleanly)
            }
        }
    }
}

fn add(files: &[PathBuf], name: Option<&str>, session: &Session) -> Result<Done> {
    let added = authority::add(&session.common.workspace, files, name, &session.terminal)?;
    for Added { name, about, replaced_another } in &added {
        let verb = if *replaced_another { "Replaced" } else { "Added" };
        let counts =
            [(about.headings, "heading"), (about.variants, "variant"), (about.deprecated, "deprecated heading")];
        let counts = counts.map(|(count, noun)| counted(count, noun)).join(", ");
        session.terminal.say(&format!("{verb} \"{name}\" ({}): {counts}", about.vocabularies()));
        if about.bad_lines > 0 {
            session.terminal.alert(&format!("left {} out of \"{name}\"", counted(about.bad_lines, "bad line")));
        }
    }
    session.terminal.say(&format!("`{}` finds the headings to link", session.command("report links")));
    Ok(Done::with_faults_if(added.iter().any(|added| added.about.bad_lines > 0)))
}

fn list(rows: &RowOptions, session: &Session) -> Result<Done> {
    let (folder, path) = (&session.common.workspace, rows.output.as_deref());
    let (mut listed, authorities) = (Vec::new(), authority::list(folder)?);
    let done = Done::with_faults_if(authorities.iter().any(|(_, about)| about.is_err()));
    say_if_none(session)?;
    for (name, about) in authorities {
        match about {
            Ok(about) => listed.push(vec![
                name.into(),
                about.vocabularies().into(),
                about.headings.into(),
                about.variants.into(),
                about.deprecated.into(),
                about.bad_lines.into(),
                about.added.into(),
                about.files.join(" | ").into(),
            ]),
            Err(error) => session.terminal.alert(&format!("{error}; {}", error.help().unwrap_or_default())),
        }
    }
    let columns = ["name", "vocabulary", "headings", "variants", "deprecated", "bad_lines", "added", "files"];
    let format = RowFormat::choose(rows.format, path)?;
    format.write(&Table::new(columns, listed), "Authorities", &Output::new(path, folder, &[])?).map(|()| done)
}

/// An empty table alone would not say why it is empty.
pub fn say_if_none(session: &Session) -> Result<()> {
    if authority::indexes(&session.common.workspace)?.is_empty() {
        let add = session.command("authority add FILE");
        session.terminal.say(&format!("There is no authority yet; `{add}` adds one"));
    }
    Ok(())
}
