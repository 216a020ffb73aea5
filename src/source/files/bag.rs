//! The digests that a BagIt bag gives for its files.

use std::collections::HashMap;

use crate::source::Place;
use crate::source::profile::Digest;
use crate::text::decode_mixed;

/// By the origin of each file.
#[derive(Default)]
pub struct Manifests(HashMap<String, Digest>);

impl Manifests {
    /// `sha1` for `manifest-sha1.txt`.
    pub fn algorithm(name: &str) -> Option<&str> {
        name.strip_prefix("manifest-")?.strip_suffix(".txt")
    }

    pub fn read(&mut self, place: &Place, bytes: &[u8]) {
        let Some(algorithm) = Self::algorithm(place.file_name()) else { return };
        let Some((bag, _)) = place.origin.rsplit_once('/') else { return };
        for (value, path) in decode_mixed(bytes).lines().filter_map(|line| line.split_once([' ', '\t'])) {
            let path = path.trim().trim_start_matches('*').trim_start_matches("./");
            self.0.extend(Digest::new(algorithm, value).map(|digest| (format!("{bag}/{path}"), digest)));
        }
    }

    pub fn digest(&self, origin: &str) -> Option<Digest> {
        self.0.get(origin).cloned()
    }
}
