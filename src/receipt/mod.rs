//! What becomes of each value on its way into a package.

mod account;
mod balance;
mod remark;
mod sheet;
mod words;

pub use account::{Delivery, RecordAccount};
pub use balance::Balance;
pub use remark::{About, Part, Remark, Warnings};
pub use sheet::{Receipt, Totals};
