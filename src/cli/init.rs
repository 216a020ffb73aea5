use std::fs;
use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::session::Session;
use crate::catalog::starter_files;
use crate::disk::{Draft, cannot};
use crate::error::Result;
use crate::text::counted;

/// Write a sample repository, a defaults file, and editable copies of the mappings and queries
///
/// No file is overwritten. `--custom DIR` makes a command use the copies.
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph init trial")]
pub struct Init {
    /// Where to write them
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

impl Init {
    pub fn run(self, session: &Session) -> Result<()> {
        let mut written = 0;
        for (name, content) in starter_files() {
            let path = self.folder.join(&name);
            if path.symlink_metadata().is_err() {
                path.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot("write", &path))?;
                let draft = Draft::beside(&path)?;
                draft.file().write_all(content).map_err(cannot("write", &path))?;
                draft.keep()?;
                written += 1;
            } else if fs::read(&path).ok().is_none_or(|existing| existing != content) {
                session.terminal.say(&format!("Kept your own {name}"));
            }
        }
        let within =
            if self.folder.as_os_str() == "." { String::new() } else { format!(", in {}", self.folder.display()) };
        session.terminal.say(&format!("Wrote {} to examples, mappings and queries", counted(written, "file")));
        let next = "\n  modsgraph migrate examples/repository --defaults mappings/defaults.toml -o types.ttl";
        session.terminal.say_under(&format!("Next{within}:"), next);
        Ok(())
    }
}
