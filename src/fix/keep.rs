//! Keeps a fix or takes it back, and audits again the records that it changes.

use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::observer::Silent;
use crate::pipeline::TripleFix;
use crate::record::{FixedRecord, ValueChange};
use crate::text::time::now_as_text;
use crate::values::ValueRule;
use crate::workspace::audit::EncodedAudit;
use crate::workspace::database::to_json;
use crate::workspace::{ListedFix, Workspace, positions};

const KEYS_WITH_XML: &str = "SELECT key FROM record WHERE digest IS NOT NULL";

/// Adds it to the list of fixes, and returns its number.
fn list_fix(workspace: &Workspace, fix: NewFix<'_>) -> Result<u32> {
    let number = workspace.next_fix()?;
    let row = (number, fix.name, now_as_text(), fix.makes_public);
    workspace.connection.execute("INSERT INTO fix VALUES (?, ?, ?, NULL, ?)", row)?;
    Ok(number)
}

/// `triple_fixes` are by id. Nothing is kept until [`Workspace::commit`].
pub fn add_fix(workspace: &mut Workspace, fix: NewFix<'_>, triple_fixes: &[(String, TripleFix)]) -> Result<Exposure> {
    let (number, mut exposure) = (list_fix(workspace, fix)?, Exposure::default());
    for (id, triple_fix) in triple_fixes {
        let insert = "INSERT INTO amendment (fix, id, changes) VALUES (?, ?, ?)";
        workspace.connection.prepare_cached(insert)?.execute((number, id, to_json(triple_fix)))?;
    }
    positions::note_fixed_records(&workspace.connection)?;
    audit_fixed(workspace, number)?;
    let keys = workspace.keys(&format!(
        "SELECT key FROM amendment JOIN record USING (id) JOIN audit USING (key) WHERE fix = {number} AND has_private"
    ))?;
    workspace.each_audit(Some(&keys), |_, audit| {
        exposure.add(number, &audit.id, &audit.kept_from_fixes);
        Ok(())
    })?;
    Ok(exposure)
}

/// Nothing is kept until [`Workspace::commit`].
pub fn undo_fix(workspace: &mut Workspace, number: u32) -> Result<ListedFix> {
    let refuse = |message: String| Error::input(message).with_help("`modsgraph fix list` shows the fixes");
    let find = |fixes: Vec<ListedFix>| fixes.into_iter().find(|fix| fix.number == number);
    let fix = find(workspace.fixes()?).ok_or_else(|| refuse(format!("there is no fix {number}")))?;
    if fix.undone.is_some() {
        return Err(refuse(format!("fix {number} is already undone")));
    }
    forget_value_fix(workspace, number)?;
    workspace.connection.execute("UPDATE fix SET undone = ? WHERE number = ?", (now_as_text(), number))?;
    workspace.rules.value_fixes = workspace.value_fixes()?;
    audit_fixed(workspace, number)?;
    Ok(find(workspace.fixes()?).unwrap_or(fix))
}

fn audit_fixed(workspace: &mut Workspace, number: u32) -> Result<()> {
    workspace.rules.triple_fixes = workspace.triple_fixes()?;
    let delete = "DELETE FROM audit WHERE key IN (SELECT key FROM amendment JOIN record USING (id) WHERE fix = ?)";
    workspace.connection.execute(delete, [number])?;
    workspace.remap(&Silent)
}

/// Makes the rules a fix, and shows `visit` the id of each record that they reach, with what they do to it.
/// Nothing is kept until [`Workspace::commit`].
pub fn add_value_fix(
    workspace: &mut Workspace,
    fix: NewFix<'_>,
    rules: &[ValueRule],
    visit: &mut dyn FnMut(String, &[ValueChange]),
) -> Result<Exposure> {
    let number = list_fix(workspace, fix)?;
    workspace.connection.execute("INSERT INTO value_fix VALUES (?, ?, 0)", (number, to_json(&rules)))?;
    workspace.rules.value_fixes = workspace.value_fixes()?;
    let (rules, mut shapes, mut changed) = (&workspace.rules, FxHashSet::default(), 0_u32);
    let mut exposure = Exposure::default();
    let fixed = |record: FixedRecord<'_>| {
        let changes: Vec<_> = record.value_changes.iter().filter(|change| change.fix == number).cloned().collect();
        let audit =
            changes.iter().any(|change| !change.is_idle).then(|| EncodedAudit::new(&record, rules)).transpose()?;
        Ok((!changes.is_empty()).then_some((record.context.id, changes, audit, record.private.kept_from_fixes)))
    };
    workspace.reread(&workspace.keys(KEYS_WITH_XML)?, &fixed, &mut |key, fixed| {
        let Some((id, value_changes, audit, kept)) = fixed else { return Ok(()) };
        exposure.add(number, &id, &kept);
        visit(id, &value_changes);
        changed += u32::from(audit.is_some());
        audit.map_or(Ok(()), |audit| workspace.replace_audit(key, &audit, &mut shapes))
    })?;
    workspace.connection.execute("UPDATE value_fix SET records = ? WHERE fix = ?", (changed, number))?;
    Ok(exposure)
}

/// Undoes all that was written since [`begin_trial`].
pub fn take_back_trial(workspace: &mut Workspace) -> Result<()> {
    workspace.connection.execute_batch("ROLLBACK TO trial; RELEASE trial")?;
    workspace.rules.value_fixes = workspace.value_fixes()?;
    Ok(())
}

/// What is written from here on can be taken back by [`take_back_trial`].
pub fn begin_trial(workspace: &Workspace) -> Result<()> {
    Ok(workspace.connection.execute_batch("SAVEPOINT trial")?)
}

/// Drops the audits of the records that a value fix changes today, which may be more than when it was made.
fn forget_value_fix(workspace: &Workspace, number: u32) -> Result<()> {
    if workspace.keys(&format!("SELECT fix FROM value_fix WHERE fix = {number}"))?.is_empty() {
        return Ok(());
    }
    let is_of_fix = |change: &ValueChange| change.fix == number && !change.is_idle;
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

/// What a fix is listed with.
#[derive(Clone, Copy)]
pub struct NewFix<'a> {
    /// Its file, or what was done in the browser.
    pub name: &'a str,
    /// `--make-public`
    pub makes_public: bool,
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
