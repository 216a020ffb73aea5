//! How closely a value is like an entry.

use super::entry::Form;
use super::{Entry, key};

/// The closest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Exact,
    /// The same by NACO's rules.
    Normalised,
    /// The same words, with a comma more or less, or another mark for `--`.
    Repunctuated,
    /// The same, but that the entry has the year of death.
    DatesClosed,
    /// The same words, subdivided otherwise; or but for a qualifier, dates or a plural.
    Near,
}

impl Likeness {
    /// True if the words differ, or the way they are subdivided.
    pub fn is_far(self) -> bool {
        self >= Self::DatesClosed
    }
}

/// A value with its keys.
pub struct Compared<'a> {
    pub text: &'a str,
    pub words: String,
    pub bare: String,
}

/// The label of an entry that a value is most like.
pub struct Resemblance {
    pub likeness: Likeness,
    pub label: String,
    pub form: Form,
}

impl<'a> Compared<'a> {
    pub fn new(text: &'a str) -> Self {
        let words = key::words(text);
        Self { text, bare: key::bare(text, &words), words }
    }

    pub fn with(&self, entry: &Entry) -> Option<Resemblance> {
        let alike = |(label, form)| {
            let likeness = self.with_label(label as &String)?;
            (form == Form::Authorised || likeness != Likeness::DatesClosed).then_some((likeness, form, label))
        };
        let (likeness, form, label) = match entry.label == self.text {
            true => (Likeness::Exact, Form::Authorised, &entry.label),
            false => entry.forms().filter_map(alike).min_by_key(|(like, form, _)| (like.is_far(), *form, *like))?,
        };
        Some(Resemblance { likeness, label: label.clone(), form })
    }

    fn with_label(&self, label: &str) -> Option<Likeness> {
        if label == self.text {
            return Some(Likeness::Exact);
        }
        let words = key::words(label);
        if words == self.words {
            return Some(match () {
                () if key::open_ends(label) != key::open_ends(self.text) => Likeness::Near,
                () if key::naco(label) == key::naco(self.text) => Likeness::Normalised,
                () if self.is_subdivided_as(label) => Likeness::Repunctuated,
                () => Likeness::Near,
            });
        } else if key::while_living(label, &words) == Some(&self.words) && key::open_ends(self.text).1 {
            return Some(Likeness::DatesClosed);
        }
        // Two that each have their own dates or qualifier are simply different.
        let is_shortened = key::bare(label, &words) == key::singular(&self.words) || self.bare == key::singular(&words);
        is_shortened.then_some(Likeness::Near)
    }

    /// True if the value has some mark wherever the label has `--`, and `--` nowhere else.
    fn is_subdivided_as(&self, label: &str) -> bool {
        let subdivisions = |heading: &str| key::breaks(&heading.replace("--", "—"), &['—']);
        let (in_value, in_label) = (subdivisions(self.text), subdivisions(label));
        let marks = key::breaks(self.text, &['-', '–', '—', '/', '>', ';', ':', '|']);
        in_label.iter().all(|at| marks.contains(at)) && in_value.iter().all(|at| in_label.contains(at))
    }
}

impl Resemblance {
    /// True if two different words may only look alike: `Aids` and `AIDS`, `Pâté` and `Pate`, `Hut` and the German `Hut`.
    pub fn may_be_chance(&self, value: &str) -> bool {
        const LONGEST_ACRONYM: usize = 6;
        let is_acronym = |text: &str| !text.contains(char::is_lowercase) && text.contains(char::is_uppercase);
        let has_other_signs =
            ['*', '%', '°', '='].iter().any(|sign| value.contains(*sign) != self.label.contains(*sign));
        let may_be_other_word = self.form.is_foreign()
            || value.is_ascii() != self.label.is_ascii()
            || is_acronym(&self.label) && (self.form.is_variant() || !is_acronym(value))
            || is_acronym(value) && !is_acronym(&self.label) && value.len() <= LONGEST_ACRONYM;
        has_other_signs || may_be_other_word && !value.trim().contains([' ', '-'])
    }
}
