//! The datastreams that are still to be found in one file.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::ops::Bound;
use std::path::Path;

use tempfile::SpooledTempFile;

use super::order::{Order, Recipient, unreadable};

pub const SPOOL_IN_MEMORY: usize = 4 * 1024 * 1024;

pub(super) struct Search<'a, 'r, T> {
    pub(super) file: &'r Path,
    /// Those that have not been met, by their path below the file: empty, or with a `/` before each part.
    pub(super) orders: BTreeMap<&'a str, Vec<Order<'a, T>>>,
    pub(super) recipient: &'r mut dyn Recipient<T>,
}

pub fn spooled(content: &mut dyn Read) -> io::Result<SpooledTempFile> {
    let mut spool = tempfile::spooled_tempfile(SPOOL_IN_MEMORY);
    io::copy(content, &mut spool)?;
    spool.rewind().map(|()| spool)
}

impl<'a, T> Search<'a, '_, T> {
    /// The path of an order that is, or lies within, this member.
    pub(super) fn awaited(&self, path: &str) -> Option<&'a str> {
        let within = format!("{path}/");
        let below = self.orders.range::<str, _>((Bound::Included(&*within), Bound::Unbounded)).next();
        let found = self.orders.get_key_value(path).or(below.filter(|(key, _)| key.starts_with(&within)));
        found.map(|(key, _)| *key)
    }

    pub(super) fn wants(&self, path: &str) -> bool {
        self.recipient.wants_more() && self.awaited(path).is_some()
    }

    /// Reports as missed the orders that this member lacked, or lost to a fault. Other members are still read.
    pub(super) fn give_up(&mut self, path: &str, outcome: io::Result<()>) {
        while let Some(awaited) = self.awaited(path) {
            let origin = format!("{}{awaited}", self.file.display());
            let cause = match &outcome {
                Ok(()) => format!("{origin} no longer holds it; harvest again"),
                Err(error) => unreadable(Path::new(&origin), error),
            };
            for order in self.orders.remove(awaited).unwrap_or_default() {
                self.recipient.miss(&order.ticket, cause.clone());
            }
        }
    }

    /// Takes out the orders at a path that `is_wanted` picks.
    pub(super) fn claim(&mut self, path: &str, is_wanted: impl Fn(&Order<'a, T>) -> bool) -> Vec<Order<'a, T>> {
        let Some(orders) = self.orders.get_mut(path) else { return Vec::new() };
        let claimed = orders.extract_if(.., |order| is_wanted(order)).collect();
        if orders.is_empty() {
            self.orders.remove(path);
        }
        claimed
    }

    pub(super) fn hand_over(&mut self, path: &str, orders: &[Order<'a, T>], content: &mut dyn Read) {
        let outcome = match orders {
            [only] => self.recipient.take(&only.ticket, content),
            several => spooled(content).and_then(|mut spool| {
                let mut take = |ticket| spool.rewind().and_then(|()| self.recipient.take(ticket, &mut spool));
                several.iter().try_for_each(|order| take(&order.ticket))
            }),
        };
        if let Err(error) = outcome {
            let cause = unreadable(Path::new(&format!("{}{path}", self.file.display())), &error);
            orders.iter().for_each(|order| self.recipient.miss(&order.ticket, cause.clone()));
        }
    }
}
