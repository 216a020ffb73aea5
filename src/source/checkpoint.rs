//! How far the harvest of a server has come.

use serde::{Deserialize, Serialize};

use crate::text::{counted, thousands};

/// How far the harvest of a list has come. Kept in the workspace.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct OaiPosition {
    pub prefix: String,
    /// Set when only changes are asked for.
    pub from: Option<String>,
    /// The server's time when the list was started: the next harvest's `from`.
    pub started: Option<String>,
    pub token: Option<String>,
    pub received: u64,
    pub announced: Option<u64>,
    pub is_finished: bool,
}

impl OaiPosition {
    /// What to say of a finished list that is shorter than the server announced.
    pub fn shortfall(&self) -> Option<String> {
        let announced = self.announced.filter(|announced| self.is_finished && *announced > self.received)?;
        let (announced, sent) = (counted(announced, "record"), thousands(self.received));
        Some(format!(
            "the server announced {announced} (completeListSize) and sent {sent}; the figure may be an estimate, or \
             paging may have missed some. Harvest again with --full to add any that were missed"
        ))
    }
}

pub enum Checkpoint {
    Oai(String, OaiPosition),
    Fedora,
}
