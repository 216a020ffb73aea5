//! The file of one authority. It is written once, in the order of its keys, and after that only read.
//!
//! SQLite holds three tables of blocks, since a row for each heading would take several times as long to write:
//!
//! - `entries`: the entries in the order of their IRIs' hashes, each block under the last hash in it;
//! - `keys`: pairs of a key's hash and an IRI's hash, in the same way;
//! - `words`: for each block of entries a Bloom filter of its words, so that a search opens few of them.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, OpenFlags, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::sorter::{Packed, hash};
use super::{Entry, key};
use crate::error::{Error, ErrorKind, FREE_SPACE, Result};

/// Any change to the tables, the entries or the keys needs a new number.
const FORMAT: i32 = 1;
const ENTRIES_A_BLOCK: usize = 16;
const KEYS_A_BLOCK: usize = 120;
const FILTER_BYTES: usize = 128;
/// A search finds longer words by their start.
pub const WORD_START: usize = 5;

/// What an index says of itself.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct IndexSummary {
    pub files: Vec<String>,
    /// The folder in which those paths were given. Release 0.2 did not note it.
    #[serde(default)]
    pub given_in: String,
    pub added: String,
    pub headings: u64,
    pub variants: u64,
    pub deprecated: u64,
    pub bad_lines: u64,
    /// What the IRIs of its vocabularies start with.
    pub namespaces: BTreeSet<String>,
}

#[derive(Clone, Copy)]
pub enum Key<'a> {
    /// The words of any label.
    Whole(&'a str),
    /// The words of an authorised form with something left off.
    Shortened(&'a str),
}

impl Key<'_> {
    fn hash(self) -> u32 {
        match self {
            Self::Whole(words) => hash(words, 1),
            Self::Shortened(words) => hash(words, 2),
        }
    }
}

pub fn iri_hash(iri: &str) -> u32 {
    hash(iri, 0)
}

/// The bits that a word sets in a filter.
fn bits(word: &str) -> [usize; 3] {
    let word = key::singular(word);
    let characters = |word: &str| word.char_indices().nth(WORD_START).map_or(word.len(), |(end, _)| end);
    let length = if word.is_ascii() { word.len().min(WORD_START) } else { characters(word) };
    let hash = xxhash_rust::xxh3::xxh3_64(&word.as_bytes()[..length]);
    [0, 16, 32].map(|shift| (hash >> shift) as usize % (FILTER_BYTES * 8))
}

/// Rows of one table, ready to be written.
type Blocks = Vec<(u32, Vec<u8>)>;

