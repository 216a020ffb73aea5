//! Whether the IRI that a value already has is the right one.

use super::likeness::{Compared, Likeness};
use super::link::{listed, reworded};
use super::{Authorities, Entry, Index, Match, Question, Uses};
use crate::error::Result;
use crate::table::{Confidence, Proposal};
use crate::vocabulary;
use crate::vocabulary::Kinds;

pub enum LinkCheck {
    /// The entry has the value as a label.
    Sound(Box<Entry>),
    Doubtful(Match),
}

impl Authorities {
    /// None if no authority can tell. Only a heading is doubted just because its text is not the entry's label:
    /// the text of a licence or a role may differ.
    pub fn check(&self, iri: &str, label: &str, is_heading: bool) -> Result<Option<LinkCheck>> {
        let iri = vocabulary::spelling(iri);
        let namespace = vocabulary::namespace(&iri);
        let Some(entry) = self.entry(&iri)? else { return self.check_absent(label, namespace) };
        let likeness = Compared::new(label).with(&entry).map(|resemblance| resemblance.likeness);
        let is_its_label = likeness.is_some_and(|likeness| likeness < Likeness::Near) || label.is_empty();
        let owners = if is_its_label { None } else { self.owners(label, namespace)? };
        if entry.is_deprecated {
            let mut replacement = self.replace(label, &entry)?;
            if !is_heading {
                replacement.proposal.new_value.clear();
            }
            // A label that is neither the old heading nor its successor shows that the IRI was never right.
            let is_successor = |iri: &String| iri.is_empty() || *iri == replacement.proposal.new_iri;
            if owners.as_ref().is_none_or(|owners| is_successor(&owners.proposal.new_iri)) {
                return Ok(Some(LinkCheck::Doubtful(replacement)));
            }
        }
        let opening = || format!("this IRI is that of \"{}\" in {}", entry.label, entry.vocabulary());
        let fault = match owners {
            Some(Match { mut proposal, mut candidates }) => {
                proposal.evidence =
                    format!("{}, and the value is another heading: {}", opening(), listed(&candidates, false));
                // Which of the two the cataloguer meant is never sure.
                proposal.confidence = proposal.confidence.min(Confidence::Medium);
                candidates.extend((!entry.is_deprecated).then_some(entry));
                return Ok(Some(LinkCheck::Doubtful(Match { proposal, candidates })));
            }
            None if is_its_label => return Ok(Some(LinkCheck::Sound(entry.into()))),
            None if likeness.is_some() || !is_heading || shares_a_name(label, &entry) => return Ok(None),
            None if label.starts_with(&entry.label) && label.contains("--") => "is only the first part of the value",
            None => "does not have the value as a variant",
        };
        Ok(Some(LinkCheck::Doubtful(Match::hint(format!("{}, which {fault}", opening()), vec![entry]))))
    }

    /// For an IRI that no authority has.
    fn check_absent(&self, label: &str, namespace: &str) -> Result<Option<LinkCheck>> {
        let index = self.indexes.iter().find(|index| index.about.namespaces.contains(namespace));
        let Some(Index { name, .. }) = index else { return Ok(None) };
        let mut evidence =
            format!("the authority \"{name}\" does not have this IRI, but may be only a part of its vocabulary");
        let candidates = self.owners(label, namespace)?.map(|owners| owners.candidates).unwrap_or_default();
        if !candidates.is_empty() {
            evidence = format!("{evidence}; it has {}", listed(&candidates, false));
        }
        Ok(Some(LinkCheck::Doubtful(Match::hint(evidence, candidates))))
    }

    /// The current entries of one vocabulary that have this label, if any.
    fn owners(&self, label: &str, namespace: &str) -> Result<Option<Match>> {
        let authorities = &[namespace.into()];
        let question = Question { heading: label, kinds: Kinds::all(), uses: Uses::WHOLE, authorities };
        let Some(Match { proposal, mut candidates }) = self.link(&question)? else { return Ok(None) };
        let value = Compared::new(label);
        candidates.retain(|entry| {
            let is_same = value.with(entry).is_some_and(|resemblance| !resemblance.likeness.is_far());
            is_same && !entry.is_deprecated && entry.iri.starts_with(namespace)
        });
        Ok(match candidates.iter().any(|entry| entry.iri == proposal.new_iri) {
            true => Some(Match { proposal, candidates }),
            false => (!candidates.is_empty()).then(|| Match::hint(proposal.evidence, candidates)),
        })
    }

    /// What to put in the place of a deprecated entry.
    pub(super) fn replace(&self, value: &str, deprecated: &Entry) -> Result<Match> {
        let (current, unknown) = self.replacements(deprecated)?;
        let what =
            if deprecated.label.is_empty() { "this IRI".to_owned() } else { format!("\"{}\"", deprecated.label) };
        let opening = format!("{} has deprecated {what}", deprecated.vocabulary());
        let offer = |iri: &str, evidence: String| Proposal::new(Confidence::Medium, evidence).with_iri(iri);
        let note = if deprecated.note.is_empty() { String::new() } else { format!(". Its note: {}", deprecated.note) };
        let proposal = match (&current[..], &unknown[..]) {
            ([], []) => Proposal::new(Confidence::Low, format!("{opening}, and names no replacement{note}")),
            ([only], []) => {
                reworded(offer(&only.iri, format!("{opening} in favour of \"{}\"", only.label)), value, &only.label)
            }
            ([], [iri]) => offer(iri, format!("{opening} in favour of {iri}, which no authority here has{note}")),
            _ => {
                let known = (!current.is_empty()).then(|| listed(&current, false));
                let all = Vec::from_iter(known.into_iter().chain(unknown)).join("; ");
                Proposal::new(Confidence::Low, format!("{opening}, and split it into {all}"))
            }
        };
        Ok(Match { proposal, candidates: current })
    }
}

/// True if one label has all the words of the value: `Ona Vale` for `Vale, Ona, 1901-1980`, or `Ohio` for
/// `United States--Ohio`.
fn shares_a_name(value: &str, entry: &Entry) -> bool {
    let words = super::key::words(value);
    let has_all = |label: String| words.split(' ').all(|word| label.split(' ').any(|other| other == word));
    !entry.kinds.contains(Kinds::TOPIC) && entry.labels().map(|label| super::key::words(label)).any(has_all)
}
