//! Reads the text of a date into the Extended Date/Time Format (EDTF), and never guesses.
//!
//! Wording is cut into tokens (`token`, `words`, `numeral`), which `tidy` settles by their neighbours. `point` reads
//! each date among them, and `grammar` joins those into a range or a set. One unknown word leaves it all unread.

mod edtf;
mod encoded;
mod grammar;
mod numeral;
mod point;
mod prose;
mod suggestion;
#[cfg(test)]
mod tests;
mod tidy;
mod token;
mod words;

pub(crate) use edtf::{LATEST_YEAR, interval, is_valid, qualified};
pub(crate) use encoded::from_encoded;
pub(crate) use grammar::Reading;
pub(crate) use prose::from_prose;
pub(crate) use suggestion::suggestion;
