//! Whether the bytes that arrived are those that the repository kept.

use serde::{Deserialize, Serialize};
use sha2::digest::DynDigest;
use sha2::{Digest as _, Sha256};

use crate::source::profile::{Digest, Profile};
use crate::xml::{self, Scope};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CheckedBy {
    Fedora,
    Fits,
    Size,
    None,
}

fn hasher(algorithm: &str) -> Option<Box<dyn DynDigest + Send>> {
    Some(match algorithm {
        "md5" => Box::new(md5::Md5::new()),
        "sha1" => Box::new(sha1::Sha1::new()),
        "sha256" => Box::new(Sha256::new()),
        "sha384" => Box::new(sha2::Sha384::new()),
        "sha512" => Box::new(sha2::Sha512::new()),
        _ => return None,
    })
}

/// The source's digest, if it can be checked against the bytes.
pub(super) fn usable_digest(profile: &Profile) -> Option<&Digest> {
    profile.digest.as_ref().filter(|digest| !profile.is_inline_xml && hasher(&digest.algorithm).is_some())
}

/// Counts and hashes bytes as they pass.
#[derive(Default)]
pub(super) struct Meter {
    size: u64,
    sha256: Sha256,
    other: Option<Box<dyn DynDigest + Send>>,
}

pub struct Measured {
    pub size: u64,
    pub sha256: String,
    /// By the algorithm that the file is checked with.
    other: Option<String>,
}

impl Meter {
    pub fn for_file(profile: &Profile, has_fits: bool) -> Self {
        let algorithm = usable_digest(profile).map(|digest| digest.algorithm.as_str()).or(has_fits.then_some("md5"));
        Self { other: algorithm.filter(|algorithm| *algorithm != "sha256").and_then(hasher), ..Self::default() }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.size += bytes.len() as u64;
        sha2::Digest::update(&mut self.sha256, bytes);
        self.other.iter_mut().for_each(|other| other.update(bytes));
    }

    pub fn finish(self) -> Measured {
        let other = self.other.map(|other| hex::encode(other.finalize()));
        Measured { size: self.size, sha256: hex::encode(sha2::Digest::finalize(self.sha256)), other }
    }
}

/// Several of FITS's tools may give an MD5, and then it counts only if they agree.
pub(super) fn md5_in_fits(bytes: Vec<u8>) -> Option<String> {
    let stated = xml::read_file(bytes, &Scope::default(), |fits| {
        let sums = fits.root().descendants().filter(|element| element.name() == "md5checksum");
        sums.map(|sum| sum.text().to_ascii_lowercase()).collect::<Vec<_>>()
    });
    let stated = stated.ok()?;
    let first = stated.first().filter(|sum| sum.len() == 32 && sum.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    stated.iter().all(|sum| sum == first).then(|| first.clone())
}

impl Measured {
    /// What the file was checked by, and what is wrong with it. `may_be_empty` is for the text of a blank page.
    pub fn check(&self, profile: &Profile, fits: Option<&str>, may_be_empty: bool) -> (CheckedBy, Option<String>) {
        let found = self.other.as_ref().unwrap_or(&self.sha256);
        let differs = |algorithm: &str, stated: &str, who: &str| {
            (found != stated).then(|| format!("its {} is {found}, and {who} {stated}", algorithm.to_uppercase()))
        };
        match (usable_digest(profile), fits, profile.sound_size()) {
            (Some(digest), ..) => (CheckedBy::Fedora, differs(&digest.algorithm, &digest.value, "the source recorded")),
            (_, Some(md5), _) => (CheckedBy::Fits, differs("md5", md5, "its FITS has")),
            (.., Some(size)) if size != self.size => {
                (CheckedBy::Size, Some(format!("it has {} bytes, and should have {size}", self.size)))
            }
            _ if self.size == 0 && !may_be_empty => (CheckedBy::Size, Some("it is empty".to_owned())),
            (.., Some(_)) => (CheckedBy::Size, None),
            _ => (CheckedBy::None, None),
        }
    }
}
