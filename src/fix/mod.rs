//! Fixes: from a sheet, a SPARQL Update or a list of choices to what they change in each record.

mod sheet;
mod update;
mod value_sheet;
mod values;

use std::collections::BTreeMap;
use std::path::Path;

use oxrdf::Triple;
use rustc_hash::FxHashSet;

pub use value_sheet::Lines;
use value_sheet::ValueSheet;
pub use values::ValueEffect;

use crate::error::{Error, Result};
use crate::pipeline::{Amendment, Change, Derived};
use crate::record::Audience;
use crate::resource_type::{Code, Origin, Scheme, Statement, Typing, Verdict};
use crate::table::sheet::Row;
use crate::text::{counted, has_extension, listed, push_new};
use crate::workspace::{Exposure, NewFix, Workspace};

/// What a fix would change, by id.
#[derive(Debug, Default)]
pub struct Plan {
    changes: BTreeMap<String, Vec<Change>>,
    /// The rows of a sheet with no type, and those whose record already has it.
    pub blank: u64,
    pub unchanged: u64,
}

/// What a fix did to the default graph.
#[derive(Debug, Default)]
pub struct Effect {
    pub number: u32,
    pub records: u64,
    pub removed: Vec<Triple>,
    pub added: Vec<Triple>,
}

/// What a file asks for.
pub enum FixFile {
    Records(Plan),
    Values(Lines),
}

impl FixFile {
    pub fn is_update(path: &Path) -> bool {
        has_extension(path, &["ru", "rq", "sparql"])
    }

    /// One fault means no fix, and the error names every one.
    pub fn read(workspace: &Workspace, path: &Path, makes_public: bool) -> Result<Self> {
        if Self::is_update(path) {
            return update::plan(workspace, path, makes_public).map(Self::Records);
        }
        let refuse = |message: &str, help: &str| Error::input(message).in_file(path.display()).with_help(help);
        let has_values = |rows: &Vec<Row>| rows.iter().any(ValueSheet::is_header);
        let (of_values, others): (Vec<_>, _) = crate::table::sheet::readings(path)?.into_iter().partition(has_values);
        let sheets = of_values.into_iter().filter_map(ValueSheet::below_header).collect::<Result<Vec<_>, _>>();
        let mut sheets = sheets
            .map_err(|name| refuse(&format!("two columns are called `{name}`"), "rename the one that is not meant"))?;
        sheets.sort_by_key(ValueSheet::is_empty);
        match &sheets[..] {
            [] => sheet::plan(workspace, path, others).map(Self::Records),
            [_, second, ..] if !second.is_empty() => Err(refuse(
                "several tabs have the columns `field` and `value`",
                "save the one that is meant as a file of its own",
            )),
            [sheet, ..] => Ok(Self::Values(sheet.lines())),
        }
    }
}

impl Plan {
    /// Gives a record these types in place of its own. It stays a collection or a manuscript if it was one.
    pub fn set_types(&mut self, id: &str, typing: &Typing, codes: &[Code], scheme: &Scheme) {
        let wanted: Vec<_> = codes.iter().flat_map(|code| scheme.implied(*code)).collect();
        let gives_type = wanted.iter().any(|code| !scheme.is_qualifier(*code));
        // `still image` does not contradict `Photograph`.
        let stays = |code: &Code| {
            !gives_type || scheme.is_qualifier(*code) || wanted.contains(code) || codes.contains(&scheme.main(*code))
        };
        let removed: Vec<_> = typing.codes().filter(|code| !stays(code)).collect();
        let origin = |code: &Code| typing.types.iter().find(|typed| typed.code == *code).map(|typed| &typed.origin);
        // Naming the types that it has settles a value that is not one of MODS, and makes a default the record's own.
        let settles = gives_type && typing.fixed_by.is_none() && typing.statements.iter().any(is_irregular);
        let is_new = |code: &Code| settles || matches!(origin(code), None | Some(Origin::Default { .. }));
        if removed.is_empty() && !wanted.iter().any(is_new) {
            self.unchanged += 1;
            return;
        }
        // What an earlier fix gave is given again, since that one may be undone.
        let added = wanted.iter().filter(|code| is_new(code) || matches!(origin(code), Some(Origin::Fixed { .. })));
        let mut changes: Vec<_> = removed.into_iter().map(|code| Change::of_type(code, false)).collect();
        added.for_each(|code| push_new(&mut changes, Change::of_type(*code, true)));
        self.changes.insert(id.to_owned(), changes);
    }

    /// Makes it the next fix, unless it changes nothing. Nothing is kept until the workspace commits.
    pub fn apply(&self, workspace: &mut Workspace, fix: NewFix<'_>) -> Result<Option<Effect>> {
        if self.changes.is_empty() {
            return Ok(None);
        }
        let derive = |workspace: &Workspace| {
            let rules = &workspace.rules;
            workspace.records_by_id(self.changes.keys().map(String::as_str), Audience::Librarian, &|record| {
                rules.derive(record)
            })
        };
        let (number, before) = (workspace.next_fix()?, derive(workspace)?);
        let amend = |((id, changes), before): ((&String, &Vec<Change>), &Derived)| {
            (id.clone(), Amendment::new(number, changes.clone(), before, &workspace.rules))
        };
        let amendments: Vec<_> = self.changes.iter().zip(&before).map(amend).collect();
        let exposure = workspace.add_fix(fix, &amendments)?;
        if exposure.count > 0 {
            return Err(makes_public(fix.name, &exposure));
        }
        let mut effect = Effect { number, records: amendments.len() as u64, ..Effect::default() };
        for (before, after) in before.iter().zip(&derive(workspace)?) {
            effect.removed.extend(only_in(before, after));
            effect.added.extend(only_in(after, before));
        }
        Ok(Some(effect))
    }
}

fn is_irregular(statement: &Statement) -> bool {
    !matches!(statement.verdict, Verdict::Standard | Verdict::Empty)
}

fn only_in(one: &Derived, other: &Derived) -> Vec<Triple> {
    let others: FxHashSet<_> = other.statements().map(|statement| statement.as_rdf()).collect();
    one.statements()
        .map(|statement| statement.as_rdf())
        .filter(|triple| !others.contains(triple))
        .map(Triple::from)
        .collect()
}

pub fn makes_public(name: &str, exposure: &Exposure) -> Error {
    let (texts, ids) = (counted(exposure.count, "private text"), listed(&exposure.ids));
    Error::input(format!("it would make {texts} public (in {ids}), so nothing was applied"))
        .in_file(name)
        .with_help("if that is meant, apply it with `modsgraph fix apply --make-public`")
}

/// One error for all the faults of a file.
fn refusal(path: &Path, faults: &[String], noun: &str) -> Result<()> {
    if faults.is_empty() {
        return Ok(());
    }
    let message =
        format!("{} cannot be applied, so nothing was\n  {}", counted(faults.len() as u64, noun), faults.join("\n  "));
    Err(Error::input(message).in_file(path.display()).with_help("mend these, and apply the file again"))
}
