//! Lays a table out for a person to read. No text is ever cut off.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Cell, Row, Table, printable};

/// Where there is no screen to fit, a longer cell is written whole, and pushes the rest of its own row aside.
const WIDEST_COLUMN: usize = 64;
/// Text in a narrower column is hard to read.
const NARROWEST_COLUMN: usize = 14;
const GAP: &str = "  ";

impl Table {
    /// Where even narrow columns would not fit the screen, each row becomes a list of its cells.
    pub fn write_aligned(&self, out: &mut dyn Write, screen: Option<usize>) -> io::Result<()> {
        let header: Vec<Cell> = self.columns.iter().map(|column| column.as_str().into()).collect();
        let rows = std::iter::once(header.clone()).chain(self.rows.iter().map(Row::cells));
        let narrowest = total_width(&measured(rows.clone()), NARROWEST_COLUMN);
        if screen.is_none_or(|screen| narrowest <= screen + GAP.len()) {
            return aligned(rows, screen).try_for_each(|line| writeln!(out, "{line}"));
        }
        let listed = |row: &Row| {
            let filled = header.iter().zip(row.texts()).filter(|(_, text)| !text.is_empty());
            Vec::from_iter(filled.map(|(name, text)| vec![name.clone(), text.into()]).chain([Vec::new()]))
        };
        aligned(self.rows.iter().flat_map(listed), screen).try_for_each(|line| writeln!(out, "{line}"))
    }
}

/// With no column wider than `most`, and a gap after each.
fn total_width(columns: &[(usize, bool)], most: usize) -> usize {
    columns.iter().map(|(width, _)| most.min(*width) + GAP.len()).sum()
}

/// The width of each column, and whether it has numbers.
fn measured(rows: impl Iterator<Item = impl AsRef<[Cell]>>) -> Vec<(usize, bool)> {
    let mut columns: Vec<(usize, bool)> = Vec::new();
    for row in rows {
        let row = row.as_ref();
        columns.resize(columns.len().max(row.len()), (0, false));
        for (cell, (width, has_numbers)) in row.iter().zip(&mut columns) {
            *width = (*width).max(printable(cell.text()).width());
            *has_numbers |= matches!(cell, Cell::Number(_));
        }
    }
    columns
}

/// Lines with their cells in columns, and numbers to the right. On a screen, the widest columns are wrapped to fit it.
pub fn aligned(
    rows: impl Iterator<Item = impl AsRef<[Cell]>> + Clone,
    screen: Option<usize>,
) -> impl Iterator<Item = String> {
    let mut columns = measured(rows.clone());
    let widest = |screen| (2..=screen).rev().find(|most| total_width(&columns, *most) <= screen + GAP.len());
    let most = screen.map_or(WIDEST_COLUMN, |screen| widest(screen).unwrap_or(2));
    columns.iter_mut().for_each(|(width, _)| *width = most.min(*width));
    rows.flat_map(move |row| {
        let pieces = |cell: &Cell| match printable(cell.text()) {
            text if screen.is_some() && text.width() > most => {
                textwrap::wrap(&text, most).into_iter().map(String::from).collect()
            }
            text => vec![text.into_owned()],
        };
        let cells: Vec<Vec<String>> = row.as_ref().iter().map(pieces).collect();
        let line = |at: usize| {
            let mut line = String::new();
            for (pieces, (width, has_numbers)) in cells.iter().zip(&columns) {
                let text = pieces.get(at).map_or("", String::as_str);
                let padding = " ".repeat(width.saturating_sub(text.width()));
                line.extend(if *has_numbers { [&padding, text, GAP] } else { [text, &padding, GAP] });
            }
            line.truncate(line.trim_end().len());
            line
        };
        Vec::from_iter((0..cells.iter().map(Vec::len).max().unwrap_or(1)).map(line))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(screen: usize) -> String {
        let (title, note) = ("A long walk round the coast of Lorn", "水車小屋の長い長い歴史");
        let row = vec!["box:1".into(), title.into(), 12.into(), note.into()];
        let mut out = Vec::new();
        Table::new(["id", "title", "records", "note"], vec![row]).write_aligned(&mut out, Some(screen)).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_table_fits_any_screen_and_loses_no_text() {
        let letters =
            |text: String| text.split_whitespace().flat_map(str::chars).collect::<std::collections::BTreeSet<_>>();
        for screen in 10..90 {
            assert!(shown(screen).lines().all(|line| line.width() <= screen), "{}", shown(screen));
            assert_eq!(letters(shown(screen)), letters(shown(200)));
        }
        let aligned = "id     title                  records  note\nbox:1  A long walk round the       12";
        assert!(shown(60).starts_with(aligned));
        assert!(shown(40).starts_with("id       box:1\ntitle    A long walk"));
    }
}
