//! How well one entry fits a heading, and what speaks against it.

use super::entry::{Form, Standing};
use super::likeness::{Compared, Likeness, Resemblance};
use super::{Entry, Question, Uses};
use crate::vocabulary::Kinds;
use crate::vocabulary::{LCNAF, LCSH};

/// Why an entry that is like a value is still not linked to, the least serious first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    NotForUse,
    NoSubdivision,
    MayBeNoPlace,
    OtherVocabulary,
    OtherKind,
    NearMiss,
}

pub struct Candidate {
    pub entry: Entry,
    pub resemblance: Resemblance,
    pub obstacle: Option<Obstacle>,
    /// LCSH has one list for topics, places, periods and forms, and records mix them up.
    is_of_kindred_kind: bool,
    is_of_kind: bool,
}

impl Candidate {
    /// None if the entry is not like the value at all.
    pub fn weigh(question: &Question<'_>, value: &Compared<'_>, entry: Entry) -> Option<Self> {
        let (resemblance, kinds) = (value.with(&entry)?, question.kinds);
        let is_named = question.stated_as(&entry, true).is_some();
        // A government has the heading of its territory.
        let is_government = kinds.contains(Kinds::BODY) && entry.kinds == Kinds::PLACE && entry.iri.starts_with(LCNAF);
        let is_of_kind = entry.kinds.intersects(kinds) || is_government;
        let is_of_kindred_kind = !is_of_kind
            && entry.iri.starts_with(LCSH)
            && entry.kinds != Kinds::PERSON
            && (kinds.intersects(Kinds::TOPIC | Kinds::TIME)
                || is_named && kinds.intersects(Kinds::GENRE | Kinds::BODY));
        // In LCSH, `--History` is another record than `History`. A place is the same wherever it stands.
        let is_no_subdivision = question.is_only_subdivision()
            && kinds != Kinds::PLACE
            && entry.iri.starts_with(LCSH)
            && entry.standing != Standing::Subdivision;
        let obstacle = match resemblance.likeness {
            Likeness::Near => Some(Obstacle::NearMiss),
            Likeness::DatesClosed if !entry.kinds.contains(Kinds::PERSON) => Some(Obstacle::NearMiss),
            _ if !is_of_kind && !is_of_kindred_kind => Some(Obstacle::OtherKind),
            _ if !is_named && question.stated().next().is_some() => Some(Obstacle::OtherVocabulary),
            _ if entry.standing == Standing::GuideTerm => Some(Obstacle::NotForUse),
            _ if is_no_subdivision => Some(Obstacle::NoSubdivision),
            _ if !is_named && question.may_be_no_place(&entry) => Some(Obstacle::MayBeNoPlace),
            _ => None,
        };
        Some(Self { entry, resemblance, obstacle, is_of_kindred_kind, is_of_kind })
    }

    /// True if a near miss is worth showing. The town of Boston has nothing to do with `Boston (Dance)`.
    pub fn is_plausible(&self, question: &Question<'_>) -> bool {
        let is_namesake =
            question.is_bare_place() && self.entry.kinds != Kinds::PLACE && self.entry.iri.starts_with(LCSH);
        let is_misplaced = question.is_only_subdivision() && self.entry.standing != Standing::Subdivision;
        (self.is_of_kind || self.is_of_kindred_kind) && !is_namesake && !is_misplaced
    }

    /// Those of the lowest rank fit best.
    pub fn rank(&self) -> impl Ord + use<> {
        let Resemblance { likeness, form, .. } = self.resemblance;
        let is_shared = self.entry.standing == Standing::Undifferentiated;
        let standing = if is_shared { Standing::Main } else { self.entry.standing };
        // A variant of one heading and the old form of another are rivals, however each is spelt.
        let closeness = match form.is_variant() || self.entry.is_deprecated {
            true => (Form::Variant, likeness.max(Likeness::Repunctuated)),
            false => (form, likeness),
        };
        (likeness.is_far(), standing, self.is_of_kindred_kind, closeness)
    }

