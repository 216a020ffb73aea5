//! Rows with named columns, as reports, checks and queries give them.

mod columns;
mod proposal;
pub mod sheet;
mod workbook;
mod write;

use std::cmp::Ordering;

use oxrdf::Term;
use oxrdf::vocab::xsd;
use serde::Serialize;

pub use columns::aligned;
pub use proposal::{Confidence, Proposal, WITHHELD_EVIDENCE, as_cell};
pub use write::{io_error, printable};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cell {
    Empty,
    Text(Box<str>),
    /// As JSON writes it.
    Number(Box<str>),
    Boolean(bool),
}

impl Cell {
    pub fn of(term: Option<&Term>) -> Self {
        match term {
            None => Self::Empty,
            Some(Term::NamedNode(iri)) => iri.as_str().into(),
            Some(Term::Literal(literal)) => {
                let (value, datatype) = (literal.value(), literal.datatype());
                let is_number =
                    [xsd::INTEGER, xsd::DECIMAL, xsd::DOUBLE, xsd::FLOAT, xsd::INT, xsd::LONG].contains(&datatype);
                match is_number.then(|| value.parse::<oxsdatatypes::Decimal>()) {
                    // Servers differ in their trailing zeros.
                    Some(Ok(number)) => Self::Number(number.to_string().into()),
                    _ if datatype == xsd::BOOLEAN => Self::Boolean(matches!(value, "true" | "1")),
                    _ => value.into(),
                }
            }
            Some(other) => other.to_string().into(),
        }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Empty => "",
            Self::Text(text) | Self::Number(text) => text,
            Self::Boolean(true) => "true",
            Self::Boolean(false) => "false",
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<u64> for Cell {
    fn from(number: u64) -> Self {
        Self::Number(number.to_string().into())
    }
}

impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Boolean(value) => serializer.serialize_bool(*value),
            Self::Number(text) if let Ok(number) = text.parse::<serde_json::Number>() => number.serialize(serializer),
            Self::Text(text) | Self::Number(text) => serializer.serialize_str(text),
        }
    }
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Table {
    pub columns: Vec<String>,
    /// Each as long as `columns`.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>, rows: Vec<Vec<Cell>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows }
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// Column by column, in natural order.
    pub fn sort(&mut self) {
        self.rows.sort_unstable_by(|a, b| {
            a.iter()
                .zip(b)
                .map(|(a, b)| natural_order(a.text(), b.text()))
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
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
