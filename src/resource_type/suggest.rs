//! Suggests a type from what a record says and from how like records were typed. It never applies one.

use rustc_hash::FxHashMap;

use super::evidence::{Evidence, Strength, normal_form};
use super::{Code, Origin, Scheme, Statement, Status, Typing, Verdict};
use crate::record::{Clue, ClueKind};
use crate::text::{nearest, push_new, thousands};

/// It takes at least this many similar records to make a precedent.
const ENOUGH: u64 = 3;
const PLENTY: u64 = 10;
/// The share of like records that must agree.
const AGREEMENT: f64 = 0.95;
/// With no genre or form to go by, it takes plenty of records and this share.
const AGREEMENT_WITHOUT_TERMS: f64 = 0.98;
/// How similar to a MODS value a word must be to count as a misspelling of it.
const MISSPELLING: f64 = 0.88;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Suggestion {
    pub codes: Vec<Code>,
    /// `high`, `medium` or `low`.
    pub confidence: &'static str,
    pub evidence: String,
}

/// How often each set of types was given.
#[derive(Default)]
struct Votes(Vec<(Vec<Code>, u64)>);

impl Votes {
    fn add(&mut self, codes: &[Code]) {
        match self.0.iter_mut().find(|(given, _)| given == codes) {
            Some((_, count)) => *count += 1,
            None => self.0.push((codes.to_vec(), 1)),
        }
    }

    fn total(&self) -> u64 {
        self.0.iter().map(|(_, count)| count).sum()
    }

    /// The types that nearly all were given, and in words how many.
    fn consensus(&self, share: f64) -> Option<(&[Code], String)> {
        let (codes, count) = self.0.iter().find(|(_, count)| *count as f64 >= share * self.total() as f64)?;
        Some((codes, format!("{} of {} like records", thousands(*count), thousands(self.total()))))
    }
}

/// How a record's genres and forms voted.
enum VoteResult {
    Agreed(Suggestion),
    Split,
    Silent,
}

/// The number of a clue's normal form, and the type that the term list gives it.
#[derive(Clone, Copy)]
struct ClueMeaning {
    term: u32,
    meaning: Option<(Code, Strength)>,
}

/// A collection, and some clues.
type Likeness = (u32, Vec<u32>);

pub struct Precedents<'a> {
    pub scheme: &'a Scheme,
    evidence: Evidence,
    numbers: FxHashMap<String, u32>,
    known: FxHashMap<Clue, ClueMeaning>,
    by_all_terms: FxHashMap<Likeness, Votes>,
    /// Within a collection or (with none) in the whole workspace.
    by_term: FxHashMap<(Option<u32>, u32), Votes>,
    /// Within a collection, by the type that the term list reads in a term: its cataloguers may differ from the list.
    by_listing: FxHashMap<(u32, ClueKind, Code), Votes>,
    /// By media types and content models, whatever the genre.
    by_scan: FxHashMap<Likeness, Votes>,
}

impl<'a> Precedents<'a> {
    pub fn new(scheme: &'a Scheme, evidence: Evidence) -> Self {
        let (numbers, known, by_all_terms, by_term, by_listing, by_scan) = Default::default();
        Self { scheme, evidence, numbers, known, by_all_terms, by_term, by_listing, by_scan }
    }

    fn number(&mut self, text: &str) -> u32 {
        let next = self.numbers.len() as u32;
        self.numbers.get(text).copied().unwrap_or_else(|| *self.numbers.entry(text.to_owned()).or_insert(next))
    }

    fn look_up(&mut self, clue: &Clue) -> ClueMeaning {
        if let Some(known) = self.known.get(clue) {
            return *known;
        }
        let words = normal_form(if clue.term.is_empty() { &clue.uri } else { &clue.term });
        let term = self.number(&format!("{:?} {words}", clue.kind()));
        let meaning = self.evidence.meaning(clue, self.scheme);
        *self.known.entry(clue.clone()).or_insert(ClueMeaning { term, meaning })
    }