    /// Why the value leads to `target`, which is this candidate's entry or that entry's replacement.
    pub fn grounds(&self, target: &Entry) -> String {
        let (vocabulary, label) = (target.vocabulary(), &target.label);
        match self.resemblance.likeness {
            _ if self.entry.is_deprecated => format!("deprecated, and replaced by \"{label}\" in {vocabulary}"),
            _ if self.resemblance.form.is_variant() => format!("a variant of \"{label}\" in {vocabulary}"),
            _ if self.resemblance.form.is_foreign() => format!("a translation of \"{label}\" in {vocabulary}"),
            Likeness::Exact => format!("the same heading in {vocabulary}"),
            Likeness::Normalised => format!("the same heading in {vocabulary}, but for case, accents or punctuation"),
            Likeness::Repunctuated => format!("the same words in {vocabulary}, punctuated otherwise"),
            Likeness::DatesClosed | Likeness::Near => format!("the same name in {vocabulary}, with a year of death"),
        }
    }

    /// What a librarian should look at before accepting the link to `target`.
    pub fn cautions(&self, question: &Question<'_>, target: &Entry) -> Vec<String> {
        let (uses, is_subdivision) = (question.uses, target.standing == Standing::Subdivision);
        let is_main_heading = !is_subdivision && question.kinds != Kinds::PLACE && target.iri.starts_with(LCSH);
        let may_be_subdivision = is_main_heading && uses.intersects(Uses::SUBDIVISION | Uses::LATER_TERM);
        let is_marked_unsure = question.is_marked_unsure(&self.resemblance.label);
        let is_only_part = !uses.intersects(Uses::WHOLE | Uses::LATER_TERM);
        let has_no_authority = question.stated().next().is_none();
        let checks = [
            (question.may_be_undated_person(target), "a name without dates may be someone else's"),
            (is_subdivision && !question.is_only_subdivision(), "it is only a subdivision there"),
            (target.standing == Standing::ForChildren && has_no_authority, "it is a children's heading"),
            (question.may_be_no_place(target), "the file does not say whether it is a place"),
            (self.resemblance.may_be_chance(question.heading), "so short a term may mean something else"),
            (question.is_bare_place() && has_no_authority, "other places may have the same name"),
            (is_marked_unsure, "the cataloguer marked it as uncertain or supplied"),
            (is_only_part, "it is a part of longer headings, and this is the IRI of the part alone"),
            (may_be_subdivision, "in some records it may be a subdivision"),
        ];
        let mut cautions = Vec::from_iter(checks.iter().filter(|(holds, _)| *holds).map(|(_, text)| text.to_string()));
        cautions.extend(self.is_of_kindred_kind.then(|| format!("it is {} there", target.kinds.in_words())));
        cautions.extend(question.stated_as(target, false).map(|code| format!("some records say authority=\"{code}\"")));
        cautions.extend((!target.note.is_empty()).then(|| format!("it lies in {}", target.note)));
        cautions
    }
}

impl Obstacle {
    pub fn in_words(self, question: &Question<'_>, entry: &Entry) -> String {
        match self {
            Self::NotForUse => "the heading only orders its thesaurus, and is not for records".to_owned(),
            Self::NoSubdivision => "the records use it as a subdivision, and this may be the main heading".to_owned(),
            Self::MayBeNoPlace => "the file does not say whether this heading is a place".to_owned(),
            Self::OtherVocabulary => {
                let stated = question.stated().next().unwrap_or_default();
                format!("the records say authority=\"{stated}\", and this is of another vocabulary")
            }
            Self::OtherKind => {
                format!("the value should be {}, and this is {}", question.kinds.in_words(), entry.kinds.in_words())
            }
            Self::NearMiss => "only nearly the same".to_owned(),
        }
    }
}
