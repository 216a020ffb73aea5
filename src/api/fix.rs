use std::path::Path;

use crate::error::Result;
use crate::fix::{self, Applied, Applier, NewFix, Remark};
use crate::observer::Silent;
use crate::workspace::Workspace;

/// A fix that is now in the workspace. [`Workspace::apply`](crate::Workspace::apply) has an example.
#[derive(Debug, Clone)]
pub struct AppliedFix {
    number: u32,
    description: String,
    warnings: Vec<String>,
}

impl AppliedFix {
    pub(super) fn apply(folder: &Path, file: &Path) -> Result<Option<Self>> {
        let (mut workspace, mut warnings) = (Workspace::open_to_write(folder, &Silent)?, Vec::new());
        let name = &file.display().to_string();
        let fix = NewFix { name, makes_public: false, skips_unmatched: false, snapshot: None };
        let tell = &mut |remark| {
            if let Remark::Warning(message) | Remark::Skipped(message) = remark {
                warnings.push(message);
            }
            Ok(())
        };
        let request = fix::read_file(&workspace, file, fix)?;
        let applied = Applier { fix, is_dry_run: false, tell }.apply(request, &mut workspace)?;
        let Some(Applied { number, did }) = applied else {
            return Ok(None);
        };
        workspace.commit()?;
        Ok(Some(Self { number, description: did, warnings }))
    }

    /// The number by which `modsgraph fix undo` takes it back.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// What it changed, in words that may change between releases.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// What a librarian should check, such as an IRI that a changed heading has lost, and which rows were passed over.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
