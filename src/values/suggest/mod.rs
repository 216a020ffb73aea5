//! Suggests what to do with a value, and says why. It never applies anything.

pub mod authorities;
mod dates;
mod family;
mod garbled;
mod keys;
mod links;
mod rights;
mod spellings;
mod terms;
mod usage;

pub use family::{draws_on, kinds_of};
pub use links::{Proposed, doubts};
pub use terms::Languages;
pub use usage::Usage;

use super::{FieldFilter, Inventory, Marks};

/// A cell of a spreadsheet holds no more.
const LONGEST: usize = 32_000;

/// At most one proposal for each value of the fields that are `wanted`.
pub fn suggestions<'a>(inventory: &'a Inventory, wanted: FieldFilter<'_>, languages: &Languages) -> Vec<Proposed<'a>> {
    let (known, mut proposed) = (links::KnownLinks::from_inventory(inventory), Vec::new());
    for (field, values) in inventory.fields() {
        let mut steps = field.rsplit('/');
        let (name, parent) = (steps.next().unwrap_or_default(), steps.next().unwrap_or_default());
        // A heading is mended as a whole, and a subject part by part.
        let is_part = matches!(parent, "titleInfo" | "name" | "agent")
            && matches!(name, "namePart" | "title" | "subTitle" | "nonSort" | "partName" | "partNumber");
        if !wanted(field) || (is_part && wanted(&field[..field.len() - name.len() - 1])) {
            continue;
        }
        let (spellings, terms) =
            (spellings::Clusters::from_values(field, values), terms::Terms::from_values(field, values));
        for (at, value) in values.iter().enumerate().filter(|(_, value)| value.text.len() < LONGEST) {
            let of_text = || {
                garbled::mended(&value.text)
                    .or_else(|| terms.placeholder(value))
                    .or_else(|| dates::reading(name, value))
                    .or_else(|| terms.language(value, languages))
                    .or_else(|| terms.several(value))
            };
            let may_change = !value.marks.has(Marks::HAS_MARKUP) && (name != "subject" || !wanted("subject/topic"));
            let of_spelling_or_link = || {
                let spelling = if may_change { spellings.proposal(at, &known) } else { None };
                match (spelling, known.proposal(field, value)) {
                    (Some(spelling), Some(link)) if link.confidence > spelling.confidence => Some(link),
                    (spelling, link) => spelling.or(link),
                }
            };
            let proposal = if may_change { of_text() } else { None };
            let proposal = proposal.or_else(|| rights::statement(name, value)).or_else(of_spelling_or_link);
            proposed.extend(proposal.map(|proposal| (field, value, proposal)));
        }
    }
    proposed
}
