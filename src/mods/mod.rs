//! What MODS elements say, as the Library of Congress's user guidelines define them. Knows nothing of mappings.
//!
//! Mappings, report titles and values all call these functions, so that each heading, date and language tag is
//! worked out in one place. All text comes out in Unicode's composed form.

mod candidate;
pub mod date;
pub mod date_text;
pub mod details;
mod heading;
pub mod language;
pub mod link;
pub mod name;
pub mod part;
pub mod private;
pub mod punctuation;
mod qualifier;
mod relatives;
pub mod subject;
pub mod text;
pub mod title;
mod words;

pub use candidate::iri_candidates;
pub use heading::heading;
pub use qualifier::{is_country_code, is_invalid, is_of_scan, kinds, label};
pub use relatives::{around, parallel_forms};
pub use words::Heading;
