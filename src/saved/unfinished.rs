//! The mark of a workspace whose replay has not ended.

use crate::error::Result;
use crate::workspace::{Workspace, database};

/// The setting that a workspace has until its replay has ended: the digest of what was put into it.
pub const UNFINISHED: &str = "unfinished replay";

pub fn is_unfinished(workspace: &Workspace) -> Result<bool> {
    Ok(database::setting::<String>(&workspace.connection, UNFINISHED)?.is_some())
}
