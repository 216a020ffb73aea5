//! Rows with named columns, as reports, checks and queries give them.

mod columns;
pub mod escape;
mod proposal;
mod row;
pub mod sheet;
mod workbook;
mod write;

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

pub use columns::aligned;
pub use proposal::{Confidence, Proposal, WITHHELD_EVIDENCE};
pub use row::{Cell, Row};
pub use write::{SeparatedWriter, io_error, printable};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Table {
    pub columns: Vec<String>,
    /// Each as long as `columns`.
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(
        columns: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell>>,
    ) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { columns, rows: rows.into_iter().map(Row::from_iter).collect() }
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// Adds the rows of a table with the same columns. Either may have further ones at its end.
    pub fn append(&mut self, mut other: Self) {
        if other.columns.len() > self.columns.len() {
            std::mem::swap(&mut self.columns, &mut other.columns);
        }
        self.rows.append(&mut other.rows);
        for row in self.rows.iter_mut().filter(|_| other.columns.len() < self.columns.len()) {
            (row.texts().count()..self.columns.len()).for_each(|_| row.push(Cell::Empty));
        }
    }

    /// Column by column, in natural order.
    pub fn sort(&mut self) {
        self.rows.sort_unstable_by(|a, b| {
            let mut orders = a.texts().zip(b.texts()).map(|(a, b)| natural_order(a, b));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
    }
}

/// `roth:9` before `roth:10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let is_in_number = same > 0 && a[same - 1].is_ascii_digit();
    let digits = |text: &[u8]| text[same..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (in_a, in_b) = (digits(a), digits(b));
    // Of two numbers the longer is the greater, so each run of digits sorts by length first.
    let by_length = if is_in_number || (in_a > 0 && in_b > 0) { in_a.cmp(&in_b) } else { Ordering::Equal };
    by_length.then_with(|| a[same..].cmp(&b[same..]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn numbers_within_text_sort_by_value() {
        let mut ids = ["a:10", "a:9", "a:100", "a:9b", "a", "a:", "b:1", "a:x"];
        ids.sort_by(|a, b| natural_order(a, b));
        assert_eq!(ids, ["a", "a:", "a:9", "a:9b", "a:10", "a:100", "a:x", "b:1"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        /// Sorting panics on an order that is not total.
        #[test]
        fn the_order_is_total(mut texts in proptest::collection::vec("[019a:.]{0,4}", 40)) {
            texts.sort_by(|a, b| natural_order(a, b));
            for (at, earlier) in texts.iter().enumerate() {
                prop_assert!(texts[at..].iter().all(|later| natural_order(earlier, later).is_le()));
            }
        }
    }
}
