//! Spellings of one value, and the one that they should all have.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::family::Family;
use super::links::KnownLinks;
use super::{garbled, keys};
use crate::mods::punctuation::trimmed;
use crate::table::{Confidence, Proposal};
use crate::text::counted;
use crate::values::{Marks, Value, schema};
use crate::vocabulary::spelling;

/// Beside headings, the fields that hold a few terms again and again.
const TERM_FIELDS: &str = "publisher physicalLocation subLocation targetAudience affiliation recordContentSource frequency \
    @displayLabel continent country province region state territory county city citySection island area namePart";
/// A longer text is a sentence, and no heading.
const LONGEST: usize = 300;

pub struct Clusters<'a> {
    field: &'a str,
    values: &'a [Value],
    /// For each value and each key, the best value that shares it.
    best: Vec<[usize; 3]>,
}

impl<'a> Clusters<'a> {
    /// `values` stand with the commonest first.
    pub fn from_values(field: &'a str, values: &'a [Value]) -> Self {
        let name = schema::last_step(field);
        let has_terms = Family::from_field(field).is_some()
            || field.ends_with("relatedItem/titleInfo")
            || TERM_FIELDS.split_ascii_whitespace().any(|listed| listed == name);
        let mut order: Vec<_> = if has_terms { (0..values.len()).collect() } else { Vec::new() };
        order.sort_by_cached_key(|at| {
            let value = &values[*at];
            // Of two that are as common, one without a closing mark and in mixed case is the better.
            let is_untidy = trimmed(&value.text) != &*value.text || is_in_one_case(&value.text);
            let blemishes = blemishes(&value.text).into_iter().filter(|has| *has).count();
            let is_garbled = garbled::mended(&value.text).is_some();
            (is_garbled, value.iri.is_empty(), blemishes, std::cmp::Reverse(value.records), is_untidy)
        });
        let mut best = Vec::from_iter((0..order.len()).map(|at| [at; 3]));
        let mut firsts = <[FxHashMap<u64, usize>; 3]>::default();
        for at in order.into_iter().filter(|at| values[*at].text.len() <= LONGEST) {
            let (text, words) = (&values[at].text, keys::words(&values[at].text));
            let particulars = keys::particulars(text, &words);
            let keys = [words.join(" "), keys::fingerprint(&words), keys::letter_pairs(&words)];
            for (kind, key) in keys.into_iter().enumerate().filter(|(_, key)| !key.is_empty()) {
                best[at][kind] = *firsts[kind].entry(xxh3_64((key + "\0" + &particulars).as_bytes())).or_insert(at);
            }
        }
        Self { field, values, best }
    }

    pub fn proposal(&self, at: usize, known: &KnownLinks<'_>) -> Option<Proposal> {
        let value = &self.values[at];
        let bests = self.best.get(at)?.map(|best| &self.values[best]);
        let (kind, best) = bests.into_iter().enumerate().find(|(_, best)| best.text != value.text)?;
        let qualifiers = [&value.text, &best.text].map(|text| keys::qualifier(text));
        let is_list = |value: &Value| trimmed(&value.text).contains(';');
        let differs = (!qualifiers.contains(&String::new()) && qualifiers[0] != qualifiers[1])
            || (is_list(best) && !is_list(value));
        if differs || (!value.iri.is_empty() && spelling(&value.iri) != spelling(&best.iri)) {
            return None;
        }
        let is_name = Family::from_field(self.field) == Some(Family::Name);
        let may_be_inverted = is_name || value.text.contains([',', '(']) || best.text.contains([',', '(']);
        let letters = |value: &Value| keys::words(&value.text).concat();
        let (difference, mut confidence) = match kind {
            0 => slight_difference(&value.text, &best.text),
            1 if may_be_inverted => ("word order", Confidence::Medium),
            1 => ("word order", Confidence::Low),
            _ if letters(value) == letters(best) => ("spacing", Confidence::Medium),
            _ => ("a doubled or moved letter", Confidence::Low),
        };
        let link = if value.iri.is_empty() && !best.iri.is_empty() { known.link(self.field, best) } else { None };
        // Where nothing but a narrow count speaks for one form, the other may be the right one.
        let is_unsure = best.iri.is_empty() && best.records == value.records && trimmed(&value.text) != &*best.text;
        let is_unsure = is_unsure || (best.iri.is_empty() && self.is_matter_of_style(&value.text, &best.text));
        if is_unsure || is_worse(&value.text, &best.text) || link.is_some_and(|link| !link.is_safe(self.field, value)) {
            confidence = confidence.min(Confidence::Medium);
        }
        let linked = if best.iri.is_empty() { "" } else { ", with an IRI" };
        let evidence =
            format!("it differs only in {difference} from the form in {}{linked}", counted(best.records, "record"));
        let proposal = Proposal::new(confidence, evidence).with_text(&best.text);
        Some(match link {
            Some(link) if !value.marks.has(Marks::SUBDIVIDED) => proposal.with_iri(link.iri),
            _ => proposal,
        })
    }

