//! What the columns could not hold as it was, counted by cause.

use std::collections::BTreeMap;

use crate::text::{counted, shorten};

const SAMPLES: usize = 3;

#[derive(Default)]
pub struct Remarks(BTreeMap<String, Remark>);

#[derive(Default)]
struct Remark {
    count: u64,
    samples: Vec<String>,
}

impl Remarks {
    pub fn add(&mut self, cause: impl Into<String>, id: &str, value: &str) {
        let remark = self.0.entry(cause.into()).or_default();
        remark.count += 1;
        if remark.samples.len() < SAMPLES {
            remark.samples.push(format!("{id} \"{}\"", shorten(value, 60)));
        }
    }

    pub fn merge(&mut self, later: Self) {
        for (cause, more) in later.0 {
            let remark = self.0.entry(cause).or_default();
            remark.count += more.count;
            remark.samples.extend(more.samples);
            remark.samples.truncate(SAMPLES);
        }
    }

    pub fn in_words(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(cause, Remark { count, samples })| {
            let more = if count > samples.len() as u64 { ", …" } else { "" };
            format!("{cause} ({}: {}{more})", counted(count, "value"), samples.join(", "))
        })
    }
}
