//! What a file's name says: whose datastream it is, and whether it is worth opening.

use crate::source::item::Skip;
use crate::source::profile::{DC, MODS, POLICY, RELS_EXT, RELS_INT, may_hold_mods};
use crate::source::{Place, store};

pub fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let last = name.as_bytes().rsplit(|&byte| byte == b'.').next().unwrap_or_default();
    last.len() < name.len() && extensions.iter().any(|extension| last.eq_ignore_ascii_case(extension.as_bytes()))
}

/// True if the name promises XML, so that anything else in the file is a fault.
pub fn is_named_as_xml(place: &Place) -> bool {
    let name = place.below.strip_suffix(".gz").unwrap_or(&place.below);
    has_extension(name, &["xml", "mods", "mets", "foxml"])
}

pub fn is_system_file(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$") || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

fn is_media(name: &str) -> bool {
    const MEDIA: &[&str] = &[
        "tif", "tiff", "jp2", "jpg", "jpeg", "png", "gif", "pdf", "mp3", "wav", "flac", "ogg", "mp4", "m4a", "m4v",
        "mov", "mkv", "avi", "docx", "xlsx", "pptx", "odt", "ods", "epub", "warc", "jar", "war",
    ];
    !name.ends_with(".xml") && !name.starts_with("info%3") && has_extension(name, MEDIA)
}

/// Files that are passed over unopened: a repository has terabytes of them.
pub fn skip_by_name(name: &str) -> Option<Skip> {
    if store::reference_in(name).is_some() {
        Some(Skip::Datastream)
    } else if store::is_leftover(name) {
        Some(Skip::Leftover)
    } else {
        is_media(name).then_some(Skip::Media)
    }
}

fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains(is_separator)).map_or(name, |(stem, _)| stem)
}

/// Datastream CRUD lets its user choose any character as the separator.
fn is_separator(character: char) -> bool {
    !character.is_alphanumeric()
}

/// For `ns_123_MODS.xml`, `ns:123#POLICY.xml` or `RELS-EXT.rdf`: all that stands before the id of a datastream that
/// a harvest reads, and that id.
pub fn read_datastream(name: &str) -> Option<(&str, &'static str)> {
    let stem = stem(name);
    // BagIt and datastream_exporter write `_` for `-`.
    let spellings = [MODS, RELS_EXT, RELS_INT, POLICY].map(|id| (id, id));
    spellings.into_iter().chain([("RELS_EXT", RELS_EXT), ("RELS_INT", RELS_INT)]).find_map(|(spelling, id)| {
        let (object, end) = stem.split_at_checked(stem.len().checked_sub(spelling.len())?)?;
        // Every collection has a COLLECTION_POLICY, which restricts nothing.
        let is_match = end.eq_ignore_ascii_case(spelling)
            && (object.is_empty() || object.ends_with(is_separator))
            && !(id == POLICY && object.trim_end_matches(is_separator).to_ascii_uppercase().ends_with("COLLECTION"));
        is_match.then_some((object, id))
    })
}

/// What names the object, if this is the name of its MODS.
pub fn described_object(name: &str) -> Option<&str> {
    read_datastream(name).filter(|(_, id)| *id == MODS).map(|(object, _)| object)
}

/// True if the name is that of a RELS-EXT, RELS-INT or POLICY, if the object's MODS lies beside it.
pub fn may_be_sidecar(name: &str) -> bool {
    read_datastream(name).is_some_and(|(_, id)| id != MODS)
        && !has_extension(name, &["md", "pdf", "html", "htm", "txt", "doc", "rtf"])
}

/// As [`may_be_sidecar`], whatever lies beside it. `foreign_policy.xml` or `FOREIGN POLICY.xml` alone may be a record.
pub fn is_sidecar(name: &str) -> bool {
    let is_exported =
        |object: &str| stem(name).ends_with(POLICY) && (object.is_empty() || object.ends_with(['_', '^']));
    may_be_sidecar(name) && read_datastream(name).is_some_and(|(object, id)| id != POLICY || is_exported(object))
}

/// The ways to read a name as an object's and a datastream id, such as `DC` or `FULL_TEXT`; the longest object first.
pub fn readings(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let stem = stem(name);
    let starts = stem.rmatch_indices(is_separator).map(|(at, separator)| at + separator.len()).chain([0]);
    starts.map(|start| stem.split_at(start)).filter(move |(object, id)| {
        let is_in_capitals =
            id.starts_with(|first: char| first.is_ascii_uppercase()) && !id.contains(char::is_lowercase);
        // Any other name could be a record's, but not that of an image.
        let is_other = !object.is_empty() && is_media(name) && id.starts_with(char::is_alphabetic);
        is_in_capitals || *id == "descMetadata" || is_other
    })
}

/// True if it is a file such as `OBJ.tif` or `OCR.txt`, which makes an object of the MODS beside it.
pub fn is_attachment(name: &str) -> bool {
    const CONTENT: [&str; 5] = ["OBJ", "OCR", "HOCR", "FULL_TEXT", "TRANSCRIPT"];
    let is_content =
        || CONTENT.iter().any(|id| stem(name).ends_with(id)) && readings(name).any(|(_, id)| CONTENT.contains(&id));
    (is_media(name) && readings(name).next().is_some()) || is_content()
}

/// True if it may be the datastream that describes its object: the MODS, under any id, or else the Dublin Core.
pub fn may_describe(name: &str) -> bool {
    described_object(name).is_some() || readings(name).any(|(_, id)| id == DC || may_hold_mods(id))
}

/// True if a member of an archive must wait to see what lies beside it. A whole `modsCollection` need not.
pub fn must_wait(name: &str) -> bool {
    read_datastream(name).is_some()
        || may_describe(name)
        || readings(name).any(|(_, id)| ["MARC", "MARCXML", "METS"].contains(&id))
}

/// True if it lies where Fedora keeps the policies for all its objects.
pub fn is_among_repository_policies(place: &Place) -> bool {
    place.origin.split('/').any(|folder| folder == "repository-policies")
}
