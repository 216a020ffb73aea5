//! The types that a record gets, each with its origin.

use serde::{Deserialize, Serialize};

use super::{Code, Defaults, Lineage, Scheme, Statement, Verdict};
use crate::finding::Findings;
use crate::record::Context;

/// Why a record has a type.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Origin {
    Stated,
    Crosswalked { from: String },
    Default { key: String },
    Fixed { fix: u32 },
}

impl Origin {
    pub fn status(&self) -> Status {
        match self {
            Self::Stated => Status::Stated,
            Self::Crosswalked { .. } => Status::Crosswalked,
            Self::Default { .. } => Status::Default,
            Self::Fixed { .. } => Status::Fixed,
        }
    }

    pub fn name(&self) -> &'static str {
        self.status().name()
    }
}

/// Where a record's main type comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Stated,
    Crosswalked,
    Default,
    Fixed,
    Missing,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["stated", "crosswalked", "default", "fixed", "missing"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Stated, Self::Crosswalked, Self::Default, Self::Fixed, Self::Missing];
        all.into_iter().find(|status| status.name() == name)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Typed {
    pub code: Code,
    pub origin: Origin,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Typing {
    pub statements: Vec<Statement>,
    /// Each code once, the primary type first.
    pub types: Vec<Typed>,
    /// The last fix that changed its types.
    pub fixed_by: Option<u32>,
    /// It could have taken a default, and its collection says `false`.
    pub is_denied_default: bool,
}

impl Typing {
    pub fn new(statements: Vec<Statement>) -> Self {
        let mut typing = Self::default();
        let (primary, others) = (statements.iter().filter(|statement| statement.is_primary()), statements.iter());
        for statement in primary.chain(others) {
            let origin = statement.crosswalked_from.clone().map_or(Origin::Stated, |from| Origin::Crosswalked { from });
            statement.gives().for_each(|code| typing.add(code, origin.clone()));
        }
        Self { statements, ..typing }
    }

    pub fn add(&mut self, code: Code, origin: Origin) {
        if !self.has(code) {
            self.types.push(Typed { code, origin });
        }
    }

    pub fn has(&self, code: Code) -> bool {
        self.types.iter().any(|typed| typed.code == code)
    }

    pub fn codes(&self) -> impl Iterator<Item = Code> {
        self.types.iter().map(|typed| typed.code)
    }

    /// An unknown value is a value too: it must be mended, not covered by a default.
    pub fn has_value(&self) -> bool {
        self.statements.iter().any(|statement| statement.verdict != Verdict::Empty)
    }

    /// The key of the defaults file that gave it a type, if one did.
    pub fn default_key(&self) -> Option<&str> {
        self.types
            .iter()
            .find_map(|typed| if let Origin::Default { key } = &typed.origin { Some(key.as_str()) } else { None })
    }

    pub fn has_open_unknown(&self) -> bool {
        self.fixed_by.is_none() && self.statements.iter().any(|statement| statement.verdict == Verdict::Unknown)
    }

    /// Whether `report unknown-values` lists it: for a value or an attribute.
    pub fn reports_unknown(&self) -> bool {
        self.fixed_by.is_none() && self.statements.iter().any(|statement| statement.unknown_values().next().is_some())
    }

    /// Whether `report nonstandard-values` lists it: for a value or an attribute.
    pub fn reports_nonstandard(&self) -> bool {
        self.statements.iter().any(|statement| {
            statement.verdict == Verdict::Nonstandard || statement.nonstandard_attributes().next().is_some()
        })
    }

    /// A collection object passes defaults on to its members, and takes none itself.
    pub fn take_default(&mut self, context: &Context, defaults: &Defaults, lineage: &Lineage, findings: &mut Findings) {
        if !self.has_value()
            && !context.is_collection_object()
            && let Some(entry) = defaults.decide(context, lineage, findings)
        {
            self.is_denied_default = entry.codes.is_empty();
            entry.codes.iter().for_each(|code| self.add(*code, Origin::Default { key: entry.key.clone() }));
        }
    }

    /// The types without `col`, `man` and the narrower terms. If there are none, the record lacks a type.
    pub fn main_types<'a>(&'a self, scheme: &'a Scheme) -> impl Iterator<Item = &'a Typed> {
        let is_main = |code| !scheme.is_qualifier(code) && (scheme.main(code) == code || !self.has(scheme.main(code)));
        self.types.iter().filter(move |typed| is_main(typed.code))
    }

    /// `stated`, `crosswalked`, `default`, `fixed` or `missing`.
    pub fn status(&self, scheme: &Scheme) -> Status {
        let mut origins = self.main_types(scheme).map(|typed| &typed.origin).peekable();
        match origins.peek().copied() {
            None => Status::Missing,
            Some(_) if origins.any(|origin| matches!(origin, Origin::Fixed { .. })) => Status::Fixed,
            Some(first) => first.status(),
        }
    }
}
