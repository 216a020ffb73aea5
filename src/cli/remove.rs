use clap::Args;

use super::session::Session;
use crate::error::Result;
use crate::harvest::{self, Removal};
use crate::text::{counted, thousands};

/// Take a source's records out of the workspace again; the source itself is not touched
///
/// Fixes to those records are kept, and apply again if the records come back.
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph remove examples/repository/roth --dry-run
  modsgraph remove https://library.example.edu/oai2")]
pub struct Remove {
    /// A source as `status` lists it, or a folder or file within one
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<String>,
    /// Say what would be removed, and change nothing
    #[arg(long)]
    dry_run: bool,
}

impl Remove {
    pub fn run(self, session: &Session) -> Result<()> {
        let (mut workspace, terminal) = (session.open_to_write()?, &session.terminal);
        let Removal { records, fixed, released } = harvest::remove(&mut workspace, &self.sources, terminal)?;
        let counts = format!("{}, which leaves {}", counted(records, "record"), thousands(workspace.size()? as u64));
        if self.dry_run {
            terminal.say(&format!("Would remove {counts}. Nothing was removed"));
        } else {
            workspace.commit()?;
            terminal.say(&format!("Removed {counts}"));
        }
        if fixed > 0 {
            let report = session.command("report stale-fixes");
            terminal.say(&format!("The fixes to {} are kept, and `{report}` lists them", counted(fixed, "record")));
        }
        if released > 0 {
            let records = counted(released, "other record");
            terminal.alert(&format!("without this source, nothing restricts {records} any more"));
        }
        Ok(())
    }
}