pub fn key_blocks(part: &Packed) -> Blocks {
    let pair = |key: u32, iri: &[u8; 4]| u64::from(key) << 32 | u64::from(u32::from_le_bytes(*iri));
    let mut pairs: Vec<_> = part.items().filter_map(|(key, iri)| Some(pair(key, iri.first_chunk()?))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let (mut blocks, mut block) = (Vec::new(), Vec::new());
    let mut runs = pairs.chunk_by(|a, b| a >> 32 == b >> 32).peekable();
    while let Some(run) = runs.next() {
        run.iter().for_each(|pair| block.extend_from_slice(&pair.to_le_bytes()));
        if block.len() >= KEYS_A_BLOCK * 8 || runs.peek().is_none() {
            blocks.push(((run[0] >> 32) as u32, std::mem::replace(&mut block, Vec::with_capacity(1024))));
        }
    }
    blocks
}

/// Packs entries into blocks. They must come in the order of their hashes.
pub struct EntryBlocks {
    /// To be sorted, and then given to [`key_blocks`].
    pub keys: Packed,
    blocks: Blocks,
    filters: Vec<u8>,
    open: Packed,
    filter: [u8; FILTER_BYTES],
    count: usize,
    last: u32,
}

impl EntryBlocks {
    pub fn new() -> Self {
        let (keys, blocks, filters, open) = Default::default();
        Self { keys, blocks, filters, open, filter: [0; FILTER_BYTES], count: 0, last: 0 }
    }

    pub fn push(&mut self, iri_hash: u32, entry: &Entry) -> Result<()> {
        if self.count >= ENTRIES_A_BLOCK && iri_hash != self.last {
            self.close_block();
        }
        (self.count, self.last) = (self.count + 1, iri_hash);
        let mut add_key = |key: Key<'_>| self.keys.push_bytes(key.hash(), &iri_hash.to_le_bytes());
        for (position, label) in entry.labels().enumerate() {
            let words = key::words(label);
            add_key(Key::Whole(&words));
            if position == 0 && !entry.is_deprecated {
                let bare = key::bare(label, &words);
                let shortened = [Some(&*bare).filter(|bare| *bare != words), key::while_living(label, &words)];
                shortened.into_iter().flatten().map(Key::Shortened).for_each(&mut add_key);
            }
            for word in words.split_ascii_whitespace() {
                bits(word).into_iter().for_each(|bit| self.filter[bit / 8] |= 1 << (bit % 8));
            }
        }
        self.open.push(iri_hash, entry)
    }

    pub fn close_block(&mut self) {
        if self.count > 0 {
            self.blocks.push((self.last, lz4_flex::compress_prepend_size(&self.open.0)));
            self.filters.extend(self.last.to_le_bytes().iter().chain(&self.filter));
            (self.count, self.filter) = (0, [0; FILTER_BYTES]);
            self.open.0.clear();
        }
    }
}

/// An index that is being written. Nobody reads it, so it needs no journal.
pub struct Writer {
    connection: Connection,
    path: PathBuf,
}

fn unwritable(path: &Path, error: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display())).with_help(FREE_SPACE)
}

impl Writer {
    pub fn create(path: &Path) -> Result<Self> {
        let tables = format!(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = FULL; PRAGMA page_size = 4096; BEGIN;
            PRAGMA user_version = {FORMAT};
            CREATE TABLE about (json TEXT NOT NULL);
            CREATE TABLE entries (last INTEGER PRIMARY KEY, block BLOB NOT NULL);
            CREATE TABLE keys (last INTEGER PRIMARY KEY, block BLOB NOT NULL);
            CREATE TABLE words (last INTEGER PRIMARY KEY, block BLOB NOT NULL);"
        );
        let connection = Connection::open(path).map_err(|error| unwritable(path, error))?;
        connection.execute_batch(&tables).map_err(|error| unwritable(path, error))?;
        Ok(Self { connection, path: path.to_owned() })
    }

    fn insert(&self, table: &str, rows: &[(u32, Vec<u8>)]) -> Result<()> {
        let failed = |error| unwritable(&self.path, error);
        let mut insert =
            self.connection.prepare_cached(&format!("INSERT INTO {table} VALUES (?, ?)")).map_err(failed)?;
        rows.iter().try_for_each(|(last, block)| insert.execute((last, block)).map(drop)).map_err(failed)
    }

    pub fn write_entries(&self, entries: EntryBlocks) -> Result<()> {
        if entries.blocks.is_empty() {
            return Ok(());
        }
        self.insert("entries", &entries.blocks)?;
        self.insert("words", &[(entries.last, entries.filters)])
    }

    pub fn write_keys(&self, blocks: Blocks) -> Result<()> {
        self.insert("keys", &blocks)
    }

    pub fn finish(self, about: &IndexSummary) -> Result<()> {
        let json = serde_json::to_string(about).map_err(|error| unwritable(&self.path, error))?;
        let written = self.connection.execute("INSERT INTO about VALUES (?)", [json]);
        written.and_then(|_| self.connection.execute_batch("COMMIT")).map_err(|error| unwritable(&self.path, error))
    }
}

pub struct Index {
    pub name: String,
    pub about: IndexSummary,
    connection: Connection,
}

fn unreadable(name: &str, cause: impl Display) -> Error {
    Error::new(ErrorKind::Workspace, format!("the index of the authority \"{name}\" cannot be read: {cause}"))
        .with_help(format!(
            "make it again with `modsgraph authority add FILE --name {name}`, or `modsgraph authority remove {name}`"
        ))
}

