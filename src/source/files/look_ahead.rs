//! A quick look through files, for a reader that cannot take back what it has passed on.

use std::fs::File;
use std::io::{self, Read};
use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::kind::{FileKind, HEAD, kind};
use super::names::is_among_repository_policies;
use super::{open, stray};
use crate::source::content::Content;
use crate::source::{Input, Item};

const CHUNK_BYTES: u64 = 256 * 1024;
/// Longer than any sign.
const OVERLAP: usize = 32;

/// Of FOXML, of an OAI header that says "deleted", of UNTL's "hidden", and of MARC, whose leader may say "deleted".
static SIGNS: LazyLock<[Finder<'static>; 6]> =
    LazyLock::new(|| ["digitalObject", "eleted\"", "eleted'", "idden\"", "idden'", "leader>"].map(Finder::new));

fn has_sign(bytes: &[u8]) -> bool {
    SIGNS.iter().any(|sign| sign.find(bytes).is_some())
}

/// True if it may restrict or delete a record that stands elsewhere. A false alarm costs only time.
pub(super) fn may_affect_others(item: Item) -> bool {
    match item {
        // What cannot be read now may be readable in a moment.
        Item::File(input) => file_may_affect_others(input).unwrap_or(true),
        Item::Unit(_, unit) => has_sign(&unit.bytes),
        Item::Object(_) | Item::Unread(_) | Item::RepositoryPolicy(..) | Item::Deleted(..) => true,
        Item::Rejected(rejection) => is_among_repository_policies(&rejection.place),
        Item::Skipped(..) | Item::Checkpoint(_) => false,
    }
}

/// Plain XML is searched as it is, which is far quicker than cutting it into records.
fn file_may_affect_others(input: Input) -> io::Result<bool> {
    if let Content::Disk(path, size) = &input.content {
        let (mut file, mut chunk) = (File::open(path)?, Vec::with_capacity(CHUNK_BYTES.min(*size + 1) as usize));
        let mut length = file.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)?;
        if matches!(kind(&chunk, &input.place), FileKind::Xml) {
            let mut is_found = stray::recognise(&chunk[..length.min(HEAD)]).is_some() || has_sign(&chunk);
            while !is_found && length as u64 == CHUNK_BYTES {
                chunk.drain(..chunk.len() - OVERLAP);
                length = file.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)?;
                is_found = has_sign(&chunk);
            }
            return Ok(is_found || is_among_repository_policies(&input.place));
        }
    }
    let mut is_found = false;
    open(input, &mut |item| {
        is_found = may_affect_others(item);
        !is_found
    });
    Ok(is_found)
}