    /// True if two forms that have no blemish differ in capitals, for which only topics and genres have a rule.
    fn is_matter_of_style(&self, form: &str, best: &str) -> bool {
        let capitals =
            |text: &str| Vec::from_iter(text.chars().filter(|sign| sign.is_alphabetic()).map(char::is_uppercase));
        let (in_form, in_best) = (capitals(form), capitals(best));
        let mut later = in_form.iter().zip(&in_best).skip(1);
        let is_style = match Family::from_field(self.field) {
            Some(Family::Period) => return in_form != in_best,
            Some(Family::Topic | Family::Genre) => later.any(|(form, best)| *best && !form),
            _ => later.any(|(form, best)| form != best),
        };
        is_style && !is_in_one_case(form) && !blemishes(form).contains(&true)
    }
}

fn is_in_one_case(text: &str) -> bool {
    !text.contains(char::is_uppercase) || (!text.contains(char::is_lowercase) && text.len() > 5)
}

/// What no cataloguer means, however many records have it.
fn blemishes(text: &str) -> [bool; 8] {
    let is_followed = |mark: &str, by: fn(char) -> bool| {
        text.match_indices(mark).any(|(at, _)| text[at + mark.len()..].starts_with(by))
    };
    [
        text.len() > 5 && !text.contains(char::is_lowercase),
        is_followed(",", char::is_alphabetic),
        is_followed(" ", |mark| ",.;".contains(mark)),
        text.contains(" --") || text.contains("-- "),
        text.contains(',') && [". Jr", ". Sr"].iter().any(|suffix| text.contains(suffix)),
        text.matches(['(', '[']).count() != text.matches([')', ']']).count(),
        // A program has put each word into title case.
        is_followed("Mc", char::is_lowercase),
        text.split(' ').skip(1).any(|word| ["And", "Of", "Et", "In", "For"].contains(&word)),
    ]
}

/// True if the commoner form may be the slip: it has a blemish, or lacks a capital or a mark that `form` has.
fn is_worse(form: &str, best: &str) -> bool {
    let faults = |text: &str| [is_in_one_case(text), trimmed(text) != text];
    // After an initial, a full stop is a matter of style.
    let stops = |text: &str| text.split(' ').rev().skip(1).filter(|word| word.len() > 3 && word.ends_with('.')).count();
    blemishes(best).contains(&true)
        || best.ends_with([',', ':', ';', '/'])
        || faults(best).into_iter().zip(faults(form)).any(|(best, form)| best && !form)
        || trimmed(form).matches(',').count() > trimmed(best).matches(',').count()
        || stops(form) > stops(best)
        || (trimmed(form) == form && form.matches('.').count() > best.matches('.').count())
}

/// How two texts with the same words differ.
fn slight_difference(form: &str, best: &str) -> (&'static str, Confidence) {
    let letters = |text: &str| text.matches(char::is_alphanumeric).collect::<String>();
    // Subdivisions, hyphens, qualifiers and brackets say something, as full stops and spaces do not.
    let structure = |text: &str| {
        let hyphenated = text.split(' ').filter(|word| word.len() > 1 && word.contains('-') && !word.contains("--"));
        let marks = ["--", "(", "["].map(|mark| text.matches(mark).count());
        (marks, hyphenated.count(), text.matches(['\'', '’']).count())
    };
    let confidence = Confidence::high_if(structure(form) == structure(best));
    let has_only_capitals = |letters: &str| !letters.contains(char::is_lowercase);
    match (letters(form), letters(best)) {
        (a, b) if a == b => ("punctuation", confidence),
        (a, b) if a.to_lowercase() != b.to_lowercase() => ("accents", Confidence::Medium),
        // `AIDS` is not `Aids`.
        (a, b) if a.len() <= 5 && (has_only_capitals(&a) || has_only_capitals(&b)) => ("capitals", Confidence::Medium),
        _ => ("capitals", confidence),
    }
}
