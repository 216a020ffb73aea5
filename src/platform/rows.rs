//! The sheets that have a row for each object.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::attachment::Attachments;
use super::hierarchy::Hierarchy;
use super::layout::{FilledRow, Layout, Platform};
use super::nodes::Nodes;
use super::package_columns::PackageColumns;
use super::record_values::{Described, RowSource};
use super::sheet::{Sheet, SheetKind};
use super::term_sheet::TermSheet;
use super::terms::{TermCensus, Terms};
use crate::error::Result;
use crate::mapping::{Mapping, MappingSource};
use crate::observer::Observer;
use crate::receipt::{Delivery, Receipt, RecordAccount, Remark, Warnings};
use crate::record::{Audience, CutRecord, FixedRecord, Gate};
use crate::workspace::{Selection, Workspace};

/// How many rows are in memory at a time.
const BATCH: usize = 2000;

pub struct Rows<'a> {
    workspace: &'a Workspace,
    selection: &'a Selection,
    pub layout: Layout,
    nodes: &'a Nodes,
    /// In place of a mapping that gives only types, since nobody imports objects that have nothing else.
    full: Option<Mapping>,
}

/// The rows, ready to be written, and what the rest of a package must know of them.
pub struct Sheets<'a> {
    pub layout: &'a Layout,
    /// The main one is always there.
    pub sheets: BTreeMap<SheetKind, Sheet<'a>>,
    pub warnings: Vec<String>,
    /// The terms that have an authority link, by vocabulary.
    pub terms: BTreeMap<String, TermSheet>,
    /// A line for each file or parent that must be added after the import.
    pub by_hand: Vec<String>,
}

struct ObjectRow {
    id: String,
    sheet: SheetKind,
    filled: FilledRow,
    by_hand: Vec<String>,
    remarks: Vec<Remark>,
    /// How many private texts only `full` would have written. The workspace has counted those of its own mapping.
    uncounted_private: u64,
    account: Option<RecordAccount>,
}

impl<'a> Rows<'a> {
    pub fn new(
        workspace: &'a Workspace,
        selection: &'a Selection,
        mut layout: Layout,
        nodes: &'a Nodes,
    ) -> Result<Self> {
        let full = || MappingSource::read("full", &workspace.catalog)?.compile(&workspace.catalog);
        let full = (!workspace.rules.mapping.has_rules()).then(full).transpose()?;
        layout.has_ids_in_queries =
            layout.is_package && layout.platform == Platform::Workbench && selection.audience.sees_restricted();
        Ok(Self { workspace, selection, layout, nodes, full })
    }

    fn mapping(&self) -> &Mapping {
        self.full.as_ref().unwrap_or(&self.workspace.rules.mapping)
    }

