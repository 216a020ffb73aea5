//! What `serve` was started with.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::catalog::Catalog;
use crate::error::Result;
use crate::observer::Silent;
use crate::workspace::Workspace;

#[derive(Clone, Serialize, Deserialize)]
pub struct Site {
    /// The command line names it, since JSON cannot hold every path.
    #[serde(skip)]
    pub workspace: PathBuf,
    /// `--custom`
    pub catalog: Option<Catalog>,
    pub time_limit: Duration,
}

impl Site {
    pub(super) fn open(&self) -> Result<Workspace> {
        Workspace::open(&self.workspace, &Silent).map(|workspace| workspace.with_catalog(self.catalog.clone()))
    }

    pub(super) fn open_to_write(&self) -> Result<Workspace> {
        Workspace::open_to_write(&self.workspace, &Silent).map(|workspace| workspace.with_catalog(self.catalog.clone()))
    }
}

pub type Tell = Arc<dyn Fn(&str) + Send + Sync>;
