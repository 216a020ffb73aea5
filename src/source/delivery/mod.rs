//! Reads datastreams again, from wherever a harvest saw them. An archive or a FOXML file is read only once.

mod container;
mod inline;
mod order;
mod search;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use super::fedora::{Downloads, REQUESTS_AT_ONCE};
use order::unreadable;
pub use order::{Order, Recipient};

use super::STREAM;
use super::profile::{Location, Profile};

/// What one thread reads at one go.
pub enum ReadBatch<'a, T> {
    Alone(Order<'a, T>),
    /// A file, and the orders by their path within it.
    Within(PathBuf, BTreeMap<&'a str, Vec<Order<'a, T>>>),
}

impl Location {
    fn origin(&self) -> Option<&str> {
        match self {
            Self::File(origin) | Self::Foxml { origin } => Some(origin),
            _ => None,
        }
    }

    /// The file on disk that is or holds the datastream, and the path on from there. None if there is no such file.
    pub fn on_disk(&self) -> Option<(&Path, &str)> {
        let origin = self.origin().filter(|origin| Path::new(origin).is_absolute())?;
        let ends = std::iter::once(origin.len()).chain(origin.rmatch_indices('/').map(|(at, _)| at));
        let (end, found) = ends.filter_map(|end| Some((end, Path::new(&origin[..end]).metadata().ok()?))).next()?;
        found.is_file().then(|| (Path::new(&origin[..end]), &origin[end..]))
    }

    /// The file on disk, if it holds the datastream and nothing else.
    pub fn own_file(&self) -> Option<&Path> {
        if let (Some((path, "")), Self::File(_)) = (self.on_disk(), self) { Some(path) } else { None }
    }

    pub fn lies_in(&self, folder: &Path) -> bool {
        self.origin().is_some_and(|origin| Path::new(origin).starts_with(folder))
    }

    pub fn address(&self) -> Option<&str> {
        if let Self::Fedora(address) = self { Some(address) } else { None }
    }

    /// Why it cannot be read, as far as that shows without reading it or asking a server.
    pub fn obstacle(&self) -> Option<String> {
        match (self, self.origin()) {
            (Self::Missing(why), _) => Some(why.clone()),
            (Self::Outside(address), _) => Some(format!("it is outside the repository, at {address}")),
            (_, Some(origin)) if origin.starts_with(STREAM) && !Path::new(origin).is_absolute() => {
                Some("it came by standard input; harvest it again from a file".to_owned())
            }
            (_, Some(origin)) if self.on_disk().is_none() => {
                Some(format!("{origin} cannot be found; if the source has moved, harvest it again"))
            }
            _ => None,
        }
    }
}

pub fn batches<'a, T>(orders: impl Iterator<Item = Order<'a, T>>) -> Vec<ReadBatch<'a, T>> {
    let (mut alone, mut containers) = (Vec::new(), BTreeMap::<_, BTreeMap<_, Vec<_>>>::new());
    for order in orders {
        let location = &order.profile.location;
        match location.on_disk().filter(|(_, rest)| !rest.is_empty() || !matches!(location, Location::File(_))) {
            Some((file, rest)) => containers.entry(file).or_default().entry(rest).or_default().push(order),
            None => alone.push(ReadBatch::Alone(order)),
        }
    }
    // The long ones first, so that no thread is left alone with one at the end.
    containers.into_iter().map(|(file, orders)| ReadBatch::Within(file.to_owned(), orders)).chain(alone).collect()
}

impl<T> ReadBatch<'_, T> {
    /// Each order is taken or missed.
    pub fn deliver(self, downloads: &Downloads, recipient: &mut dyn Recipient<T>) {
        let Order { profile: Profile { location, .. }, ticket, .. } = match self {
            Self::Alone(order) => order,
            Self::Within(file, orders) => return container::deliver(&file, orders, recipient),
        };
        let outcome = match (location, location.obstacle()) {
            (_, Some(obstacle)) => Err(obstacle),
            (Location::Fedora(address), _) => downloads.read(address, &mut |content| recipient.take(&ticket, content)),
            _ => {
                let path = Path::new(location.origin().unwrap_or_default());
                recipient.take_file(&ticket, path).map_err(|error| unreadable(path, &error))
            }
        };
        outcome.unwrap_or_else(|cause| recipient.miss(&ticket, cause));
    }
}