    /// From every public record, selected or not, so that all batches give a term the same name.
    fn public_terms(&self, observer: &dyn Observer) -> Result<Terms> {
        let (workspace, rules, layout, mapping) = (self.workspace, &self.workspace.rules, &self.layout, self.mapping());
        let audience =
            if self.selection.audience.sees_private_text() { Audience::WithPrivate } else { Audience::Public };
        let (verdicts, keys) = (workspace.verdicts()?, workspace.selected_keys(&Selection::all(audience))?);
        let (gate, mut census) = (Gate::new(audience, &verdicts, &rules.base), TermCensus::default());
        let headings = |record: &CutRecord<'_>| {
            let derived = rules.derive_by(mapping, record);
            let mut values = Described { record, derived: &derived, mapping }.values();
            values.retain(|value| layout.may_make_term(value.source));
            layout.fill(&values, &mut Vec::new()).terms
        };
        observer.begin("Comparing the terms", Some(keys.len() as u64));
        workspace.reread(&keys, &|record: FixedRecord<'_>| gate.pass(&record, headings), &mut |_, headings| {
            headings.into_iter().flatten().for_each(|heading| census.add(heading));
            observer.advance(1);
            Ok(())
        })?;
        Ok(census.into_terms())
    }

    pub fn fill(
        &mut self,
        files: &Attachments<'_>,
        observer: &dyn Observer,
        mut receipt: Option<&mut Receipt<'_>>,
    ) -> Result<Sheets<'_>> {
        if self.layout.makes_terms() {
            self.layout.site.public_terms = self.public_terms(observer)?;
        }
        let Self { workspace, selection, layout, nodes, full } = &*self;
        let hierarchy = Hierarchy::read(workspace, selection, layout, files, nodes)?;
        let (rules, mapping, has_receipt) = (&workspace.rules, self.mapping(), receipt.is_some());
        let row_of = |record: &CutRecord<'_>| {
            let (id, mut mapped) = (&record.context.id, Vec::new());
            let derived = rules.derive_and_show(mapping, record, &mut |triples| {
                mapped.extend_from_slice(if has_receipt { triples } else { &[] });
            });
            let (place, scheme) = (&hierarchy.place(id), &rules.scheme);
            let mut remarks =
                Vec::from_iter(place.remarks.iter().filter(|remark| record.may_show(&remark.value)).cloned());
            let described = Described { record, derived: &derived, mapping };
            let source = RowSource { id, place, files: files.of_record(id), described, scheme };
            let mut values = source.values(&layout.models, &mut remarks);
            let package = PackageColumns::new(&source, layout, &mut remarks);
            values.extend(package.values);
            let filled = layout.fill(&values, &mut remarks);
            let delivery = Delivery { record, derived: &derived, mapped: &mapped, mapping, scheme, remarks: &remarks };
            let hidden = if full.is_some() { record.hidden_text() } else { None };
            let uncounted_private = hidden.map_or(0, |hidden| hidden.count - hidden.count_of_types);
            let (account, by_hand) = (has_receipt.then(|| delivery.account()), package.by_hand);
            ObjectRow { id: id.clone(), sheet: place.sheet, filled, by_hand, remarks, uncounted_private, account }
        };
        let (ids, mut warnings, mut used) = (hierarchy.parents_first(), Warnings::default(), FxHashSet::default());
        let mut sheets = Sheets::new(layout, workspace)?;
        observer.begin("Writing the rows", Some(ids.len() as u64));
        for ids in ids.chunks(BATCH) {
            for row in workspace.records_by_id(ids.iter().copied(), selection.audience, &row_of)? {
                row.remarks.iter().for_each(|remark| warnings.add(&row.id, remark));
                for _ in 0..row.uncounted_private {
                    warnings.count("withheld: private text, which --include-private includes".to_owned(), &row.id, "…");
                }
                used.extend(row.filled.used_columns.iter().copied());
                if let Some((receipt, account)) = receipt.as_mut().zip(row.account.as_ref()) {
                    receipt.add(&row.id, account)?;
                }
                sheets.add(row, workspace)?;
            }
            observer.advance(ids.len() as u64);
        }
        sheets.warnings.extend(full.is_some().then(|| {
            let name = &rules.mapping.name;
            format!("the mapping \"{name}\" gives only resource types, so the other columns come from \"full\"")
        }));
        sheets.warnings.extend(warnings.in_words().chain(hierarchy.warning_of_order()));
        sheets.warnings.extend(layout.idle_columns(|place| used.contains(&place)));
        Ok(sheets)
    }
}

impl<'a> Sheets<'a> {
    fn new(layout: &'a Layout, workspace: &Workspace) -> Result<Self> {
        let sheets = BTreeMap::from([(SheetKind::Main, Sheet::new(layout, workspace.folder())?)]);
        Ok(Self { layout, sheets, warnings: Vec::new(), terms: BTreeMap::new(), by_hand: Vec::new() })
    }

    fn add(&mut self, row: ObjectRow, workspace: &Workspace) -> Result<()> {
        use std::collections::btree_map::Entry;
        let sheet = match self.sheets.entry(row.sheet) {
            Entry::Occupied(sheet) => sheet.into_mut(),
            Entry::Vacant(place) => place.insert(Sheet::new(self.layout, workspace.folder())?),
        };
        sheet.add(&row.filled.cells)?;
        self.by_hand.extend(row.by_hand);
        for term in row.filled.linked_terms {
            self.terms.entry(term.vocabulary.clone()).or_default().add(term);
        }
        Ok(())
    }

    pub fn count(&self, kind: SheetKind) -> u64 {
        self.sheets.get(&kind).map_or(0, |sheet| sheet.count)
    }
}
