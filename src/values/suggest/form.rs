//! How well a heading is formed, and how two spellings of it differ.

use super::family::Family;
use super::keys;
use crate::mods::punctuation::trimmed;
use crate::table::Confidence;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closeness {
    SameWords,
    OtherOrder,
    SameLetters,
}

impl Closeness {
    pub const ALL: [Self; 3] = [Self::SameWords, Self::OtherOrder, Self::SameLetters];
}

/// `conferencePaper`, `conference/paper` and `DE-15` are spelt as their lists have them.
pub fn is_code(text: &str) -> bool {
    let mut pairs = text.chars().zip(text.chars().skip(1));
    let is_joined =
        text.starts_with(char::is_lowercase) && pairs.any(|(one, next)| one.is_lowercase() && next.is_uppercase());
    let is_numbered = text.contains(char::is_alphabetic) && text.contains('-') && text.ends_with(char::is_numeric);
    !text.contains([' ', '—']) && !text.contains("--") && (is_joined || is_numbered || text.contains(['/', '_']))
}

pub fn subdivisions(text: &str) -> usize {
    text.matches("--").count()
}

fn is_followed(text: &str, mark: &str, by: fn(char) -> bool) -> bool {
    text.match_indices(mark).any(|(at, _)| text[at + mark.len()..].starts_with(by))
}

/// The better form has the lesser. A cataloguer drops accents and subdivisions sooner than she adds them.
pub fn faults(field: &str, text: &str) -> impl Ord + use<> {
    let family = Family::from_field(field);
    let starts_with_capital = !matches!(family, Some(Family::Genre | Family::Role)) && !field.contains('@');
    let mut words = text.split(' ');
    let lesser = [
        trimmed(text) != text,
        text.contains(" --") || text.contains("-- "),
        starts_with_capital && text.starts_with(char::is_lowercase),
        text.is_ascii(),
        // An initial has its full stop, and one space after it.
        words.next_back().is_some_and(|last| last.len() == 1 && last.starts_with(char::is_uppercase)),
        family == Some(Family::Name) && is_followed(text, ".", char::is_uppercase),
        is_followed(text, "-- ", char::is_lowercase) || is_followed(text, "--", char::is_lowercase),
        family == Some(Family::Name) && !text.contains(','),
    ];
    let count = |faults: &[bool]| faults.iter().filter(|has| **has).count();
    (std::cmp::Reverse(subdivisions(text)), count(&blemishes(text)), count(&lesser))
}

/// What no cataloguer means, however many records have it.
fn blemishes(text: &str) -> [bool; 8] {
    let is_slip = |word: &str| {
        let mut letters = word.chars();
        word.len() > 4 && letters.by_ref().take(2).all(char::is_uppercase) && letters.all(char::is_lowercase)
    };
    [
        text.len() > 5 && text.contains(char::is_uppercase) && !text.contains(char::is_lowercase),
        is_followed(text, ",", char::is_alphabetic),
        is_followed(text, " ", |mark| ",.;".contains(mark)),
        text.contains(',') && [". Jr", ". Sr"].iter().any(|suffix| text.contains(suffix)),
        text.matches(['(', '[']).count() != text.matches([')', ']']).count() || text.matches('"').count() % 2 == 1,
        text.split(' ').any(is_slip),
        // A program has put each word into title case.
        is_followed(text, "Mc", char::is_lowercase),
        text.split(' ').skip(1).any(|word| ["And", "Of", "Et", "In", "For"].contains(&word)),
    ]
}

