//! One value that does not arrive as it stood, and the warnings that count such values by cause.

use std::collections::BTreeMap;

use crate::resource_type::Code;
use crate::text::{counted, shorten};

const SAMPLES: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    LeftOut,
    Changed,
    Supplied,
}

impl Fate {
    pub fn name(self) -> &'static str {
        ["left-out", "changed", "supplied"][self as usize]
    }
}

/// Where a value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum About {
    /// By its place among the record's triples.
    Triple(usize),
    Type(Code),
    /// What is known of the object beside its description, such as `parent`.
    Fact(&'static str),
}

impl Default for About {
    fn default() -> Self {
        Self::Fact("")
    }
}

/// How much of a value is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Iri,
    Role,
    LanguageTag,
    /// A further label, or something else that is said of it.
    Detail,
}

#[derive(Debug, Clone)]
pub struct Remark {
    pub fate: Fate,
    pub reason: String,
    pub about: About,
    pub part: Part,
    pub value: String,
    /// What was written in its place, where the reason does not say.
    pub written: Option<String>,
    /// Nothing is lost by it, so the receipt has it and no warning does.
    pub is_minor: bool,
}

impl Remark {
    fn new(fate: Fate, reason: impl Into<String>) -> Self {
        Self {
            fate,
            reason: reason.into(),
            about: About::default(),
            part: Part::Whole,
            value: String::new(),
            written: None,
            is_minor: false,
        }
    }

    pub fn left_out(reason: impl Into<String>) -> Self {
        Self::new(Fate::LeftOut, reason)
    }

    pub fn changed(reason: impl Into<String>) -> Self {
        Self::new(Fate::Changed, reason)
    }

    pub fn supplied(reason: impl Into<String>) -> Self {
        Self::new(Fate::Supplied, reason)
    }

    pub fn minor(self) -> Self {
        Self { is_minor: true, ..self }
    }

    pub fn of_part(self, part: Part, value: &str) -> Self {
        Self { part, value: value.to_owned(), ..self }
    }

    /// The value of a part stays.
    pub fn about(self, about: About, value: &str) -> Self {
        let value = if self.value.is_empty() { value.to_owned() } else { self.value };
        Self { about, value, ..self }
    }

    pub fn of_fact(self, fact: &'static str, value: &str) -> Self {
        self.about(About::Fact(fact), value)
    }
}

/// By cause, a count and some samples.
#[derive(Default)]
pub struct Warnings(BTreeMap<String, (u64, Vec<String>)>);

impl Warnings {
    pub fn add(&mut self, id: &str, remark: &Remark) {
        if !remark.is_minor {
            self.count(format!("{}: {}", remark.fate.name().replace('-', " "), remark.reason), id, &remark.value);
        }
    }

    pub fn count(&mut self, cause: String, id: &str, value: &str) {
        let (count, samples) = self.0.entry(cause).or_default();
        *count += 1;
        if samples.len() < SAMPLES {
            samples.push(format!("{id} \"{}\"", shorten(value, 60)));
        }
    }

    pub fn in_words(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(cause, (count, samples))| {
            let more = if count > samples.len() as u64 { ", …" } else { "" };
            format!("{cause} ({}: {}{more})", counted(count, "value"), samples.join(", "))
        })
    }
}
