//! What is known of a datastream without its bytes. Workspaces keep this as JSON, so nothing may be renamed.

use serde::{Deserialize, Serialize};

pub const MODS: &str = "MODS";
/// Read only for an object that has no MODS.
pub const DC: &str = "DC";
pub const RELS_EXT: &str = "RELS-EXT";
pub const RELS_INT: &str = "RELS-INT";
pub const POLICY: &str = "POLICY";
/// The datastreams that say what an object is and who may see it. A harvest always reads these.
pub const READ: [&str; 4] = [MODS, RELS_EXT, RELS_INT, POLICY];

/// True if a harvest may ask for the bytes of a datastream with this id.
pub fn may_be_read(id: &str) -> bool {
    READ.contains(&id) || id == DC || may_hold_mods(id)
}

/// True if a datastream with this id may hold the MODS of an object that has none under `MODS`.
pub fn may_hold_mods(id: &str) -> bool {
    id.eq_ignore_ascii_case("descMetadata") || id.to_ascii_uppercase().contains(MODS)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum State {
    #[default]
    Active,
    Inactive,
    Deleted,
}

impl State {
    /// Fedora writes the word or its initial. What cannot be understood is not taken for public.
    pub fn read(text: &str) -> Self {
        match text.trim().to_ascii_lowercase().as_str() {
            "" | "a" | "active" => Self::Active,
            "d" | "deleted" => Self::Deleted,
            _ => Self::Inactive,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest {
    /// In lower case and without a hyphen: `md5`, `sha256`.
    pub algorithm: String,
    pub value: String,
}

impl Digest {
    /// None for the words that Fedora writes where it has no digest.
    pub fn new(algorithm: &str, value: &str) -> Option<Self> {
        let (algorithm, value) = (algorithm.trim().to_lowercase().replace('-', ""), value.trim().to_lowercase());
        let is_none = |text: &str| ["", "none", "null", "disabled", "exceptionreadingstream"].contains(&text);
        (!is_none(&algorithm) && !is_none(&value)).then_some(Self { algorithm, value })
    }
}

/// Where a datastream can be read again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Location {
    /// An absolute path, which may lead on into an archive.
    File(String),
    /// Within the FOXML at such a path.
    Foxml { origin: String },
    /// An address of Fedora's REST API.
    Fedora(String),
    /// An address outside the repository, of which Fedora holds no copy.
    Outside(String),
    /// Why it is nowhere in the source.
    Missing(String),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Profile {
    pub id: String,
    pub state: State,
    /// Empty where the source does not say.
    pub media_type: String,
    /// The media type was told from a file's extension, so Fedora may have had another.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_type_guessed: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_inline_xml: bool,
    pub size: Option<u64>,
    /// Fedora's figure, where the file that was found has another size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected_size: Option<u64>,
    pub digest: Option<Digest>,
    /// When its current version was made, in milliseconds since 1970.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub created: Option<i64>,
    /// The name that the file had when it was uploaded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uploaded_as: Option<String>,
    pub location: Location,
}

impl Profile {
    /// True for XML that may be metadata. A drawing in SVG is not.
    pub fn is_xml(&self) -> bool {
        const TYPES: [&str; 7] = [
            "text/xml",
            "application/xml",
            "application/rdf+xml",
            "application/mods+xml",
            "application/mets+xml",
            "application/mads+xml",
            "application/marcxml+xml",
        ];
        self.is_inline_xml || TYPES.iter().any(|xml| self.media_type.starts_with(xml))
    }

    pub fn new(id: &str, location: Location) -> Self {
        Self {
            id: id.to_owned(),
            state: State::Active,
            media_type: String::new(),
            is_type_guessed: false,
            is_inline_xml: false,
            size: None,
            expected_size: None,
            digest: None,
            created: None,
            uploaded_as: None,
            location,
        }
    }

    /// Fedora writes 0 or -1 for a size that it never measured.
    pub fn stated_size(text: &str) -> Option<u64> {
        text.trim().parse().ok().filter(|size| *size > 0)
    }

    pub fn stated_time(text: &str) -> Option<i64> {
        crate::text::time::parse(text).map(|seconds| (seconds * 1000.0).round() as i64)
    }

    /// Islandora's forms make the file's name its label. Other labels are words, such as "Thumbnail", or the id.
    pub fn name_in_label(label: &str, id: &str) -> Option<String> {
        let name = label.rsplit(['/', '\\']).next()?.trim();
        let (stem, extension) = name.rsplit_once('.')?;
        let is_extension = (1..=8).contains(&extension.len())
            && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && extension.bytes().any(|byte| byte.is_ascii_alphabetic());
        (is_extension && !stem.is_empty() && !stem.eq_ignore_ascii_case(id) && name != id).then(|| name.to_owned())
    }

    /// The size that a sound copy has. Fedora measures and digests inline XML in another form than it writes.
    pub fn sound_size(&self) -> Option<u64> {
        if self.is_inline_xml { None } else { self.expected_size.or(self.size) }
    }

    /// What stands in the way of delivering the file.
    pub fn problem(&self) -> Option<String> {
        match (&self.location, self.size, self.expected_size) {
            (Location::Missing(why), ..) => Some(format!("missing: {why}")),
            (Location::Outside(address), ..) => Some(format!("outside the repository, at {address}")),
            (_, Some(0), _) => Some("empty".to_owned()),
            (_, _, Some(expected)) => Some(format!("another size: Fedora recorded {expected} bytes")),
            _ => None,
        }
    }
}
