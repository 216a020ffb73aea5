//! The one way from sources to triples, which `convert` and `migrate` share.

mod amendment;
mod derive;
mod derived;
mod harvest;
mod idle;
mod ledger;
mod settings;
mod summary;

pub use amendment::{Amendment, Amendments, Change};
pub use derive::Rules;
pub use derived::Derived;
pub use harvest::{Harvest, Sources};
pub use ledger::{Admission, Identity, Ledger};
pub use settings::{Choices, Settings};
pub use summary::{Accounts, Changes, Summary, Tally, Withheld};
