//! A platform's columns.

mod fill;
mod read;

use super::column::Column;
use super::model::Models;
use super::site::Site;

pub use fill::FilledRow;

pub struct Layout {
    pub platform: Platform,
    pub is_package: bool,
    pub reminder: Option<String>,
    pub models: Models,
    pub site: Site,
    /// For the configuration of Workbench's tasks.
    pub settings: toml::Table,
    pub headings: Vec<Heading>,
    /// Workbench looks the ids of parents up in a database of its own.
    pub has_ids_in_queries: bool,
    separator: String,
    /// In the order in which they are offered a value, each with its place among the headings.
    columns: Vec<(usize, Column)>,
}

pub struct Heading {
    pub name: String,
    /// Between the values of one cell. With none, each value has a numbered column.
    pub separator: Option<String>,
    pub is_single: bool,
    /// It is written even if no row has a value for it.
    pub always: bool,
    pub blank: String,
    /// What the files that it names are for.
    pub media_use: Option<String>,
}

impl Layout {
    /// Of the first that takes this fact.
    pub fn name_of_column(&self, fact: &str) -> Option<&str> {
        self.columns.iter().find(|(_, column)| column.asks_for(fact)).map(|(_, column)| column.name.as_str())
    }

    pub fn makes_terms(&self) -> bool {
        self.columns.iter().any(|(_, column)| column.makes_terms())
    }

    pub fn may_make_term(&self, source: &str) -> bool {
        self.columns.iter().any(|(_, column)| column.makes_terms() && column.asks_for(source))
    }

    /// A warning for each column of the user's that is not among those `used`, which go by their places.
    pub fn idle_columns(&self, used: impl Fn(usize) -> bool) -> Vec<String> {
        let warning = |(at, (_, column)): (usize, &(usize, Column))| {
            let place = column.users_place.as_ref().filter(|_| !used(at) && column.sources().next().is_some())?;
            let mut earlier = self.columns[..at].iter().map(|(_, earlier)| earlier).filter(|earlier| !earlier.also);
            let cause = match earlier.find(|earlier| column.sources().any(|source| earlier.asks_for(source))) {
                Some(earlier) => format!("{} stands before it and takes the same", earlier.name),
                None => {
                    "no record has a value that it takes; `modsgraph explain ID` shows a record's predicates".to_owned()
                }
            };
            Some(format!("{place}: the column {} got nothing: {cause}", column.name))
        };
        self.columns.iter().enumerate().filter_map(warning).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Workbench,
    Bulkrax,
}

impl Platform {
    /// How its files in `mappings/platforms` begin.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Workbench => "workbench",
            Self::Bulkrax => "bulkrax",
        }
    }
}
