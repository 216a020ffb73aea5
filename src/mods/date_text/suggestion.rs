//! What a librarian can be offered for a date that is not EDTF.

use super::edtf::{has_season, is_valid};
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
    // A cataloguer's `[1920]` and `1920-21` are EDTF only by accident.
    let is_accident = has_season(text) || (text.starts_with('[') && !text.contains([',', '.']));
    if is_valid(text) && !is_accident {
        return None;
    }
    let uncertain = |edtf, evidence| Suggestion { edtf, is_certain: false, evidence };
    Some(match from_prose(text) {
        Some(reading) if reading.edtf == text => return None,
        Some(reading) if is_valid(text) && has_season(text) => {
            uncertain(reading.edtf, "read as two years, but in EDTF it is a season")
        }
        Some(reading) if reading.is_copyright => {
            uncertain(reading.edtf, "it is a date of copyright, which EDTF cannot say")
        }
        Some(reading) if reading.says_more => uncertain(reading.edtf, "the wording says more than EDTF can"),
        Some(reading) => {
            Suggestion { edtf: reading.edtf, is_certain: true, evidence: "the wording has only one meaning" }
        }
        None => ASSUMPTIONS
            .iter()
            .find_map(|(assumption, evidence)| Some(uncertain(assuming(text, *assumption)?.edtf, evidence)))?,
    })
}

/// What a librarian could write in place of a date that is not EDTF.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Suggestion {
    pub(crate) edtf: String,
    /// The wording has one meaning, and the EDTF holds all of it.
    pub(crate) is_certain: bool,
    /// Why, in words for the librarian.
    pub(crate) evidence: &'static str,
}
