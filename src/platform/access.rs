//! Restrictions, as far as a platform can keep them.

use oxsdatatypes::{Date, DayTimeDuration};

use crate::record::Restriction;
use crate::text::time;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Access {
    /// The first day after its last embargo, as `2031-05-01`.
    pub release: Option<Box<str>>,
    /// True if something with no known end withholds it.
    pub stays_closed: bool,
}

impl Access {
    pub const CLOSED: Self = Self { release: None, stays_closed: true };

    /// Leaves out what it inherits; add that with [`Self::and`].
    pub fn from_restrictions(restrictions: &[Restriction]) -> Self {
        let one = |restriction: &Restriction| match restriction {
            Restriction::Inherited(_) => Self::default(),
            Restriction::Embargo(until) => {
                release(until).map_or(Self::CLOSED, |day| Self { release: Some(day.into()), stays_closed: false })
            }
            _ => Self::CLOSED,
        };
        restrictions.iter().filter(|reason| reason.holds()).fold(Self::default(), |all, reason| all.and(&one(reason)))
    }

    /// The stricter of the two, in each respect.
    pub fn and(&self, other: &Self) -> Self {
        let release = self.release.as_ref().max(other.release.as_ref()).cloned();
        Self { release, stays_closed: self.stays_closed || other.stays_closed }
    }

    pub fn is_open(&self) -> bool {
        *self == Self::default()
    }
}

/// A platform releases by the day, and must not do so hours early. Its days are taken to be those of UTC.
fn release(until: &str) -> Option<String> {
    let in_utc = time::in_utc(until);
    let (end, day) = (time::parse(until)?, in_utc.as_deref().unwrap_or(until).trim().get(..10)?);
    if end <= time::parse(day)? {
        return Some(day.to_owned());
    }
    Some(day.parse::<Date>().ok()?.checked_add_day_time_duration(DayTimeDuration::new(86_400))?.to_string())
}
