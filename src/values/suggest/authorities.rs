//! What the authorities say of a value: a link for a heading that has none, or a doubt about the one it has.

use super::LONGEST;
use super::family::kinds_of;
use crate::authority::{Authorities, AuthoritySource, Entry, LinkCheck, Match};
use crate::error::Result;
use crate::machine::parallel;
use crate::table::{Confidence, Proposal};
use crate::values::{Marks, Value, takes_iri};
use crate::vocabulary::Kinds;

/// Enough to be worth opening the indexes for.
const VALUES_A_BATCH: usize = 4096;

/// Asks about each value on all cores, and shows `visit` the answers. `only` names the one authority to ask.
pub fn consult<'a, T: Send>(
    source: AuthoritySource<'_>,
    only: Option<&str>,
    values: &[(&'a str, &'a Value)],
    ask: impl Fn(&Authorities, &'a str, &'a Value) -> Result<Option<T>> + Sync,
    mut visit: impl FnMut(&'a str, &'a Value, T),
) -> Result<()> {
    let answer = |batch: &[(&'a str, &'a Value)]| -> Result<Vec<_>> {
        let authorities = source.open()?.only(only)?;
        let answer = |&(field, value): &_| Ok(ask(&authorities, field, value)?.map(|answer| (field, value, answer)));
        if authorities.is_empty() {
            return Ok(Vec::new());
        }
        batch.iter().map(answer).filter_map(Result::transpose).collect()
    };
    parallel::ordered(
        parallel::threads(),
        |feed| feed.push_all(values.chunks(VALUES_A_BATCH).map(Ok), |_| usize::MAX),
        |batch, answers| answers.push(answer(batch)),
        |answers| answers.map(|all| all.into_iter().for_each(|(field, value, answer)| visit(field, value, answer))),
    )
}

/// For a heading without an IRI.
pub fn link(authorities: &Authorities, field: &str, value: &Value) -> Result<Option<Match>> {
    let question = if value.text.len() < LONGEST { value.usage.question(field, &value.text) } else { None };
    let Some(question) = question else { return Ok(None) };
    let Some(Match { mut proposal, candidates }) = authorities.link(&question)? else { return Ok(None) };
    if question.kinds == Kinds::AGENT
        && let Some(target) = candidates.iter().find(|entry| entry.iri == proposal.new_iri)
    {
        target.kinds.type_of_name().unwrap_or_default().clone_into(&mut proposal.new_kind);
    }
    Ok(Some(Match { proposal: sparing_markup(proposal, value), candidates }))
}

/// For a value with an IRI.
pub fn check(authorities: &Authorities, field: &str, value: &Value) -> Result<Option<LinkCheck>> {
    if value.iri.is_empty() || !takes_iri(field) || value.text.len() >= LONGEST {
        return Ok(None);
    }
    authorities.check(&value.iri, &value.text, kinds_of(field).is_some())
}

/// The entries that a librarian may choose from.
pub fn candidates(authorities: &Authorities, field: &str, value: &Value) -> Result<Vec<Entry>> {
    Ok(match check(authorities, field, value)? {
        Some(LinkCheck::Doubtful(doubt)) => doubt.candidates,
        _ => link(authorities, field, value)?.map(|found| found.candidates).unwrap_or_default(),
    })
}

/// `counted` is the doubt that comes from the records alone. An authority outweighs it.
pub fn weighed(verdict: LinkCheck, counted: Option<Proposal>, value: &Value) -> Option<Proposal> {
    match verdict {
        LinkCheck::Sound(entry) => counted.map(|counted| {
            let evidence = format!("{}; but {} confirms this link", counted.evidence, entry.vocabulary());
            Proposal::new(Confidence::Low, evidence)
        }),
        LinkCheck::Doubtful(Match { mut proposal, .. }) => {
            if let Some(counted) = counted {
                proposal.evidence.extend(["; ", &counted.evidence]);
                // If the authority gives only a hint, the change that the records suggest still stands.
                if proposal.is_idle() && !counted.is_idle() {
                    return Some(Proposal { evidence: proposal.evidence, ..counted });
                }
            }
            Some(sparing_markup(proposal, value))
        }
    }
}

fn sparing_markup(proposal: Proposal, value: &Value) -> Proposal {
    if value.marks.has(Marks::HAS_MARKUP) { Proposal { new_value: String::new(), ..proposal } } else { proposal }
}
