//! Cells, and the rows that hold them.

use oxigraph::sparql::QuerySolution;
use oxrdf::Term;
use oxrdf::vocab::xsd;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cell {
    Empty,
    Text(Box<str>),
    /// As JSON writes it.
    Number(Box<str>),
    Boolean(bool),
}

impl Cell {
    pub fn from_term(term: Option<&Term>) -> Self {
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

/// Its cells as one text, which takes a third of their memory: `T5:maps1N2:12` is a text of five bytes and a number.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row(Box<str>);

impl Row {
    pub fn from_solution(solution: &QuerySolution) -> Self {
        solution.values().iter().map(|term| Cell::from_term(term.as_ref())).collect()
    }

    fn kinds_and_texts(&self) -> impl Iterator<Item = (u8, &str)> {
        let mut rest = &*self.0;
        std::iter::from_fn(move || {
            let (kind, digits) = rest.as_bytes().split_first()?;
            let digits = &digits[..digits.iter().position(|byte| *byte == b':')?];
            let length = digits.iter().fold(0, |length, digit| 10 * length + usize::from(digit - b'0'));
            let text;
            (text, rest) = rest[digits.len() + 2..].split_at_checked(length)?;
            Some((*kind, text))
        })
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.kinds_and_texts().map(|(_, text)| text)
    }

    pub fn text(&self, column: usize) -> &str {
        self.texts().nth(column).unwrap_or_default()
    }

    pub fn cells(&self) -> Vec<Cell> {
        let cell = |(kind, text): (u8, &str)| match kind {
            b'T' => Cell::Text(text.into()),
            b'N' => Cell::Number(text.into()),
            b'B' => Cell::Boolean(text == "true"),
            _ => Cell::Empty,
        };
        self.kinds_and_texts().map(cell).collect()
    }

    pub fn push(&mut self, cell: Cell) {
        self.0 = [&*self.0, &Self::from_iter([cell]).0].concat().into();
    }
}

impl FromIterator<Cell> for Row {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        let mut row = String::with_capacity(256);
        for cell in cells {
            let kind = match cell {
                Cell::Empty => "E",
                Cell::Text(_) => "T",
                Cell::Number(_) => "N",
                Cell::Boolean(_) => "B",
            };
            row.extend([kind, &cell.text().len().to_string(), ":", cell.text()]);
        }
        Self(row.as_str().into())
    }
}
