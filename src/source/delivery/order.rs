//! A datastream to read, and where its bytes go.

use std::io::{self, Read};
use std::path::Path;

use crate::source::profile::Profile;

/// One datastream to read.
pub struct Order<'a, T> {
    pub pid: &'a str,
    pub profile: &'a Profile,
    /// Comes back with it.
    pub ticket: T,
}

/// Where the bytes go.
pub trait Recipient<T> {
    /// Fails only as `content` does, and may then be called again for the same ticket.
    fn take(&mut self, ticket: &T, content: &mut dyn Read) -> io::Result<()>;
    /// For a datastream that is a file of its own.
    fn take_file(&mut self, ticket: &T, path: &Path) -> io::Result<()> {
        self.take(ticket, &mut std::fs::File::open(path)?)
    }
    /// It will not come.
    fn miss(&mut self, ticket: &T, cause: String);
    fn wants_more(&self) -> bool {
        true
    }
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("{} cannot be read: {error}", path.display())
}
