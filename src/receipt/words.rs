//! Whether triples still say what a value said. Capitals, spaces and punctuation do not count.

use crate::mapping::Triple;
use crate::rdf::iri::text_of;
use crate::text::composed;
use crate::vocabulary::respelt;

#[derive(Default)]
pub(super) struct Words(String);

fn letters(text: &str) -> String {
    composed(text.into()).chars().filter(|sign| sign.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Words {
    pub fn add_text(&mut self, text: &str) {
        self.0.extend([letters(text), " ".to_owned()]);
    }

    /// With all that is said of its object.
    pub fn add(&mut self, triple: &Triple) {
        self.add_text(&triple.object.label);
        self.add_text(text_of(&triple.object.term));
        triple.object.triples.iter().for_each(|detail| self.add(detail));
    }

    pub fn have(&self, text: &str) -> bool {
        self.0.contains(&letters(text))
    }

    /// It may have been spelt as its owner spells it.
    pub fn have_iri(&self, iri: &str) -> bool {
        let has = |iri: &str| self.have(iri.split_once("://").map_or(iri, |(_, address)| address));
        has(iri) || respelt(iri).is_some_and(|(spelling, _)| has(&spelling))
    }
}