    fn terms(&mut self, clues: &[Clue], kind: ClueKind) -> Vec<u32> {
        let mut terms: Vec<_> = of_kind(clues, kind).map(|clue| self.look_up(clue).term).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// Takes note of a record that a cataloguer typed. A default is nobody's judgement of the record.
    pub fn learn(&mut self, collection: &str, clues: &[Clue], typing: &Typing) {
        let judged = typing.main_types(self.scheme).filter(|typed| !matches!(typed.origin, Origin::Default { .. }));
        let mut codes: Vec<_> = judged.map(|typed| typed.code).collect();
        if codes.is_empty() || codes.iter().any(|code| self.scheme.mods_value(*code).is_none()) {
            return;
        }
        codes.sort_unstable();
        let (collection, terms, scan) =
            (self.number(collection), self.terms(clues, ClueKind::Term), self.terms(clues, ClueKind::Scan));
        for scope in [Some(collection), None] {
            terms.iter().for_each(|term| self.by_term.entry((scope, *term)).or_default().add(&codes));
        }
        for hint in self.terms(clues, ClueKind::Hint) {
            self.by_term.entry((Some(collection), hint)).or_default().add(&codes);
        }
        for kind in [ClueKind::Term, ClueKind::Hint] {
            // A record of several kinds says nothing of how any one of them is typed.
            if let [listed] = self.listed(clues, kind)[..] {
                self.by_listing.entry((collection, kind, listed)).or_default().add(&codes);
            }
        }
        let likeness = if terms.is_empty() { scan.clone() } else { terms };
        self.by_all_terms.entry((collection, likeness)).or_default().add(&codes);
        self.by_scan.entry((collection, scan)).or_default().add(&codes);
    }

    /// The types that the term list finds in genres and forms.
    pub fn indicated(&mut self, clues: &[Clue]) -> Vec<Code> {
        self.listed(clues, ClueKind::Term)
    }

    fn listed(&mut self, clues: &[Clue], kind: ClueKind) -> Vec<Code> {
        let mut codes = Vec::new();
        let meanings = of_kind(clues, kind).filter_map(|clue| self.look_up(clue).meaning);
        meanings.for_each(|(code, _)| push_new(&mut codes, code));
        codes
    }

    /// The types that clues of one strength name, and those clues in words.
    fn named(&mut self, clues: &[Clue], wanted: impl Fn(Code, Strength) -> bool) -> (Vec<Code>, String) {
        let (mut codes, mut reasons) = (Vec::new(), Vec::new());
        for clue in clues.iter().filter(|clue| clue.kind() != ClueKind::Hint) {
            if let Some((code, _)) = self.look_up(clue).meaning.filter(|(code, strength)| wanted(*code, *strength)) {
                push_new(&mut codes, code);
                push_new(&mut reasons, clue.describe());
            }
        }
        (codes, reasons.join("; "))
    }

    /// All the types that the record should have: any that it states beside an unknown value stay.
    pub fn suggest(&mut self, collection: &str, clues: &[Clue], typing: &Typing) -> Option<Suggestion> {
        let (codes, evidence) = self.named(clues, |_, strength| strength == Strength::Decisive);
        let decided = (!codes.is_empty()).then_some(Suggestion { codes, confidence: "high", evidence });
        let suggestion =
            decided.or_else(|| self.by_unknown_value(typing)).or_else(|| self.by_likeness(collection, clues))?;
        let mut codes: Vec<_> = typing.main_types(self.scheme).map(|typed| typed.code).collect();
        suggestion.codes.iter().for_each(|code| push_new(&mut codes, *code));
        Some(Suggestion { codes, ..suggestion })
    }

    /// An unknown value is often a misspelling, or a genre in the wrong element.
    fn by_unknown_value(&self, typing: &Typing) -> Option<Suggestion> {
        let scheme = self.scheme;
        let (mut codes, mut reasons) = (Vec::new(), Vec::new());
        let unknown = typing.statements.iter().filter(|statement| statement.verdict == Verdict::Unknown);
        for value in unknown.map(Statement::shown) {
            let as_genre = Clue { element: "genre".to_owned(), term: value.to_owned(), uri: String::new() };
            let spelled = nearest(value, scheme.codes().filter_map(|code| scheme.mods_value(code)))
                .filter(|(_, likeness)| *likeness > MISSPELLING);
            let spelled = spelled.and_then(|(name, _)| scheme.code_of_mods_value(name));
            push_new(&mut codes, spelled.or_else(|| Some(self.evidence.meaning(&as_genre, scheme)?.0))?);
            push_new(&mut reasons, format!("the stated value \"{value}\""));
        }
        (!codes.is_empty()).then(|| Suggestion { codes, confidence: "medium", evidence: reasons.join("; ") })
    }

    fn by_likeness(&mut self, collection: &str, clues: &[Clue]) -> Option<Suggestion> {
        let (collection, terms) = (self.number(collection), self.terms(clues, ClueKind::Term));
        let alike = self.by_all_terms.get(&(collection, terms.clone()));
        if let Some(votes) = alike.filter(|votes| !terms.is_empty() && votes.total() >= ENOUGH) {
            let (codes, count) = votes.consensus(AGREEMENT)?;
            let confidence = if votes.total() >= PLENTY { "high" } else { "medium" };
            let evidence = format!("{} ({count})", described(clues, ClueKind::Term));
            return Some(Suggestion { codes: codes.to_vec(), confidence, evidence });
        }
        let suggestion = match self.term_by_term(collection, clues, ClueKind::Term) {
            VoteResult::Agreed(suggestion) => suggestion,
            VoteResult::Split => return None,
            VoteResult::Silent if let Some(usual) = self.by_collection(collection, clues) => return Some(usual),
            VoteResult::Silent => match self.term_by_term(collection, clues, ClueKind::Hint) {
                VoteResult::Agreed(suggestion) => Suggestion { confidence: "low", ..suggestion },
                VoteResult::Split | VoteResult::Silent => return None,
            },
        };
        // A scan says little, but a sound or video file is no scan.
        let (played, _) =
            self.named(clues, |code, strength| strength == Strength::Weak && ["aud", "mov"].contains(&code.as_str()));
        let fits = |code: &Code| suggestion.codes.iter().any(|suggested| self.scheme.family(*suggested) == *code);
        (played.is_empty() || played.iter().any(fits)).then_some(suggestion)
    }

    /// Where no genre or form tells, a collection may still be all of one type, or all its scans of one kind.
    fn by_collection(&mut self, collection: u32, clues: &[Clue]) -> Option<Suggestion> {
        let (likeness, terms) = ((collection, self.terms(clues, ClueKind::Scan)), self.terms(clues, ClueKind::Term));
        let plenty = |votes: &&Votes| votes.total() >= PLENTY;
        // If it has no genre, the most similar records are those that have none either.
        let closest = if terms.is_empty() { self.by_all_terms.get(&likeness).filter(plenty) } else { None };
        let votes = closest.or_else(|| self.by_scan.get(&likeness).filter(plenty))?;
        let (codes, count) = votes.consensus(AGREEMENT_WITHOUT_TERMS)?;
        let precedents = terms.iter().filter_map(|term| self.by_term.get(&(Some(collection), *term)));
        if precedents.flat_map(|votes| &votes.0).any(|(given, _)| given != codes) {
            return None;
        }
        let said = if likeness.1.is_empty() { "no telling genre or form" } else { &described(clues, ClueKind::Scan) };
        let evidence = format!("{said} ({count} in its collection)");
        Some(Suggestion { codes: codes.to_vec(), confidence: "low", evidence })
    }

    /// Each term votes by its precedents or, having none, by the term list. All that vote must agree.
    fn term_by_term(&mut self, collection: u32, clues: &[Clue], kind: ClueKind) -> VoteResult {
        let enough = if kind == ClueKind::Hint { PLENTY } else { ENOUGH };
        let known: Vec<_> = of_kind(clues, kind).map(|clue| (clue, self.look_up(clue))).collect();
        let has_name = known.iter().any(|(_, known)| matches!(known.meaning, Some((_, Strength::Name))));
        let (mut agreed, mut reasons, mut is_confirmed): (Option<Vec<Code>>, _, _) = (None, Vec::new(), false);
        for (clue, ClueMeaning { term, meaning }) in known {
            let listed = meaning.filter(|(_, strength)| !has_name || *strength == Strength::Name).map(|(code, _)| code);
            let votes = |scope| self.by_term.get(&(scope, term));
            let precedent = votes(Some(collection)).or_else(|| votes(None));
            let is_listed =
                |code: &Code| listed.is_some_and(|listed| self.scheme.family(*code) == self.scheme.family(listed));
            let (codes, reason) = match (precedent.map(|votes| (votes.consensus(AGREEMENT), votes.total())), listed) {
                (Some((Some((codes, count)), total)), _) if total >= enough || codes.iter().all(is_listed) => {
                    is_confirmed |= total >= PLENTY && listed.is_some_and(|code| codes == [code]);
                    (codes.to_vec(), format!("{} ({count})", clue.describe()))
                }
                // Cataloguers here went against the list, or against each other.
                (Some(_), Some(_)) => return VoteResult::Split,
                (None, Some(code)) if let Some(vote) = self.by_collection_practice(collection, clue, code) => vote,
                (None, Some(_)) => return VoteResult::Split,
                (_, None) => continue,
            };
            agreed = if let Some(earlier) = agreed { self.reconcile(earlier, codes) } else { Some(codes) };
            if agreed.is_none() {
                return VoteResult::Split;
            }
            push_new(&mut reasons, reason);
        }
        let (confidence, evidence) = (if is_confirmed { "high" } else { "medium" }, reasons.join("; "));
        agreed.map_or(VoteResult::Silent, |codes| VoteResult::Agreed(Suggestion { codes, confidence, evidence }))
    }

    /// A term that no typed record has takes the listed type, unless the collection types its related terms otherwise.
    fn by_collection_practice(&self, collection: u32, clue: &Clue, listed: Code) -> Option<(Vec<Code>, String)> {
        let votes = self.by_listing.get(&(collection, clue.kind(), listed)).filter(|votes| votes.total() >= ENOUGH);
        let follows =
            |votes: &Votes| votes.0.iter().any(|(codes, count)| *codes == [listed] && 2 * count > votes.total());
        let Some(votes) = votes.filter(|votes| !follows(votes)) else { return Some((vec![listed], clue.describe())) };
        let (codes, count) = votes.consensus(AGREEMENT)?;
        Some((codes.to_vec(), format!("{} ({count} with kindred terms)", clue.describe())))
    }

    /// Two votes agree if they are equal, or one is the narrower of the other.
    fn reconcile(&self, first: Vec<Code>, second: Vec<Code>) -> Option<Vec<Code>> {
        match (&first[..], &second[..]) {
            ([broad], [narrow]) if self.scheme.broader(*narrow) == Some(*broad) => Some(second),
            ([narrow], [broad]) if self.scheme.broader(*narrow) == Some(*broad) => Some(first),
            _ => (first == second).then_some(first),
        }
    }

    /// What contradicts the types that a record states, if anything does.
    pub fn doubt(&mut self, clues: &[Clue], typing: &Typing) -> Option<String> {
        let scheme = self.scheme;
        if typing.status(scheme) != Status::Stated {
            return None;
        }
        let is_stated = |code| typing.codes().any(|stated| scheme.family(stated) == scheme.family(code));
        let (codes, reasons) = if typing.codes().any(|code| code.as_str() == "mix") {
            // Any genre may be part of mixed material, but an object that is one image, sound or film has no parts.
            let models: Vec<_> = clues.iter().filter(|clue| clue.element == "model").cloned().collect();
            self.named(&models, |code, _| code.as_str() != "txt" && !is_stated(code))
        } else {
            let is_supported = self.indicated(clues).into_iter().any(is_stated);
            let least = if is_supported { Strength::Decisive } else { Strength::Term };
            self.named(clues, |code, strength| strength >= least && !is_stated(code))
        };
        let names: Vec<_> = codes.iter().map(|code| scheme.name(*code)).collect();
        (!codes.is_empty()).then(|| format!("{reasons} points to {}", names.join(" or ")))
    }
}

fn of_kind(clues: &[Clue], kind: ClueKind) -> impl Iterator<Item = &Clue> {
    clues.iter().filter(move |clue| clue.kind() == kind)
}

fn described(clues: &[Clue], kind: ClueKind) -> String {
    let mut words = Vec::new();
    of_kind(clues, kind).for_each(|clue| push_new(&mut words, clue.describe()));
    words.join("; ")
}
