//! The records that a sheet names, and those that it excludes.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::content::Exclusion;
use super::sheet::{FORMAT_AS_TEXT, MOST_HINTS};
use crate::error::Result;
use crate::record::Restriction;
use crate::table::escape::says_yes;
use crate::table::sheet::Typed;
use crate::text::collapse;
use crate::workspace::Workspace;

pub struct IdFinder<'a> {
    pub workspace: &'a Workspace,
    hints: Cell<usize>,
}

impl<'a> IdFinder<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        Self { workspace, hints: Cell::new(0) }
    }

    /// The id of the record that a cell means, or else why there is none.
    pub fn find(&self, given: &str, typed: Option<Typed>) -> Result<Result<String, String>> {
        if self.workspace.key(given)?.is_some() {
            return Ok(Ok(given.to_owned()));
        } else if let Some(audit) = self.workspace.find(given)? {
            return Ok(Ok(audit.id));
        } else if typed == Some(Typed::Date) {
            return Ok(Err(format!("the spreadsheet has made a date of its id ({given}); {FORMAT_AS_TEXT}")));
        }
        let looks = self.hints.replace(self.hints.get() + 1) < MOST_HINTS;
        let hint = match if looks { self.workspace.similar_id(given)? } else { None } {
            Some(id) => format!("; did you mean \"{id}\"?"),
            None if given.parse::<f64>().is_ok() => {
                "; a spreadsheet may have changed it, so format the column as text".to_owned()
            }
            None => String::new(),
        };
        Ok(Err(format!("the workspace has no record \"{given}\"{hint}")))
    }

    pub fn knows(&self, id: &str) -> bool {
        self.workspace.key(id.trim()).is_ok_and(|key| key.is_some())
    }
}

/// The reason in a cell of the column `exclude`. None if it says not to.
pub fn reason_to_exclude(cell: &str) -> Option<String> {
    says_yes(cell).then(|| collapse(cell).into_owned())
}

/// Leaves each record once. One that an earlier fix excludes stays, since that fix may be undone.
pub fn drop_repeats(exclusions: &mut Vec<Exclusion>) {
    let mut seen = FxHashSet::default();
    exclusions.retain(|exclusion| seen.insert(exclusion.id.clone()));
}

/// False if each of the records is excluded for the same reason already.
pub fn excludes_more(exclusions: &[Exclusion], workspace: &Workspace) -> Result<bool> {
    if exclusions.is_empty() {
        return Ok(false);
    }
    let restrictions = workspace.restrictions()?;
    let earlier =
        |id: &String| restrictions.get(id).and_then(|all| Restriction::exclusion(all)).map(|(_, reason)| reason);
    Ok(exclusions.iter().any(|Exclusion { id, reason }| earlier(id) != Some(reason.as_str())))
}
