//! The leaf values of each top-level element: in the source + added − removed = withheld + left out + delivered.

use serde::Serialize;

use crate::record::{CutRecord, TOP_LEVEL};

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Balance {
    pub source: u64,
    pub added: u64,
    pub removed: u64,
    pub withheld: u64,
    pub left_out: u64,
    pub delivered: u64,
}

impl Balance {
    fn add(&mut self, more: &Self) {
        self.source += more.source;
        self.added += more.added;
        self.removed += more.removed;
        self.withheld += more.withheld;
        self.left_out += more.left_out;
        self.delivered += more.delivered;
    }
}

/// In the order of [`TOP_LEVEL`].
#[derive(Default)]
pub struct Balances(pub(super) [Balance; TOP_LEVEL.len()]);

impl Balances {
    /// For a record of which nothing is passed on.
    pub fn all_withheld(record: &CutRecord<'_>) -> Self {
        let (mut balances, (counts, changes)) = (Self::default(), record.leaves_before_cut());
        changes.added.iter().for_each(|place| balances.0[*place].added += 1);
        changes.removed.iter().for_each(|place| balances.0[*place].removed += 1);
        for (balance, count) in balances.0.iter_mut().zip(counts) {
            (balance.withheld, balance.source) = (count, (count + balance.removed).saturating_sub(balance.added));
        }
        balances
    }

    pub fn add(&mut self, more: &Self) {
        self.0.iter_mut().zip(&more.0).for_each(|(balance, more)| balance.add(more));
    }

    /// Of the elements that any record has.
    pub fn by_element(&self) -> Vec<(&'static str, Balance)> {
        TOP_LEVEL.into_iter().zip(self.0).filter(|(_, balance)| *balance != Balance::default()).collect()
    }

    pub fn total(&self) -> Balance {
        let mut total = Balance::default();
        self.0.iter().for_each(|balance| total.add(balance));
        total
    }
}
