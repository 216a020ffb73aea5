//! The sheet that has a row for each object.

use std::collections::BTreeMap;
use std::io::Write;

use super::attachment::Attachments;
use super::hierarchy::Hierarchy;
use super::layout::Layout;
use super::package_columns::PackageColumns;
use super::record_values::RowSource;
use super::remarks::Remarks;
use super::sheet::Sheet;
use super::term::Vocabulary;
use crate::error::Result;
use crate::mapping::{Mapping, MappingSource};
use crate::observer::Observer;
use crate::record::CutRecord;
use crate::workspace::{Selection, Workspace};

/// How many rows are in memory at a time.
const BATCH: usize = 2000;

pub struct Rows<'a> {
    workspace: &'a Workspace,
    selection: &'a Selection,
    pub layout: Layout,
    /// In place of a mapping that gives only types, since nobody imports objects that have nothing else.
    full: Option<Mapping>,
}

/// What the rest of a package must know of the sheet.
#[derive(Default)]
pub struct Summary {
    pub rows: u64,
    pub warnings: Vec<String>,
    /// The terms that have an authority link, by vocabulary.
    pub terms: BTreeMap<String, Vocabulary>,
    /// Each further column of files, with their use.
    pub media_columns: Vec<(String, String)>,
    /// A line for each file or parent that must be added after the import.
    pub by_hand: Vec<String>,
}

impl<'a> Rows<'a> {
    pub fn new(workspace: &'a Workspace, selection: &'a Selection, layout: Layout) -> Result<Self> {
        let full = || MappingSource::read("full", &workspace.catalog)?.compile(&workspace.catalog);
        let full = (!workspace.rules.mapping.has_rules()).then(full).transpose()?;
        Ok(Self { workspace, selection, layout, full })
    }

    pub fn write(&self, files: &Attachments<'_>, observer: &dyn Observer, out: &mut dyn Write) -> Result<Summary> {
        let Self { workspace, selection, layout, full } = self;
        let (rules, mut summary, mut remarks) = (&workspace.rules, Summary::default(), Remarks::default());
        summary.warnings.extend(full.is_some().then(|| {
            let name = &rules.mapping.name;
            format!("the mapping \"{name}\" gives only resource types, so the other columns come from \"full\"")
        }));
        let mapping = full.as_ref().unwrap_or(&rules.mapping);
        let hierarchy = Hierarchy::read(workspace, selection, layout, files, &mut remarks)?;
        let rows_of = |record: &CutRecord<'_>| {
            let (derived, mut remarks, id) = (rules.derive_by(mapping, record), Remarks::default(), &record.context.id);
            // The workspace has counted those of its own mapping.
            let uncounted = if full.is_some() { record.hidden_text() } else { None };
            for _ in 0..uncounted.map_or(0, |hidden| hidden.count - hidden.count_of_types) {
                remarks.add("withheld: private text, which --include-private includes", id, "…");
            }
            let (place, files) = (&hierarchy.place(id), files.of_record(id));
            let source = RowSource { id, place, files, record, derived: &derived, mapping, scheme: &rules.scheme };
            let mut values = source.values(&layout.models, &mut remarks);
            let package = PackageColumns::new(&source, layout, &mut remarks);
            values.extend(package.values);
            let rows = [&values].into_iter().chain(&package.file_sets).map(|row| layout.fill(id, row, &mut remarks));
            (id.clone(), rows.collect::<Vec<_>>(), package.by_hand, remarks)
        };
        let (ids, mut sheet) = (hierarchy.parents_first(), Sheet::new(layout, workspace.folder())?);
        observer.begin("Writing the rows", Some(ids.len() as u64));
        for ids in ids.chunks(BATCH) {
            let batch = workspace.records_by_id(ids.iter().copied(), selection.audience, &rows_of)?;
            for (id, rows, by_hand, more_remarks) in batch {
                remarks.merge(more_remarks);
                summary.by_hand.extend(by_hand);
                for row in rows {
                    sheet.add(&row.cells)?;
                    summary.rows += 1;
                    for link in row.links {
                        summary.terms.entry(link.vocabulary.clone()).or_default().add(link, &id, &mut remarks);
                    }
                }
            }
            observer.advance(ids.len() as u64);
        }
        summary.media_columns = sheet.media_columns();
        sheet.write(out)?;
        summary.warnings.extend(remarks.in_words());
        Ok(summary)
    }
}