impl Index {
    pub fn open(path: &Path) -> Result<Self> {
        let name = name_of(path);
        let open = || -> Result<_, Box<dyn std::error::Error>> {
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
            let connection = Connection::open_with_flags(path, flags)?;
            // One transaction for all, or each look-up would lock the file anew.
            connection.execute_batch("BEGIN")?;
            if connection.pragma_query_value(None, "user_version", |row| row.get::<_, i32>(0))? != FORMAT {
                return Err("it is damaged, or another version of modsgraph made it".into());
            }
            let json: String = connection.query_row("SELECT json FROM about", [], |row| row.get(0))?;
            Ok((serde_json::from_str(&json)?, connection))
        };
        let (about, connection) = open().map_err(|cause| unreadable(&name, cause))?;
        Ok(Self { name, about, connection })
    }

    fn block(&self, query: &str, hash: u32) -> Result<Option<Vec<u8>>> {
        let block = self.connection.prepare_cached(query).and_then(|mut rows| rows.query_row([hash], |row| row.get(0)));
        block.optional().map_err(|cause| unreadable(&self.name, cause))
    }

    /// Reads the block that would hold `hash`, and adds the entries whose hashes are wanted.
    fn read(&self, hash: u32, is_wanted: impl Fn(u32) -> bool, entries: &mut Vec<Entry>) -> Result<()> {
        let block = self.block("SELECT block FROM entries WHERE last >= ? ORDER BY last LIMIT 1", hash)?;
        let Some(block) = block else { return Ok(()) };
        let block = lz4_flex::decompress_size_prepended(&block).map_err(|cause| unreadable(&self.name, cause))?;
        for (_, bytes) in Packed(block).items().filter(|(other, _)| is_wanted(*other)) {
            let entry = postcard::from_bytes(bytes).map_err(|cause| unreadable(&self.name, cause))?;
            entries.push(Entry { authority: self.name.clone(), ..entry });
        }
        Ok(())
    }

    pub fn entry(&self, iri: &str) -> Result<Option<Entry>> {
        let (hash, mut entries) = (iri_hash(iri), Vec::new());
        self.read(hash, |other| other == hash, &mut entries)?;
        Ok(entries.into_iter().find(|entry| entry.iri == iri))
    }

    /// Adds at most `most` entries that may have this key, and says whether there are more. A few only share a hash.
    pub fn under(&self, key: Key<'_>, most: usize, entries: &mut Vec<Entry>) -> Result<bool> {
        let hash = key.hash();
        let block = self.block("SELECT block FROM keys WHERE last >= ? ORDER BY last LIMIT 1", hash)?;
        let pairs = block.as_deref().unwrap_or_default().as_chunks().0.iter().map(|pair| u64::from_le_bytes(*pair));
        let mut iris = pairs.filter(|pair| (pair >> 32) as u32 == hash).map(|pair| pair as u32);
        iris.by_ref().take(most).try_for_each(|iri| self.read(iri, |other| other == iri, entries))?;
        Ok(iris.next().is_some())
    }

    /// Shows `visit` the entries that may have all these words, until it returns false.
    pub fn scan(&self, words: &[&str], mut visit: impl FnMut(Entry) -> bool) -> Result<()> {
        let bits: Vec<_> = words.iter().copied().flat_map(bits).collect();
        let failed = |cause| unreadable(&self.name, cause);
        let mut query = self.connection.prepare_cached("SELECT block FROM words").map_err(failed)?;
        for filters in query.query_map([], |row| row.get::<_, Vec<u8>>(0)).map_err(failed)? {
            let filters = filters.map_err(failed)?;
            for (last, filter) in filters.chunks_exact(4 + FILTER_BYTES).filter_map(<[u8]>::split_first_chunk) {
                let mut entries = Vec::new();
                if bits.iter().all(|bit| filter[bit / 8] & 1 << (bit % 8) != 0) {
                    self.read(u32::from_le_bytes(*last), |_| true, &mut entries)?;
                }
                if !entries.into_iter().all(&mut visit) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

pub(super) fn name_of(index: &Path) -> String {
    index.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
