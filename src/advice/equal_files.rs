//! Finds the files that have the same bytes: by the checksums that the source states, or else by reading them.

use std::io::{self, Read};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use crate::error::{Error, Result};
use crate::http::Network;
use crate::source::delivery::{self, Downloads, Order, Recipient};
use crate::source::profile::Profile;
use crate::text::thousands;

/// Uncompressed scans often have one size, and differ within this many bytes.
const FIRST_BYTES: u64 = 64 * 1024;

pub struct OriginalFile<'a> {
    /// The place of its record.
    pub record: usize,
    pub object_id: &'a str,
    pub profile: Profile,
}

/// The places of each key that several have.
pub fn shared<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = (K, usize)>) -> FxHashMap<K, Vec<usize>> {
    let (mut first, mut shared) = (FxHashMap::default(), FxHashMap::<K, Vec<usize>>::default());
    for (key, at) in keys {
        match first.get(&key) {
            Some(first) if *first != at => shared.entry(key).or_insert_with(|| vec![*first]).push(at),
            Some(_) => {}
            None => first.extend([(key, at)]),
        }
    }
    shared
}

/// The records that share a file, and that file in words.
pub fn find(files: &[OriginalFile<'_>]) -> Result<Vec<(Vec<usize>, String)>> {
    let filled = || files.iter().enumerate().filter(|(_, file)| file.profile.size != Some(0));
    let records = |places: Vec<usize>| Vec::from_iter(places.into_iter().map(|at| files[at].record));
    let stated = filled()
        .filter_map(|(at, file)| file.profile.digest.as_ref().map(|digest| ((&digest.algorithm, &digest.value), at)));
    let words = |(algorithm, value): (&String, &String)| format!("a file with the checksum {algorithm}:{value}");
    let mut equal = Vec::from_iter(shared(stated).into_iter().map(|(digest, places)| (records(places), words(digest))));

    let algorithm = |at: &usize| files[*at].profile.digest.as_ref().map(|digest| &digest.algorithm);
    let are_told_apart =
        |places: &[usize]| places.iter().all(|at| algorithm(at).is_some() && algorithm(at) == algorithm(&places[0]));
    let mut alike =
        Vec::from_iter(shared(filled().filter_map(|(at, file)| Some((file.profile.size?, at)))).into_values());
    alike.retain(|places| !are_told_apart(places));
    for bytes in [FIRST_BYTES, u64::MAX] {
        let digests = digests(files, alike.concat(), bytes)?.into_iter();
        alike = shared(digests.map(|(at, digest)| ((files[at].profile.size, digest), at))).into_values().collect();
    }
    let words = |at: usize| format!("a file of {} bytes", thousands(files[at].profile.size.unwrap_or_default()));
    equal.extend(alike.into_iter().map(|places| (records(places.clone()), words(places[0]))));
    Ok(equal)
}

/// Of the first bytes of those files that are on this machine. `report files` lists the missing ones.
fn digests(files: &[OriginalFile<'_>], mut places: Vec<usize>, bytes: u64) -> Result<Vec<(usize, u128)>> {
    places.retain(|at| files[*at].profile.location.on_disk().is_some());
    let orders =
        places.into_iter().map(|at| Order { pid: files[at].object_id, profile: &files[at].profile, ticket: at });
    let no_servers = Downloads::new(std::iter::empty(), &Network::default())?;
    let mut hasher = Hasher { bytes, buffer: vec![0; FIRST_BYTES as usize], digests: Vec::new(), fault: None };
    delivery::batches(orders).into_iter().for_each(|batch| batch.deliver(&no_servers, &mut hasher));
    if let Some((at, cause)) = hasher.fault {
        let message = format!("the {} of {} cannot be compared: {cause}", files[at].profile.id, files[at].object_id);
        return Err(Error::input(message).with_help("if the source has changed, harvest it again"));
    }
    hasher.digests.sort_unstable();
    Ok(hasher.digests)
}

struct Hasher {
    bytes: u64,
    buffer: Vec<u8>,
    digests: Vec<(usize, u128)>,
    fault: Option<(usize, String)>,
}

impl Recipient<usize> for Hasher {
    fn take(&mut self, at: &usize, content: &mut dyn Read) -> io::Result<()> {
        let (mut content, mut digest) = (content.take(self.bytes), Xxh3Default::new());
        while let length @ 1.. = content.read(&mut self.buffer)? {
            digest.update(&self.buffer[..length]);
        }
        self.digests.push((*at, digest.digest128()));
        Ok(())
    }

    fn miss(&mut self, at: &usize, cause: String) {
        self.fault.get_or_insert((*at, cause));
    }
}
