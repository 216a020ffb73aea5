//! Deals one record's values out to the columns.

use super::{Layout, Platform};
use crate::platform::column::{CellText, Column};
use crate::platform::nodes::{BROKEN_BAR, DOUBLE_PRIME};
use crate::platform::repeats::is_repeat;
use crate::platform::term_sheet::LinkedTerm;
use crate::platform::terms::TermUse;
use crate::platform::value::{OPTIONAL_FACTS, Value};
use crate::rdf::iri::abbreviate;
use crate::receipt::{Part, Remark};
use crate::table::sheet::guard_formula;
use crate::text::{shorten, thousands};

/// Every row pays for the numbered columns of the longest.
const MOST_NUMBERED: usize = 250;
/// In characters. A longer one stops Workbench, whose limit is 131,072.
const LONGEST_CELL: usize = 131_000;

#[derive(Default)]
pub struct FilledRow {
    /// The values, by heading.
    pub cells: Vec<Vec<String>>,
    pub terms: Vec<TermUse>,
    pub linked_terms: Vec<LinkedTerm>,
    /// The places of the columns that took a value.
    pub used_columns: Vec<usize>,
}

impl Layout {
    pub fn fill(&self, values: &[Value<'_>], remarks: &mut Vec<Remark>) -> FilledRow {
        let mut row = FilledRow { cells: vec![Vec::new(); self.headings.len()], ..FilledRow::default() };
        let column_of = |value: &Value<'_>| {
            let columns = self.columns.iter().map(|(_, column)| column).filter(|column| column.asks_for(value.source));
            // The first column of the id only names the row, and is no field of the site.
            columns.skip(usize::from(value.source == "id")).find(|column| column.write(value, &self.site).is_ok())
        };
        for (_, value) in values.iter().enumerate().filter(|(at, _)| !is_repeat(values, *at, &column_of)) {
            remarks.extend(
                self.deal(value, &mut row).into_iter().map(|remark| remark.about(value.about, value.text_or_iri())),
            );
        }
        for (at, column) in &self.columns {
            if let Some(text) = column.supply.as_ref().filter(|_| row.cells[*at].is_empty()) {
                row.cells[*at].push(text.clone());
                let reason = format!("a value for {}, which the platform requires", column.name);
                remarks.push(Remark::supplied(reason).of_fact("required", text));
            }
        }
        row
    }

    /// A value goes to the first column that can hold it. Returns how it differs there, or why none can.
    fn deal(&self, value: &Value<'_>, row: &mut FilledRow) -> Vec<Remark> {
        let (mut remarks, mut is_held, mut refusal) = (Vec::new(), false, None);
        for (place, (at, column)) in
            self.columns.iter().enumerate().filter(|(_, (_, column))| column.asks_for(value.source))
        {
            match self.put(column, value, *at, row) {
                Ok(written) => {
                    if let (Some(why), false, true) = (&refusal, is_held, column.labels(value)) {
                        remarks.push(Remark::changed(format!("it is a note in {}, since {why}", column.name)).minor());
                    }
                    remarks.extend(written.remarks);
                    row.terms.extend(written.term);
                    row.linked_terms.extend(written.linked_term);
                    row.used_columns.push(place);
                    is_held = true;
                    if !column.also && !written.is_cut {
                        break;
                    }
                }
                // That a subject is no name says nothing of why its own column refused it.
                Err(takes) if refusal.is_none() || column.makes_terms() => {
                    refusal = Some(format!("{} takes {takes}", column.name));
                }
                Err(_) => {}
            }
        }
        if !is_held && !OPTIONAL_FACTS.contains(&value.source) {
            let source = if value.source.contains(':') { abbreviate(value.source) } else { value.source.into() };
            let cause = refusal.map_or("which no column takes".to_owned(), |why| format!("since {why}"));
            let part = if value.is_further_label { Part::Detail } else { Part::Whole };
            remarks.push(Remark { part, ..Remark::left_out(format!("{source}, {cause}")) });
        }
        remarks
    }

    /// Fails with what the column takes instead.
    fn put(&self, column: &Column, value: &Value<'_>, at: usize, row: &mut FilledRow) -> Result<CellText, String> {
        let (between, cell) = (self.headings[at].separator.as_deref(), &mut row.cells[at]);
        let mut written = column.write(value, &self.site)?;
        let is_id = matches!(value.source, "id" | "parent" | "child");
        // Bulkrax's mapping splits links at a bar, so an id has none in any column.
        let separator = if is_id && self.platform == Platform::Bulkrax { Some("|") } else { between };
        if let Some(separator) = separator.filter(|text| !column.verbatim && written.text.contains(*text)) {
            let other = if separator == "|" { BROKEN_BAR } else { " " };
            written.text = written.text.replace(separator, other);
            written.linked_term.iter_mut().for_each(|term| term.name = term.name.replace(separator, other));
            written
                .remarks
                .push(Remark::changed(format!("\"{separator}\" parts values, and became \"{other}\" within one")));
        }
        if is_id && self.has_ids_in_queries && written.text.contains('"') {
            written.text = written.text.replace('"', DOUBLE_PRIME);
            written
                .remarks
                .push(Remark::changed("a quotation mark in an id became ″, since Workbench would fail on it"));
        }
        let is_comment = self.platform == Platform::Workbench && written.text.trim_start().starts_with('#');
        // A space would not do: Bulkrax does not trim an id, and Workbench trims before it looks for a comment.
        if is_id && (is_comment || guard_formula(&written.text) != written.text) {
            written.text.insert(0, '\'');
        }
        // Each child comes once, and there may be thousands.
        if value.source != "child" && cell.contains(&written.text) {
            return Ok(written);
        }
        let most = column.most.unwrap_or(if between.is_some() { usize::MAX } else { MOST_NUMBERED });
        if cell.len() >= most {
            return Err(if most == 1 { "one value".to_owned() } else { format!("{most} values") });
        }
        if self.platform == Platform::Workbench {
            fit_into(cell, column, &mut written)?;
        }
        cell.push(std::mem::take(&mut written.text));
        Ok(written)
    }
}

/// Running text is cut to the room that is left in its cell, and anything else is refused.
fn fit_into(cell: &[String], column: &Column, written: &mut CellText) -> Result<(), String> {
    let texts = || cell.iter().chain([&written.text]);
    if texts().map(|text| text.len() + 1).sum::<usize>() <= LONGEST_CELL {
        return Ok(());
    }
    let excess = texts().map(|text| text.chars().count() + 1).sum::<usize>().saturating_sub(LONGEST_CELL);
    let limit = format!("at most {} characters in one cell", thousands(LONGEST_CELL as u64));
    match written.text.chars().count().saturating_sub(excess) {
        _ if excess == 0 => {}
        room if room > 0 && column.is_running_text() => {
            written.text = shorten(&written.text, room).into_owned();
            written.remarks.push(Remark::changed(format!("{} was cut, since Workbench reads {limit}", column.name)));
        }
        _ => return Err(limit),
    }
    Ok(())
}
