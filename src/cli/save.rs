use std::path::PathBuf;

use clap::Args;

use super::session::{Session, as_argument};
use crate::error::Result;
use crate::saved::{self, Saved};
use crate::text::{counted, listed};

/// Write the sources, settings and fixes of the workspace as text, to keep in git or give to a colleague
#[derive(Args)]
#[command(after_help = "Example:\n  modsgraph save remediation")]
pub struct Save {
    /// The folder; an earlier save in it is brought up to date
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Save {
    pub fn run(self, session: &Session) -> Result<()> {
        let (Saved { fixes, written, removed, warnings }, terminal) =
            (saved::save(&session.open()?, &self.folder)?, &session.terminal);
        let (fixes, folder) =
            (if fixes == 1 { "1 fix".to_owned() } else { format!("{fixes} fixes") }, as_argument(&self.folder));
        terminal.say(&format!(
            "Saved the sources, the settings and {fixes} in {folder}: {} written",
            counted(written.len() as u64, "file")
        ));
        if !removed.is_empty() {
            terminal.alert(&format!("removed what the workspace does not have: {}", listed(&removed)));
        }
        warnings.iter().for_each(|warning| terminal.alert(warning));
        terminal.say(&format!("`modsgraph replay {folder} -w NEW` makes a workspace of it"));
        Ok(())
    }
}
