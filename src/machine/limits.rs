//! Bounds on what an input may cost. `docs/limits.md` lists them for users.

const MB: usize = 1024 * 1024;

/// One record, with its OAI or METS wrapper.
pub const RECORD_BYTES: usize = 32 * MB;
pub const RECORD_ELEMENTS: usize = 1_000_000;
pub const RECORD_TRIPLES: usize = 100_000;
pub const NESTING: usize = 256;
/// Nodes within nodes, such as related items.
pub const NODE_NESTING: usize = 16;
pub const ATTRIBUTES: usize = 256;
/// Text that a DOCTYPE's entities may add to one record.
pub const ENTITY_BYTES: usize = MB;
pub const ENTITY_NESTING: usize = 16;
/// How many times its own size an archive may expand to, once past the allowance.
pub const EXPANSION_RATIO: u64 = 500;
pub const EXPANSION_ALLOWANCE: u64 = 64 * MB as u64;
pub const ARCHIVE_NESTING: usize = 4;
/// One HTTP reply after decompression, or one zip file that cannot be read from disk.
pub const IN_MEMORY_BYTES: usize = 128 * MB;
pub const RECORDS_A_PAGE: usize = 200_000;
/// In the MODS datastream of one Fedora object.
pub const RECORDS_AN_OBJECT: usize = 1000;
pub const DATASTREAMS: usize = 100_000;
/// Collections or parents of one record.
pub const RELATIONS: usize = 1000;
/// A defaults file, fix sheet, mapping or query.
pub const USER_FILE_BYTES: usize = 256 * MB;
/// The regular expression of one rule, and how long it may make a value.
pub const PATTERN_BYTES: usize = 10_000;
pub const REPLACED_BYTES: usize = MB;
/// The answer of a SPARQL server to one query, which is read as it comes.
pub const RESULTS_BYTES: u64 = 2048 * MB as u64;
/// Operators and groups in one query, and patterns in one join.
pub const QUERY_OPERATORS: usize = 1000;
/// The stack on which a query within these limits is safe to run.
pub const QUERY_STACK_BYTES: usize = 64 * MB;
/// The body or address of one request to `serve`.
pub const REQUEST_BYTES: usize = 2 * MB;
/// What a query in `serve` may take beside its store, and how many of them run at a time.
pub const QUERY_BYTES: usize = 1024 * MB;
pub const QUERIES_AT_ONCE: usize = 4;
/// Brackets within brackets in a query.
pub const EXPRESSION_NESTING: usize = 64;

/// `start` ends in a verb: "the record is".
pub fn exceeded(start: &str, limit: usize) -> String {
    format!("{start} larger than the limit of {}", megabytes(limit))
}

pub fn megabytes(bytes: usize) -> String {
    format!("{} MB", bytes / MB)
}
