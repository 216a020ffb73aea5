//! What every form that changes the workspace has in common. One that is sent twice is carried out once, and answered alike.

use std::sync::Arc;

use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, extended};
use super::server::{AnsweredForm, Server, locked};
use crate::advice::Snapshot;
use crate::fix::{Applier, FixRequest, NewFix, Remark, RuleLines};
use crate::values::ValueRule;
use crate::workspace::Workspace;

const MOST_REMEMBERED: usize = 100;

pub struct Change<'a> {
    pub workspace: Workspace,
    pub snapshot: Arc<Snapshot>,
    request: &'a Request,
}

impl Server {
    /// Commits what `make` has done, and redirects the browser, so that reloading the page does not repeat it.
    pub fn change(
        &self,
        request: &Request,
        make: impl FnOnce(&mut Change<'_>) -> WebResult<AnsweredForm>,
    ) -> WebResult {
        let (mut answered, digest) = (locked(&self.answered), request.digest());
        let workspace = self.site.open_to_write()?;
        let revision = workspace.revision()?;
        if !answered.front().is_some_and(|last| last.digest == digest && last.revision == revision) {
            let mut change = Change { snapshot: self.snapshot(&workspace)?, workspace, request };
            let form = make(&mut change)?;
            change.workspace.commit()?;
            answered.push_front(AnsweredForm {
                digest: digest.clone(),
                revision: change.workspace.revision()?,
                ..form
            });
            answered.truncate(MOST_REMEMBERED);
        }
        let (name, value) =
            answered.front().and_then(|last| last.fix).map_or(("done", digest), |fix| ("fix", fix.to_string()));
        Ok(Reply::redirect(&(extended(request.back(), name) + &value)))
    }
}

impl Change<'_> {
    pub fn apply_rules(&mut self, rules: Vec<ValueRule>, name: &str) -> WebResult<AnsweredForm> {
        self.apply(FixRequest::Rules(RuleLines::from_form(rules)), name)
    }

    /// `name` says what was clicked.
    pub fn apply(&mut self, asked: FixRequest, name: &str) -> WebResult<AnsweredForm> {
        let (name, mut warnings) = (&format!("browser: {name}"), Vec::new());
        let makes_public = self.request.get("make_public").is_some();
        let fix = NewFix { name, makes_public, skips_unmatched: false, snapshot: Some(&self.snapshot) };
        let tell = &mut |remark| {
            if let Remark::Warning(message) = remark {
                warnings.push(message);
            }
            Ok(())
        };
        let applied = Applier { fix, is_dry_run: false, tell }.apply(asked, &mut self.workspace);
        let applied = applied.map_err(|error| HttpError::from_error(error, 409))?;
        let applied = applied
            .ok_or_else(|| HttpError::new(409, "this would change nothing, since the records are so already"))?;
        Ok(AnsweredForm { fix: Some(applied.number), warnings, ..AnsweredForm::default() })
    }

    /// Fails unless the page showed as many as there are now.
    pub fn expect_count(&self, count: usize, what: &str) -> WebResult<()> {
        match self.request.require("count")? {
            shown if shown == count.to_string() => Ok(()),
            shown => Err(HttpError::outdated(format!("{what} are now {count}, and not {shown}"))),
        }
    }
}
