//! The one way from sources to triples, which `convert` and `migrate` share.

mod derive;
mod derived;
mod empty_sources;
mod harvest;
mod ledger;
mod read_apart;
mod settings;
mod summary;
mod triple_fix;

pub use derive::Rules;
pub use derived::Derived;
pub use harvest::{Harvest, Sources};
pub use ledger::{Admission, ContentDigest, Ledger};
pub use settings::{Choices, Settings};
pub use summary::{Accounts, HarvestCounts, Summary, Tally, Withheld};
pub use triple_fix::{TripleChange, TripleFix, TripleFixes};
