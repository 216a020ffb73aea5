//! Which entry, if any, a heading without an IRI should be linked to. A wrong link is worse than none.

use super::answers::Match;
use super::candidate::Candidate;
use super::entry::Standing;
use super::index::Key;
use super::likeness::{Compared, Likeness};
use super::{Authorities, Entry, Question, distinct, key};
use crate::error::Result;
use crate::table::{Confidence, Proposal};
use crate::text::shorten;
use crate::vocabulary;
use crate::vocabulary::Kinds;

/// How many entries with exactly a value's words are read. If there are more, the value is linked to none.
const MOST_READ: usize = 200;
const MOST_LISTED: usize = 5;
const LONGEST_LISTED: usize = 600;

impl Match {
    /// Changes nothing as it stands.
    pub(super) fn hint(evidence: String, candidates: Vec<Entry>) -> Self {
        Self { proposal: Proposal::new(Confidence::Low, evidence), candidates }
    }

    fn listing(reason: &str, candidates: Vec<Entry>, has_more: bool) -> Self {
        Self::hint(format!("{reason}: {}", listed(&candidates, has_more)), candidates)
    }
}

pub(super) fn listed(entries: &[Entry], has_more: bool) -> String {
    let words = entries.iter().take(MOST_LISTED).map(|entry| shorten(&entry.in_words(), LONGEST_LISTED).into_owned());
    let more = (has_more || entries.len() > MOST_LISTED).then(|| "and more".to_owned());
    Vec::from_iter(words.chain(more)).join("; ")
}

fn entries(candidates: Vec<Candidate>) -> Vec<Entry> {
    candidates.into_iter().map(|candidate| candidate.entry).collect()
}

impl Authorities {
    /// None if no entry is like the heading.
    pub fn link(&self, question: &Question<'_>) -> Result<Option<Match>> {
        let find = || self.find_link(question);
        self.memory.as_ref().map_or_else(find, |memory| memory.links.get_or_ask(question, find))
    }

    fn find_link(&self, question: &Question<'_>) -> Result<Option<Match>> {
        let value = Compared::new(question.heading);
        if value.words.is_empty() {
            return Ok(None);
        }
        let weigh = |found: Vec<Entry>| found.into_iter().filter_map(|entry| Candidate::weigh(question, &value, entry));
        let (found, mut has_more) = self.under(Key::Whole(&value.words), MOST_READ)?;
        let mut candidates: Vec<_> = weigh(found).collect();
        if candidates.iter().all(|candidate| candidate.obstacle.is_some()) {
            let (found, has_others) = self.nearly(&value)?;
            let is_new = |near: &Candidate| candidates.iter().all(|known| known.entry.iri != near.entry.iri);
            let near: Vec<_> = weigh(found).filter(is_new).filter(|near| near.is_plausible(question)).collect();
            has_more |= has_others && !near.is_empty();
            candidates.extend(near);
        }
        candidates.sort_by_key(|candidate| (candidate.obstacle, candidate.rank()));
        let Some(first) = candidates.first() else { return Ok(None) };
        if let Some(obstacle) = first.obstacle {
            let reason = obstacle.in_words(question, &first.entry);
            candidates.retain(|candidate| candidate.obstacle == Some(obstacle));
            return Ok(Some(Match::listing(&reason, entries(candidates), has_more)));
        }
        let best = first.rank();
        let is_best = |candidate: &Candidate| candidate.obstacle.is_none() && candidate.rank() == best;
        let (fitting, lesser): (_, Vec<_>) = candidates.into_iter().partition(is_best);
        let mut chosen = self.choose(question, &value, fitting, &lesser, has_more)?;
        let mut others = entries(lesser);
        others.retain(|other| !other.is_deprecated && chosen.candidates.iter().all(|entry| entry.iri != other.iri));
        chosen.candidates.extend(others);
        Ok(Some(chosen))
    }

