//! Takes out of a package what no longer belongs in it. A file is deleted only if it can be made again.

use std::collections::{BTreeMap, HashSet};
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;

use super::folder::{DATA, Folder, entries, measure};
use super::journal::{FileCopy, modified};
use super::plan::{ChosenFile, Plan};
use crate::datastream::{FILES, Use};
use crate::disk::{cannot, remove};
use crate::error::Result;
use crate::finding::Findings;
use crate::http::Network;
use crate::mods::private::{is_private, may_have_mark};
use crate::observer::Observer;
use crate::record::{Audience, Gate, WithheldNames, object_id};
use crate::source::delivery::Downloads;
use crate::source::profile::Profile;
use crate::text::utf16;
use crate::workspace::Workspace;
use crate::xml::{self, Scope};

/// How many files have left the package.
#[derive(Default)]
pub struct Swept {
    pub removed: u64,
    pub set_aside: u64,
}

pub(super) struct Sweep<'a> {
    pub folder: &'a Folder,
    pub workspace: &'a Workspace,
    pub swept: Swept,
}

impl Sweep<'_> {
    pub fn retire(&mut self, path: &Path, can_be_made_again: bool) -> Result<()> {
        if can_be_made_again {
            self.swept.removed += 1;
            remove(path)
        } else {
            self.swept.set_aside += 1;
            self.folder.set_aside(path)
        }
    }

    /// The sheets of the last run, and whatever someone else has put there or changed.
    pub fn foreign_files(&mut self, plan: &Plan, sheets: &BTreeMap<String, String>) -> Result<()> {
        let data = self.folder.path.join(DATA);
        for (name, sha256) in sheets {
            let path = data.join(name);
            let is_linked = path.ancestors().take_while(|step| *step != data).any(Path::is_symlink);
            if !is_linked && path.is_file() && measure(&path)?.sha256 == *sha256 {
                remove(&path)?;
            }
        }
        for path in entries(&data)?.iter().map(|name| data.join(name)).filter(|path| !path.ends_with(FILES)) {
            if path.is_dir() && !path.is_symlink() && entries(&path)?.is_empty() {
                std::fs::remove_dir(&path).map_err(cannot("remove", &path))?;
            } else {
                self.retire(&path, false)?;
            }
        }
        let copies = plan.chosen.iter().filter_map(|file| Some(&file.copy.as_ref()?.0)).chain(&plan.unwanted);
        let ours: HashSet<_> = copies.map(|copy| copy.name.as_str()).collect();
        let files = self.folder.path.join(FILES);
        let is_foreign = |name: &OsString| name.to_str().is_none_or(|name| !ours.contains(name));
        entries(&files)?.into_iter().filter(is_foreign).try_for_each(|name| self.retire(&files.join(name), false))
    }

    pub fn unwanted(&mut self, copies: &[FileCopy], network: &Network) -> Result<()> {
        let judge = self.workspace.file_judge()?;
        let source = |copy: &FileCopy| {
            let Some(audit) = self.workspace.audit(&copy.id)? else { return Ok(None) };
            let files = judge.files(&audit.id, object_id(&audit.id, audit.native_id()))?;
            Ok(files.into_iter().map(|file| file.profile).find(|profile| profile.id == copy.datastream))
        };
        let sources = copies.iter().map(source).collect::<Result<Vec<_>>>()?;
        let addresses = sources.iter().flatten().filter_map(|source| source.location.address());
        let downloads = Downloads::new(addresses, network)?;
        for (copy, source) in copies.iter().zip(&sources) {
            let is_there = source.as_ref().is_some_and(|source| still_has(source, copy, &downloads));
            self.retire(&self.folder.file(&copy.name), is_there)?;
        }
        Ok(())
    }

    /// Takes out each description that proves to name a withheld object, or to mark text as private. Only the records
    /// were read before, and not a rejected one, or the Dublin Core or EAD beside them.
    pub fn descriptions(&mut self, plan: &mut Plan, audience: Audience, downloads: &Downloads) -> Result<()> {
        let (verdicts, base) = (self.workspace.verdicts()?, &self.workspace.rules.base);
        let withheld = Gate::new(audience, &verdicts, base).withheld_names();
        let excluded = Gate::new(Audience::WithRestrictedAndPrivate, &verdicts, base).withheld_names();
        if withheld.is_none() && audience.sees_private_text() {
            return Ok(());
        }
        for chosen in plan.chosen.iter().filter(|chosen| chosen.usage == Use::Description) {
            let Some((copy, _)) = &chosen.copy else { continue };
            let path = self.folder.file(&copy.name);
            let text = read_text(&path)?;
            let is_named = |names: WithheldNames<'_>| names.are_in_value(&xml::unescape(&text));
            if withheld.is_some_and(is_named) {
                plan.naming_excluded += u64::from(excluded.is_some_and(is_named));
            } else if audience.sees_private_text() || !has_private_mark(&text) {
                continue;
            }
            self.retire(&path, still_has(&chosen.profile, copy, downloads))?;
            plan.private.insert((chosen.id.clone(), chosen.profile.id.clone()));
        }
        plan.chosen.retain(|chosen| !plan.private.contains(&(chosen.id.clone(), chosen.profile.id.clone())));
        Ok(())
    }

    /// A copy with the size and time that we left it with is trusted. Any other is read, as after a move to another disk.
    pub fn damaged(&mut self, chosen: &mut [ChosenFile], downloads: &Downloads, observer: &dyn Observer) -> Result<()> {
        let mut has_begun = false;
        for file in chosen {
            let Some((copy, _)) = &mut file.copy else { continue };
            let path = self.folder.file(&copy.name);
            let metadata = path.metadata().map_err(cannot("read", &path))?;
            let now = modified(&metadata);
            if metadata.len() == copy.size && now.is_some() && now == copy.modified {
                continue;
            }
            if !std::mem::replace(&mut has_begun, true) {
                observer.begin("Checking the copies that were moved or changed", None);
            }
            observer.advance(1);
            if metadata.len() == copy.size && measure(&path)?.sha256 == copy.sha256 {
                copy.modified = now;
            } else {
                self.retire(&path, still_has(&file.profile, copy, downloads))?;
                file.copy = None;
            }
        }
        Ok(())
    }
}

fn read_text(path: &Path) -> Result<String> {
    let content = std::fs::read(path).map_err(cannot("read", path))?;
    Ok(match utf16(&content) {
        Some(encoding) => encoding.decode_with_bom_removal(&content).0.into_owned(),
        None => xml::decode(content, None, &mut Findings::default()),
    })
}

/// XML that cannot be parsed counts if any of its attributes may be a mark.
fn has_private_mark(text: &str) -> bool {
    let text = text.trim_start_matches('\u{feff}');
    let is_marked = xml::read(text, &Scope::default(), |document, _| {
        is_private(document.root()) || document.root().descendants().any(is_private)
    });
    is_marked.unwrap_or_else(|_| text.trim_start().starts_with('<') && may_have_mark(text))
}

fn still_has(source: &Profile, copy: &FileCopy, downloads: &Downloads) -> bool {
    match (source.location.own_file(), source.location.address()) {
        (Some(file), _) => file.metadata().is_ok_and(|metadata| metadata.len() == copy.size),
        (_, Some(address)) => {
            downloads.read(address, &mut |content| io::copy(&mut content.take(1), &mut io::sink()).map(drop)).is_ok()
        }
        _ => source.location.obstacle().is_none(),
    }
}
