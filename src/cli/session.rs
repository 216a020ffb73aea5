//! What every command has at hand, and how it ends.

use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal::Terminal;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::harvest;
use crate::observer::Observer;
use crate::workspace::{self, Workspace};

pub const DEFAULT_WORKSPACE: &str = "modsgraph-workspace";

#[derive(Args)]
#[command(next_help_heading = "Options of every command", next_display_order = 100)]
pub struct Common {
    /// The folder that keeps the records, settings and fixes
    #[arg(short, long, global = true, value_name = "DIR", env = "MODSGRAPH_WORKSPACE", default_value = DEFAULT_WORKSPACE)]
    pub(super) workspace: PathBuf,
    /// A folder whose mappings/ and queries/ replace the built-in files; `migrate` remembers them
    #[arg(long, global = true, value_name = "DIR")]
    pub(super) custom: Option<PathBuf>,
    /// Say only what was rejected, withheld or failed
    #[arg(short, long, global = true)]
    pub(super) quiet: bool,
    /// How many threads do the work [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub(super) threads: Option<u8>,
}

/// How a command that ran to its end went.
pub enum Done {
    Cleanly = 0,
    /// An input was rejected, or a check found an error.
    WithFaults = 1,
}

impl Done {
    pub(super) fn with_faults_if(has_faults: bool) -> Self {
        if has_faults { Self::WithFaults } else { Self::Cleanly }
    }
}

pub struct Session {
    pub(super) common: Common,
    pub(super) terminal: Terminal,
}

impl Session {
    pub(super) fn custom_catalog(&self) -> Result<Option<Catalog>> {
        self.common.custom.as_deref().map(Catalog::with_custom).transpose()
    }

    pub(super) fn warn_of_network(&self) {
        workspace::network_warning(&self.common.workspace).inspect(|warning| self.terminal.warn(warning));
    }

    pub(super) fn open_to_write(&self) -> Result<Workspace> {
        self.warn_of_network();
        Ok(Workspace::open_to_write(&self.common.workspace, &self.terminal)?.with_catalog(self.custom_catalog()?))
    }

    pub(super) fn open(&self) -> Result<Workspace> {
        self.warn_of_network();
        let workspace = Workspace::open(&self.common.workspace, &self.terminal)?.with_catalog(self.custom_catalog()?);
        for server in harvest::unfinished_harvests(&workspace)? {
            let advice = "the same `migrate` resumes it";
            self.terminal.alert(&format!("the harvest of {server} did not finish, so records are missing; {advice}"));
        }
        if crate::saved::is_unfinished(&workspace)? {
            self.terminal
                .alert("the replay did not finish, so records may be missing; the same `replay` goes on with it");
        }
        Ok(workspace)
    }

    /// For a command that needs no workspace. If there is one, the files that it remembers are used.
    pub(super) fn catalog(&self) -> Result<Catalog> {
        let folder = &self.common.workspace;
        match self.custom_catalog()? {
            None if workspace::exists(folder) => Ok(Workspace::open(folder, &self.terminal)?.catalog),
            custom => Ok(custom.unwrap_or_default()),
        }
    }

    /// A command line for the user to run next.
    pub(super) fn command(&self, arguments: &str) -> String {
        match self.common.workspace.as_path() {
            folder if folder.as_os_str() == DEFAULT_WORKSPACE => format!("modsgraph {arguments}"),
            folder => format!("modsgraph {arguments} -w {}", as_argument(folder)),
        }
    }
}

/// A path as it must be typed.
pub fn as_argument(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |letter: char| letter.is_alphanumeric() || "/\\._-:+,@".contains(letter);
    if text.chars().all(is_plain) {
        text
    } else if text.contains(['$', '`', '"', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}
