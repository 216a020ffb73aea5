//! All that a check must remember. It is in a temporary database, so that memory does not grow with the package.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rusqlite::types::FromSql;
use rusqlite::{Connection, OptionalExtension, Params};

use super::difference::{Difference, UNCHECKED};
use super::tasks::each_row;
use crate::disk::cannot;
use crate::error::{Error, Result};
use crate::package::{ACCOUNT, DECLARATION, MANIFEST, stays_within};
use crate::table::sheet::unguard_formula;

pub const COLUMNS: [&str; 6] = ["id", "node", "field", "expected", "found", "problem"];

const TABLES: &str = "
    PRAGMA journal_mode = OFF; PRAGMA cache_size = -16384; BEGIN;
    CREATE TABLE difference (id TEXT, node TEXT, field TEXT, expected TEXT, found TEXT, problem TEXT);
    -- What the manifests list, with what files.csv says of it.
    CREATE TABLE file (path TEXT PRIMARY KEY, sha256 TEXT NOT NULL, id TEXT, size INTEGER);
    -- The rows whose nodes were found.
    CREATE TABLE object (id TEXT PRIMARY KEY, node INTEGER);
    -- The objects that get a further parent by hand.
    CREATE TABLE by_hand (id TEXT PRIMARY KEY);
    CREATE TABLE site_term (number INTEGER PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE linked_term (vocabulary TEXT, key TEXT, name TEXT, iris TEXT, is_seen INTEGER, PRIMARY KEY (vocabulary, key));";

pub struct Notes(Mutex<Connection>);

impl Notes {
    /// Begins with what the package says of its files.
    pub fn of_package(folder: &Path) -> Result<Self> {
        if !folder.join(DECLARATION).is_file() {
            let help = "name the folder that has bagit.txt; if `modsgraph package` was stopped, run it again";
            return Err(Error::input(format!("{} is not a finished package", folder.display())).with_help(help));
        }
        let notes = Self(Mutex::new(Connection::open("")?));
        notes.connection().execute_batch(TABLES)?;
        notes.read_manifest(folder, MANIFEST)?;
        if folder.join(ACCOUNT).is_file() {
            each_row(&folder.join(ACCOUNT), &mut |row| {
                let (id, size) = (unguard_formula(row.cell("id")), row.cell("size").parse::<i64>().ok());
                notes
                    .execute("UPDATE file SET id = ?, size = ? WHERE path = ?", (id, size, row.cell("path")))
                    .map(|()| true)
            })?;
        }
        Ok(notes)
    }

    pub(super) fn read_manifest(&self, folder: &Path, name: &str) -> Result<()> {
        let manifest = folder.join(name);
        let file = File::open(&manifest).map_err(cannot("read", &manifest))?;
        for (number, line) in (1..).zip(BufReader::new(file).split(b'\n')) {
            let line = line.map_err(cannot("read", &manifest))?;
            let line = String::from_utf8_lossy(&line);
            match line.trim().split_once([' ', '\t']).map(|(digest, path)| (digest.to_lowercase(), path.trim())) {
                Some((digest, path)) if stays_within(path) => {
                    self.execute("INSERT OR REPLACE INTO file (path, sha256) VALUES (?, ?)", (path, digest))?;
                }
                None if line.trim().is_empty() => {}
                _ => {
                    let problem = format!("line {number} is no digest with a path within the package");
                    self.add("", None, &Difference::new(name, "", &line, problem))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn connection(&self) -> MutexGuard<'_, Connection> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn execute(&self, sql: &str, arguments: impl Params) -> Result<()> {
        self.connection().prepare_cached(sql)?.execute(arguments).map(drop).map_err(Error::from)
    }

    /// The first cell of the first row.
    pub(super) fn value<T: FromSql>(&self, query: &str, arguments: impl Params) -> Result<Option<T>> {
        Ok(self.connection().prepare_cached(query)?.query_row(arguments, |row| row.get(0)).optional()?.flatten())
    }

    pub(super) fn count(&self, query: &str, arguments: impl Params) -> Result<u64> {
        Ok(self.value::<i64>(query, arguments)?.unwrap_or_default().unsigned_abs())
    }

    pub(super) fn add(&self, id: &str, node: Option<u64>, difference: &Difference) -> Result<()> {
        let (Difference { field, expected, found, problem }, node) = (difference, node.map(|node| node.to_string()));
        self.execute(
            "INSERT INTO difference VALUES (?, ?, ?, ?, ?, ?)",
            (id, node.unwrap_or_default(), field, expected, found, problem),
        )
    }

    /// How many rows say that something differs, and how many that it could not be checked.
    pub fn totals(&self) -> Result<(u64, u64)> {
        let unchecked = self.count("SELECT count(*) FROM difference WHERE instr(problem, ?) = 1", [UNCHECKED])?;
        Ok((self.count("SELECT count(*) FROM difference", [])? - unchecked, unchecked))
    }

    /// With the cells of [`COLUMNS`], in the order in which they were found.
    pub fn each_difference(&self, visit: &mut dyn FnMut([String; 6]) -> Result<()>) -> Result<()> {
        let connection = self.connection();
        let mut select = connection.prepare("SELECT * FROM difference ORDER BY rowid")?;
        let rows = select.query_map([], |row| <(_, _, _, _, _, _)>::try_from(row))?;
        rows.into_iter().try_for_each(|cells| visit(cells?.into()))
    }
}
