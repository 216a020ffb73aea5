//! Brings the audits in line with a fix that was made or taken back.

use crate::advice::FixUse;
use crate::error::{Error, Result};
use crate::observer::Silent;
use crate::record::{FixedRecord, ValueChange};
use crate::text::time::now_as_text;
use crate::workspace::{ListedFix, Workspace};

pub(super) const KEYS_WITH_XML: &str = "SELECT key FROM record WHERE digest IS NOT NULL";

/// How a fix is made, and what it is listed with.
#[derive(Clone, Copy, Default)]
pub struct NewFix<'a> {
    /// Its file, or what was done in the browser.
    pub name: &'a str,
    /// `--make-public`
    pub makes_public: bool,
    /// `--skip-unmatched`
    pub skips_unmatched: bool,
}

/// The private values that a fix would make public.
#[derive(Debug, Default)]
pub struct Exposure {
    pub count: u64,
    /// The records that they are in.
    pub ids: Vec<String>,
}

impl Exposure {
    /// `kept` is what each fix would make public in the record.
    pub(super) fn add(&mut self, number: u32, id: &str, kept: &[(u32, u64)]) {
        let count: u64 = kept.iter().filter(|(fix, _)| *fix == number).map(|(_, count)| count).sum();
        self.count += count;
        self.ids.extend((count > 0).then(|| id.to_owned()));
    }
}

/// For a fix of types or triples that has just been stored.
pub(super) fn audit_triple_fix(workspace: &mut Workspace, number: u32) -> Result<Exposure> {
    audit_fixed(workspace, number)?;
    let keys = workspace.keys(&format!(
        "SELECT key FROM amendment JOIN record USING (id) JOIN audit USING (key) WHERE fix = {number} AND has_private"
    ))?;
    let mut exposure = Exposure::default();
    workspace.each_audit(Some(&keys), |_, audit| {
        exposure.add(number, &audit.id, &audit.kept_from_fixes);
        Ok(())
    })?;
    Ok(exposure)
}

pub(super) fn find(workspace: &Workspace, number: u32) -> Result<ListedFix> {
    workspace
        .fixes()?
        .into_iter()
        .find(|fix| fix.number == number)
        .ok_or_else(|| refuse(format!("there is no fix {number}")))
}

fn refuse(message: String) -> Error {
    Error::input(message).with_help("`modsgraph fix list` shows the fixes")
}

pub struct UndoneFix {
    pub fix: ListedFix,
    /// Each later fix that has less to do without it.
    pub weakened: Vec<WeakenedFix>,
}

pub struct WeakenedFix {
    pub fix: ListedFix,
    pub records_now: u64,
    /// How many of its rules matched before, and do no more.
    pub unmatched_rules: u64,
}

/// Nothing is kept until [`Workspace::commit`].
pub fn undo_fix(workspace: &mut Workspace, number: u32) -> Result<UndoneFix> {
    if find(workspace, number)?.undone.is_some() {
        return Err(refuse(format!("fix {number} is already undone")));
    }
    let later =
        Vec::from_iter(workspace.fixes()?.into_iter().filter(|fix| fix.number > number && fix.undone.is_none()));
    // For each of those, the records that it changes and the rules that match nothing.
    let uses = |workspace: &Workspace| -> Result<Vec<(u64, usize)>> {
        let used = if later.is_empty() { FixUse::default() } else { FixUse::find(workspace)? };
        let unmatched =
            |fix| workspace.rules.value_fixes.rules.of_fix(fix).filter(|at| !used.rules[*at].is_matched).count();
        Ok(later.iter().map(|fix| (used.records_of_fix(fix.number), unmatched(fix.number))).collect())
    };
    let before = uses(workspace)?;
    forget_value_fix(workspace, number)?;
    workspace.connection.execute("UPDATE fix SET undone = ? WHERE number = ?", (now_as_text(), number))?;
    audit_fixed(workspace, number)?;
    let mut weakened = Vec::new();
    for (((records, unmatched), (records_now, unmatched_now)), fix) in
        before.into_iter().zip(uses(workspace)?).zip(&later)
    {
        let unmatched_rules = unmatched_now.saturating_sub(unmatched) as u64;
        if unmatched_rules > 0 || (records > 0 && records_now == 0) {
            weakened.push(WeakenedFix { fix: fix.clone(), records_now, unmatched_rules });
        }
    }
    Ok(UndoneFix { fix: find(workspace, number)?, weakened })
}

fn audit_fixed(workspace: &mut Workspace, number: u32) -> Result<()> {
    workspace.load_fixes()?;
    let delete = "DELETE FROM audit
        WHERE key IN (SELECT key FROM amendment JOIN record USING (id) WHERE fix = ? AND changes IS NOT NULL)";
    workspace.connection.execute(delete, [number])?;
    workspace.remap(&Silent)
}

/// Drops the audits of the records that a value fix changes today, which may be more than when it was made.
fn forget_value_fix(workspace: &Workspace, number: u32) -> Result<()> {
    if workspace.rules.value_fixes.rules.of_fix(number).is_empty() {
        return Ok(());
    }
    let is_of_fix = |change: &ValueChange| change.fix == number && change.outcome.has_changed;
    let is_changed = |record: FixedRecord<'_>| Ok(record.value_changes.iter().any(is_of_fix));
    let mut changed = 0;
    workspace.reread(&workspace.keys(KEYS_WITH_XML)?, &is_changed, &mut |key, is_changed| {
        if is_changed {
            changed += workspace.connection.prepare_cached("DELETE FROM audit WHERE key = ?")?.execute([key])? as u32;
        }
        Ok(())
    })?;
    workspace.connection.execute("UPDATE value_fix SET records = ? WHERE fix = ?", (changed, number))?;
    Ok(())
}
