//! Brings the audits in line with a fix that was made or taken back.

use crate::advice::{FixUse, RuleTraces, Snapshot};
use crate::error::{Error, Result};
use crate::observer::Silent;
use crate::text::counted;
use crate::text::time::now_as_text;
use crate::workspace::{ListedFix, Workspace};

/// How a fix is made, and what it is listed with.
#[derive(Clone, Copy, Default)]
pub struct NewFix<'a> {
    /// Its file, or what was done in the browser.
    pub name: &'a str,
    /// `--make-public`
    pub makes_public: bool,
    /// `--skip-unmatched`
    pub skips_unmatched: bool,
    /// Of the workspace as it is. It spares reading the records that the fix cannot reach.
    pub snapshot: Option<&'a Snapshot>,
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

pub fn find(workspace: &Workspace, number: u32) -> Result<ListedFix> {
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

impl WeakenedFix {
    pub fn in_words(&self) -> String {
        let what = match self.records_now {
            0 => "now changes nothing".to_owned(),
            _ => format!("now has {} with nothing to match", counted(self.unmatched_rules, "rule")),
        };
        format!("fix {} ({}) {what}", self.fix.number, self.fix.file)
    }
}

/// Nothing is kept until [`Workspace::commit`].
pub fn undo_fix(workspace: &mut Workspace, number: u32, snapshot: Option<&Snapshot>) -> Result<UndoneFix> {
    if find(workspace, number)?.undone.is_some() {
        return Err(refuse(format!("fix {number} is already undone")));
    }
    let later =
        Vec::from_iter(workspace.fixes()?.into_iter().filter(|fix| fix.number > number && fix.undone.is_none()));
    let has_rules = !workspace.rules.value_fixes.rules.of_fix(number).is_empty();
    let mut traces = match snapshot {
        Some(snapshot) => snapshot.traces.clone(),
        None if has_rules || !later.is_empty() => RuleTraces::read(workspace)?,
        None => RuleTraces::default(),
    };
    // For each later fix, the records that it changes and the rules that match nothing.
    let uses = |workspace: &Workspace, traces: &RuleTraces| -> Result<Vec<(u64, usize)>> {
        let used = if later.is_empty() { FixUse::default() } else { FixUse::of_all(workspace, traces)? };
        let unmatched =
            |fix| workspace.rules.value_fixes.rules.of_fix(fix).filter(|at| !used.rules[*at].is_matched).count();
        Ok(later.iter().map(|fix| (used.records_of_fix(fix.number), unmatched(fix.number))).collect())
    };
    let before = uses(workspace, &traces)?;
    // It may change more records today than when it was made.
    let changed = traces.keys_changed_by(number);
    for key in &changed {
        workspace.connection.prepare_cached("DELETE FROM audit WHERE key = ?")?.execute([key])?;
    }
    workspace.connection.execute("UPDATE value_fix SET records = ? WHERE fix = ?", (changed.len() as u32, number))?;
    workspace.connection.execute("UPDATE fix SET undone = ? WHERE number = ?", (now_as_text(), number))?;
    audit_fixed(workspace, number)?;
    if !later.is_empty() {
        traces.read_again(workspace, &changed)?;
    }
    let mut weakened = Vec::new();
    for (((records, unmatched), (records_now, unmatched_now)), fix) in
        before.into_iter().zip(uses(workspace, &traces)?).zip(&later)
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