    /// The entries that differ from a value in a qualifier, dates or a plural.
    fn nearly(&self, value: &Compared<'_>) -> Result<(Vec<Entry>, bool)> {
        let (mut found, mut has_more) = self.under(Key::Shortened(key::singular(&value.words)), MOST_LISTED)?;
        if value.bare != value.words {
            let (others, has_others) = self.under(Key::Whole(&value.bare), MOST_LISTED)?;
            found.extend(others);
            has_more |= has_others;
        }
        Ok((distinct(found), has_more))
    }

    /// `fitting` are those that fit equally well, and better than the `lesser`.
    fn choose(
        &self,
        question: &Question<'_>,
        value: &Compared<'_>,
        mut fitting: Vec<Candidate>,
        lesser: &[Candidate],
        mut has_more: bool,
    ) -> Result<Match> {
        fitting.sort_by_key(|candidate| candidate.entry.is_deprecated);
        let (mut targets, mut unknown) = (Vec::new(), Vec::new());
        for Candidate { entry, .. } in &fitting {
            let (current, others) =
                if entry.is_deprecated { self.replacements(entry)? } else { (vec![entry.clone()], Vec::new()) };
            targets.extend(current);
            unknown.extend(others);
        }
        let mut targets = distinct(targets);
        let best = match &fitting[..] {
            [only] if only.entry.is_deprecated => return self.replace(question.heading, &only.entry),
            [best, ..] if !targets.is_empty() => best,
            _ => return Ok(Match::listing("only deprecated headings fit", entries(fitting), has_more)),
        };
        if let [only] = &targets[..]
            && question.may_be_undated_person(only)
        {
            targets.extend(self.dated_namesakes(value, only)?);
        }
        has_more |= !unknown.is_empty();
        Ok(match &targets[..] {
            [only] if only.standing == Standing::Undifferentiated => {
                Match::listing("this record stands for several people", targets, false)
            }
            [only] if !has_more => Match { proposal: propose(question, best, only, lesser), candidates: targets },
            _ => Match::listing("several headings fit", targets, has_more),
        })
    }

    /// A name file leaves only one person of each name without dates, but a record without dates may mean any of them.
    fn dated_namesakes(&self, value: &Compared<'_>, undated: &Entry) -> Result<Vec<Entry>> {
        let (mut namesakes, _) = self.under(Key::Shortened(key::singular(&value.words)), MOST_LISTED)?;
        namesakes.retain(|entry| {
            let is_dated_person = entry.kinds.contains(Kinds::PERSON) && key::has_dates(&entry.label);
            let is_of_same_file = vocabulary::namespace(&entry.iri) == vocabulary::namespace(&undated.iri);
            is_dated_person && is_of_same_file && entry.iri != undated.iri && value.with(entry).is_some()
        });
        Ok(namesakes)
    }
}

/// For the one entry that fits best.
fn propose(question: &Question<'_>, best: &Candidate, target: &Entry, lesser: &[Candidate]) -> Proposal {
    let is_indirect = best.resemblance.form.is_variant() || best.entry.is_deprecated;
    let mut cautions = best.cautions(question, target);
    // What is spelt more like the value, and lost only by its standing or kind.
    let is_closer = |other: &&Candidate| {
        is_indirect && other.obstacle.is_none() && !other.entry.is_deprecated && !other.resemblance.form.is_variant()
    };
    cautions.extend(lesser.iter().find(is_closer).map(|other| format!("there is also {}", other.entry.in_words())));
    let is_sure = cautions.is_empty() && best.resemblance.likeness <= Likeness::Normalised && !best.entry.is_deprecated;
    cautions.insert(0, best.grounds(target));
    let form = if is_indirect { &target.label } else { &best.resemblance.label };
    let proposal = Proposal::new(Confidence::high_if(is_sure), cautions.join("; ")).with_iri(&target.iri);
    // The heading's own words would take the cataloguer's doubt away.
    if question.is_marked_unsure(form) { proposal } else { reworded(proposal, question.heading, form) }
}

/// With `label` as the new value, unless that is the value already, or a sheet would read it as a command.
pub fn reworded(proposal: Proposal, value: &str, label: &str) -> Proposal {
    let may_be_command = label.starts_with('(') && label.len() < 10;
    if label == value || may_be_command { proposal } else { proposal.with_text(label) }
}
