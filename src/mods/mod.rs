//! What MODS elements say, as the Library of Congress's user guidelines define them. Knows nothing of mappings.
//!
//! Mappings, report titles and values all call these functions, so that each heading, date and language tag is
//! worked out in one place. All text comes out in Unicode's composed form.

mod attribute;
mod built_in;
mod candidate;
mod caption;
pub mod date;
pub mod date_text;
pub mod details;
mod heading;
mod identifier;
pub mod language;
pub mod link;
pub mod location;
pub mod name;
pub mod origin;
pub mod part;
pub mod private;
pub mod punctuation;
mod qualifier;
pub mod related;
mod relatives;
mod sense;
pub mod subject;
pub mod text;
pub mod title;
mod word_lists;
mod words;

pub use attribute::{is_country_code, is_invalid, label};
pub use candidate::iri_candidates;
pub use heading::heading;
pub use qualifier::{find_kind, sense};
pub use relatives::{around, parallel_forms};
pub use sense::{Qualifier, Sense};
pub use word_lists::{WordLists, WordsText};
pub use words::Heading;
