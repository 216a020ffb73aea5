//! What a librarian can be offered for a date that is not EDTF.

use super::edtf::{has_season, is_edtf_by_accident, is_valid};
use super::grammar::Reading;
use super::numeral::Assumption;
use super::prose::{assuming, from_prose};

const ASSUMPTIONS: [(Assumption, &str); 4] = [
    (Assumption::UsualOrder, "the day and the month may be the other way round"),
    (Assumption::Month, "read as a month, but it may be a range of years"),
    (Assumption::Hundreds, "it may mean ten years or a hundred"),
    (Assumption::TwentiethCentury, "the century is not given, and the order of the figures is assumed"),
];

/// None for a date that is EDTF already, and for one with no likely reading.
pub(crate) fn suggestion(text: &str) -> Option<Suggestion> {
    if is_valid(text) && !is_edtf_by_accident(text) {
        return None;
    }
    let Some(Reading { edtf, is_copyright, says_more }) = from_prose(text) else {
        return ASSUMPTIONS.into_iter().find_map(|(assumption, evidence)| {
            Some(Suggestion { edtf: assuming(text, assumption)?.edtf, is_certain: false, evidence })
        });
    };
    let (is_certain, evidence) = match edtf {
        _ if edtf == text => return None,
        _ if is_valid(text) && has_season(text) => (false, "read as two years, but in EDTF it is a season"),
        _ if is_copyright => (false, "it is a date of copyright, which EDTF cannot say"),
        _ if says_more => (false, "the wording says more than EDTF can"),
        _ => (true, "the wording has only one meaning"),
    };
    Some(Suggestion { edtf, is_certain, evidence })
}

/// What a librarian could write in place of a date that is not EDTF.
pub(crate) struct Suggestion {
    pub(crate) edtf: String,
    /// The wording has one meaning, and the EDTF holds all of it.
    pub(crate) is_certain: bool,
    /// Why, in words for the librarian.
    pub(crate) evidence: &'static str,
}
