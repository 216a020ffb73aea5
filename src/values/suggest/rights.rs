//! From the words or a misspelt address of a rights statement to its IRI.

use crate::table::{Confidence, Proposal};
use crate::vocabulary::rights::{Named, is_limited, of_address, of_words};
use crate::vocabulary::spelling;

pub fn statement(name: &str, text: &str, iri: &str) -> Option<Proposal> {
    /// A longer text may well license one part and not another.
    const MOST_WORDS: usize = 25;
    if name != "accessCondition" {
        return None;
    }
    if !iri.is_empty() {
        let iri = of_address(iri).filter(|meant| *meant != spelling(iri))?;
        return Some(Proposal::new(Confidence::High, "its address is a misspelling of this one").with_iri(&iri));
    }
    let mut addresses: Vec<_> = text.split([' ', '"', '<', '>', '(', ')']).filter_map(of_address).collect();
    addresses.dedup();
    if let [only] = &addresses[..] {
        // The words may name another statement than the address does.
        let is_short = text.split(' ').count() <= MOST_WORDS;
        let agrees = of_words(text).map_or(is_short, |named| named.iri == *only);
        let confidence = if is_limited(text) { Confidence::Low } else { Confidence::high_if(agrees) };
        return Some(Proposal::new(confidence, "its text gives the address of this statement").with_iri(only));
    }
    let Named { iri, is_certain } = if addresses.is_empty() { of_words(text) } else { None }?;
    Some(Proposal::new(Confidence::high_if(is_certain), "its text names this statement").with_iri(&iri))
}
