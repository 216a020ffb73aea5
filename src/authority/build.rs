//! Makes an index. A file may describe one heading in many places, so all that it says is sorted on disk first.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::index::{EntryBlocks, IndexSummary, Writer, iri_hash, key_blocks};
use super::read::{self, Batch, Conventions, Description, LabelNode, WHAT_IS_READ};
use super::sorter::{DiskSorter, Packed};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::text::counted;
use crate::vocabulary;

const BAD_LINES_SHOWN: usize = 5;
/// Without a limit, a list whose IRIs share nothing would have a namespace for each heading.
const MOST_NAMESPACES: usize = 64;

/// Writes the index of some files to `target`, with its temporary files in `folder`.
pub fn build(files: &[PathBuf], folder: &Path, target: &Path, observer: &dyn Observer) -> Result<IndexSummary> {
    let (mut descriptions, mut nodes) = (DiskSorter::new(folder)?, DiskSorter::new(folder)?);
    let (mut about, mut conventions) = (IndexSummary::default(), Conventions::default());
    for file in files {
        let (mut shown, mut has_headings) = (0, false);
        read::file(file, observer, &mut |batch: Batch| {
            for fault in batch.faults.iter().take(BAD_LINES_SHOWN - shown) {
                observer.warn(&format!("{fault}; this line was left out"));
                shown += 1;
            }
            about.bad_lines += batch.faults.len() as u64;
            has_headings |= !batch.descriptions.0.is_empty() || !batch.nodes.0.is_empty();
            conventions.add(batch.conventions);
            descriptions.extend(&batch.descriptions)?;
            nodes.extend(&batch.nodes)
        })?;
        if !has_headings {
            return Err(no_headings(file));
        }
        about.files.push(file.display().to_string());
    }
    about.given_in = crate::source::absolute(Path::new(".")).display().to_string();

    observer.begin("Indexing", Some(2 * DiskSorter::PARTS));
    nodes.drain(join_labels, |joined| descriptions.extend(&joined))?;
    let (writer, mut keys) = (Writer::create(target)?, DiskSorter::new(folder)?);
    let write_entries = |(blocks, counts): (EntryBlocks, _)| {
        observer.advance(1);
        about.add(counts);
        keys.extend(&blocks.keys)?;
        writer.write_entries(blocks)
    };
    descriptions.drain(|part| pack_entries(part, conventions), write_entries)?;
    if let (Some(file), 0) = (files.first(), about.headings + about.deprecated) {
        return Err(no_headings(file));
    }
    let write_keys = |blocks| {
        observer.advance(1);
        writer.write_keys(blocks)
    };
    keys.drain(|part| Ok(key_blocks(part)), write_keys)?;
    about.added = crate::text::time::now_as_text();
    writer.finish(&about).map(|()| about)
}

fn no_headings(file: &Path) -> Error {
    Error::input("no heading was found in this file").in_file(file.display()).with_help(WHAT_IS_READ)
}

fn unpack<T: DeserializeOwned>(run: &[(u32, &[u8])]) -> Result<Vec<T>> {
    let damaged = |cause| Error::input(format!("a temporary file was damaged: {cause}")).with_help("check the disk");
    run.iter().map(|(_, bytes)| postcard::from_bytes(bytes).map_err(damaged)).collect()
}

/// Gives the text of each label node to the headings that point to it.
fn join_labels(part: &Packed) -> Result<Packed> {
    let mut joined = Packed::default();
    for run in part.sorted().chunk_by(|a, b| a.0 == b.0) {
        for description in LabelNode::join(unpack(run)?) {
            joined.push(iri_hash(&description.iri), &description)?;
        }
    }
    Ok(joined)
}

fn pack_entries(part: &Packed, conventions: Conventions) -> Result<(EntryBlocks, IndexSummary)> {
    let (mut blocks, mut counts) = (EntryBlocks::new(), IndexSummary::default());
    for run in part.sorted().chunk_by(|a, b| a.0 == b.0) {
        let mut descriptions: Vec<Description> = unpack(run)?;
        descriptions.sort_by(|a, b| a.iri.cmp(&b.iri));
        descriptions.dedup_by(|later, earlier| earlier.absorb(later));
        for entry in descriptions.into_iter().filter_map(|description| description.into_entry(conventions)) {
            *if entry.is_deprecated { &mut counts.deprecated } else { &mut counts.headings } += 1;
            counts.variants += entry.labels().skip(1).count() as u64;
            counts.note_namespace(vocabulary::namespace(&entry.iri));
            blocks.push(run[0].0, &entry)?;
        }
    }
    blocks.close_block();
    Ok((blocks, counts))
}

impl IndexSummary {
    fn add(&mut self, other: Self) {
        self.headings += other.headings;
        self.variants += other.variants;
        self.deprecated += other.deprecated;
        other.namespaces.iter().for_each(|namespace| self.note_namespace(namespace));
    }

    fn note_namespace(&mut self, namespace: &str) {
        if self.namespaces.len() < MOST_NAMESPACES && !self.namespaces.contains(namespace) {
            self.namespaces.insert(namespace.to_owned());
        }
    }

    /// `LCSH`, or what the IRIs start with.
    pub fn vocabularies(&self) -> String {
        let title = |namespace| vocabulary::with_headings(namespace).map_or(namespace, |vocabulary| vocabulary.title);
        let titles: Vec<_> = self.namespaces.iter().map(String::as_str).map(title).collect();
        if titles.len() <= 3 {
            return titles.join(", ");
        }
        format!("{} and {}", titles[..3].join(", "), counted(titles.len() as u64 - 3, "other"))
    }
}
