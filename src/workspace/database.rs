//! How values are kept in SQLite, and what its failures mean.

use std::cell::RefCell;

use lz4_flex::block::{CompressTable, compress_into_with_table, get_maximum_output_size};
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode, OptionalExtension, Params, Row};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, ErrorKind, FREE_SPACE, Result};
use crate::machine::limits;

pub(super) fn trouble(message: impl std::fmt::Display, help: &str) -> Error {
    Error::new(ErrorKind::Workspace, message).with_help(help)
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    trouble(
        format!("the workspace is damaged ({cause}); nothing in it was changed"),
        "restore it from a backup, or migrate the sources into a new one with --workspace and apply your fix files again",
    )
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let failure = match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => {
                trouble(format!("cannot write the workspace: {error}; the disk may be full"), FREE_SPACE)
            }
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => busy(),
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                trouble(format!("cannot open the workspace: {error}"), "its folder must be writable, even for reading")
            }
            _ => damaged(&error),
        };
        failure.caused_by(error)
    }
}

pub(super) fn busy() -> Error {
    let help = "wait for it to end; reports and exports work meanwhile";
    trouble("another modsgraph command is writing to the workspace", help)
}

pub fn setting<T: DeserializeOwned>(connection: &Connection, name: &str) -> Result<Option<T>> {
    let json: Option<String> = value(connection, "SELECT value FROM setting WHERE name = ?", [name]).optional()?;
    json.map(|json| from_json(&json)).transpose()
}

pub fn set(connection: &Connection, name: &str, value: &impl Serialize) -> Result<()> {
    execute(connection, "INSERT OR REPLACE INTO setting VALUES (?, ?)", (name, to_json(value)))
}

pub fn execute(connection: &Connection, sql: &str, arguments: impl Params) -> Result<()> {
    Ok(connection.prepare_cached(sql)?.execute(arguments).map(drop)?)
}

/// The first column of the first row.
pub fn value<T: FromSql>(connection: &Connection, query: &str, arguments: impl Params) -> rusqlite::Result<T> {
    connection.prepare_cached(query)?.query_row(arguments, |row| row.get(0))
}

/// The first column of every row.
pub fn column<T: FromSql>(connection: &Connection, query: &str, arguments: impl Params) -> Result<Vec<T>> {
    Ok(connection.prepare_cached(query)?.query_map(arguments, |row| row.get(0))?.collect::<Result<_, _>>()?)
}

pub fn texts(connection: &Connection, query: &str, arguments: impl Params) -> Result<Vec<String>> {
    column(connection, query, arguments)
}

/// Every row, as a tuple.
pub fn rows<T, C: FromIterator<T>>(connection: &Connection, query: &str, arguments: impl Params) -> Result<C>
where
    T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>,
{
    Ok(connection.prepare_cached(query)?.query_map(arguments, |row| row.try_into())?.collect::<Result<_, _>>()?)
}

pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(damaged)
}

/// Our own types have string keys and no failing serialisers.
pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub fn decompress(stored: &[u8]) -> Result<String> {
    let (length, block) = lz4_flex::block::uncompressed_size(stored).map_err(damaged)?;
    // Decoding to UTF-8 can triple a record.
    let bytes = lz4_flex::decompress(block, length.min(3 * limits::RECORD_BYTES)).map_err(damaged)?;
    String::from_utf8(bytes).map_err(damaged)
}

/// A record's XML as it is stored.
pub fn compress(xml: &str) -> Result<Vec<u8>> {
    thread_local!(static BUFFERS: RefCell<(CompressTable, Vec<u8>)> = RefCell::default());
    BUFFERS.with_borrow_mut(|(table, block)| {
        block.resize(block.len().max(get_maximum_output_size(xml.len())), 0);
        let length = compress_into_with_table(xml.as_bytes(), block, table).map_err(Error::internal)?;
        Ok([&(xml.len() as u32).to_le_bytes(), &block[..length]].concat())
    })
}