/// In what `form` differs from `best`, and how sure that makes the change. `is_backed` says that `best` is an
/// authority's, or has a link.
pub fn difference(
    field: &str,
    form: &str,
    best: &str,
    closeness: Closeness,
    is_backed: bool,
) -> (&'static str, Confidence) {
    let unless_backed = if is_backed { Confidence::Medium } else { Confidence::Low };
    let family = Family::from_field(field);
    let (difference, confidence) = match closeness {
        Closeness::SameWords => slight_difference(field, form, best, is_backed),
        Closeness::OtherOrder if family == Some(Family::Name) && best.contains(',') => {
            ("word order", Confidence::Medium)
        }
        Closeness::OtherOrder if form.contains([',', '(']) || best.contains([',', '(']) => {
            ("word order", if family == Some(Family::Place) { unless_backed } else { Confidence::Medium })
        }
        Closeness::OtherOrder => ("word order", Confidence::Low),
        Closeness::SameLetters if keys::words(form).concat() == keys::words(best).concat() => (
            "spacing",
            if best.contains(' ') || !best.chars().skip(1).any(char::is_uppercase) {
                Confidence::Medium
            } else {
                Confidence::Low
            },
        ),
        Closeness::SameLetters => ("a doubled or moved letter", Confidence::Low),
    };
    // It has a link or the more records, and may be the slip all the same.
    let stops = |text: &str| text.split(' ').rev().skip(1).filter(|word| word.len() > 3 && word.ends_with('.')).count();
    let most = match () {
        () if blemishes(best).contains(&true) && !blemishes(form).contains(&true) => Confidence::Low,
        () if best.ends_with([',', ':', ';', '/']) => Confidence::Low,
        () if blemishes(best).contains(&true) => Confidence::Medium,
        () if trimmed(best) != best && trimmed(form) == form => Confidence::Medium,
        () if closeness != Closeness::SameWords => Confidence::High,
        () if trimmed(form).matches(',').count() > trimmed(best).matches(',').count() || stops(form) > stops(best) => {
            unless_backed
        }
        () => Confidence::High,
    };
    (difference, confidence.min(most))
}

fn slight_difference(field: &str, form: &str, best: &str, is_backed: bool) -> (&'static str, Confidence) {
    let letters = |text: &str| text.matches(char::is_alphanumeric).collect::<String>();
    // Subdivisions, hyphens and qualifiers say something, and the spaces between initials are a matter of rules.
    let structure = |text: &str| {
        let hyphenated = text.split(' ').filter(|word| word.len() > 1 && word.contains('-') && !word.contains("--"));
        let marks = [subdivisions(text), text.matches('(').count(), text.matches(['\'', '’']).count()];
        (
            marks,
            hyphenated.count(),
            trimmed(text).split([' ', ',']).filter(|word| word.len() == 2 && word.ends_with('.')).count(),
        )
    };
    let confidence = Confidence::high_if(structure(form) == structure(best));
    let has_only_capitals = |letters: &str| !letters.contains(char::is_lowercase);
    match (letters(form), letters(best)) {
        (a, b) if a == b => ("punctuation", confidence),
        (a, b) if a.to_lowercase() != b.to_lowercase() => {
            ("accents", if b.is_ascii() && !is_backed { Confidence::Low } else { Confidence::Medium })
        }
        // `AIDS` is not `Aids`.
        (a, b) if a.len() <= 5 && (has_only_capitals(&a) || has_only_capitals(&b)) => ("capitals", Confidence::Medium),
        _ if is_backed || blemishes(form).contains(&true) => ("capitals", confidence),
        (a, b) => ("capitals", confidence.min(of_capitals(field, &a, &b, best))),
    }
}

/// For two forms without a blemish, whose capitals only a rule of style or a proper name can decide.
fn of_capitals(field: &str, letters: &str, best_letters: &str, best: &str) -> Confidence {
    let later = letters.chars().zip(best_letters.chars()).skip(1).filter(|(form, best)| form != best);
    let (gained, lost): (Vec<_>, Vec<_>) = later.partition(|(_, best)| best.is_uppercase());
    let is_topic = matches!(Family::from_field(field), Some(Family::Topic | Family::Genre));
    match (gained.is_empty(), lost.is_empty()) {
        (true, true) => Confidence::high_if(best_letters.starts_with(char::is_uppercase)),
        // Headings are in sentence case, but what follows the comma of an inverted one has a capital.
        (true, false) if is_topic && !best.contains(", ") && best.starts_with(char::is_uppercase) => Confidence::High,
        (false, true) if !is_topic => Confidence::Medium,
        _ => Confidence::Low,
    }
}
