//! Writes each record back as a MODS file, with its fixes and defaults. All else in it stays byte for byte.

mod folder;
mod name;
mod record;

use std::io::Write;

use zip::write::SimpleFileOptions;

pub use folder::write_folder;
use name::Names;

use crate::error::Result;
use crate::observer::Observer;
use crate::record::{CutRecord, Format};
use crate::source::own_output::EXPORT_ZIP_COMMENT;
use crate::text::counted;
use crate::workspace::{Selection, Workspace};

/// What was written, and what had to be left out.
#[derive(Debug, Default)]
pub struct ModsExport {
    pub files: u64,
    pub private_texts: u64,
    has_cut_files: bool,
    not_mods: u64,
    sparql_fixes: std::collections::BTreeSet<u32>,
    misnamed: Vec<String>,
}

impl ModsExport {
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.has_cut_files {
            let what = if self.private_texts > 0 { "private text" } else { "what names a restricted object" };
            warnings.push(format!("{what} was left out of these files, so they must not replace the originals"));
        }
        if !self.sparql_fixes.is_empty() {
            let numbers = Vec::from_iter(self.sparql_fixes.iter().map(u32::to_string)).join(", ");
            let count = self.sparql_fixes.len();
            let fixes = if count == 1 { "fix" } else { "fixes" };
            warnings.push(format!(
               "left out: {count} SPARQL {fixes} ({numbers}), which changed triples and not the MODS; a value sheet changes both"
            ));
        }
        if self.not_mods > 0 {
            warnings.push(format!("left out: {} in MARC or UNTL, not MODS", counted(self.not_mods, "record")));
        }
        if let Some(first) = self.misnamed.first() {
            let count = counted(self.misnamed.len() as u64, "record");
            warnings.push(format!(
                "{count} got a file name that does not give back its PID or id in the usual way, such as {first}"
            ));
        }
        warnings
    }
}

/// Gives `store` the name and the content of each file.
fn each_file(
    workspace: &Workspace,
    selection: &Selection,
    observer: &dyn Observer,
    store: &mut dyn FnMut(&str, &str) -> Result<()>,
) -> Result<ModsExport> {
    let (rules, mut written, mut names) = (&workspace.rules, ModsExport::default(), Names::default());
    let render = |record: &CutRecord<'_>| {
        let parts = record.parts?;
        let file = (parts.description.format == Format::Mods).then(|| {
            let xml = record::corrected(record, parts, rules);
            (name::usual(&record.context.id, &xml), xml, record.hidden_text().map_or(0, |hidden| hidden.count))
        });
        Some((record.context.id.clone(), file, record.is_whole()))
    };
    observer.begin("Exporting", None);
    workspace.records(selection, &render, &mut |rendered| {
        let Some((id, file, is_whole)) = rendered else { return Ok(()) };
        let Some((usual, xml, private_texts)) = file else {
            written.not_mods += 1;
            return Ok(());
        };
        let triple_fixes = rules.triple_fixes.get(&id).into_iter().flatten();
        written.sparql_fixes.extend(triple_fixes.filter(|fix| fix.changes_triples(&rules.scheme)).map(|fix| fix.fix));
        let (name, is_as_promised) = names.choose(&id, usual);
        written.misnamed.extend((!is_as_promised).then(|| name.clone()));
        written.files += 1;
        written.has_cut_files |= !is_whole;
        written.private_texts += private_texts;
        observer.advance(1);
        store(&name, &xml)
    })?;
    Ok(written)
}

pub fn write_zip(
    workspace: &Workspace,
    selection: &Selection,
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<ModsExport> {
    let mut zip = zip::ZipWriter::new_stream(out);
    zip.set_comment(EXPORT_ZIP_COMMENT).map_err(std::io::Error::from)?;
    let written = each_file(workspace, selection, observer, &mut |name, xml| {
        zip.start_file(name, SimpleFileOptions::default()).map_err(std::io::Error::from)?;
        Ok(zip.write_all(xml.as_bytes())?)
    })?;
    zip.finish().map_err(std::io::Error::from)?;
    Ok(written)
}
