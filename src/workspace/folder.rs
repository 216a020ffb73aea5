//! The workspace's folder and its SQLite file: making, opening and locking them.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, OpenFlags};

use super::database::{busy, damaged, trouble};
use crate::disk;
use crate::error::{Error, Result};

pub(super) const FILE: &str = "workspace.sqlite";
const LOCK: &str = "workspace.lock";
const DRAFTS: &str = "workspace.new.drafts";
const FORMAT: i32 = 3;

/// "MODS"
const APPLICATION: i32 = 0x4d4f_4453;

/// Long enough to outwait a fix made in the browser, but not a harvest.
const LOCK_TIMEOUT: Duration = Duration::from_secs(3);

/// The right to write. Where the file system has no locks, SQLite's own still keep writers apart.
pub fn lock(folder: &Path) -> Result<disk::Lock> {
    let start = Instant::now();
    loop {
        match disk::Lock::take(&folder.join(LOCK))? {
            Some(lock) => return Ok(lock),
            None if start.elapsed() < LOCK_TIMEOUT => std::thread::sleep(Duration::from_millis(20)),
            None => return Err(busy().in_file(folder.display())),
        }
    }
}

pub fn exists(folder: &Path) -> bool {
    folder.join(FILE).exists()
}

pub fn expect_workspace(folder: &Path) -> Result<()> {
    let help = match folder.join(DRAFTS).exists() {
        _ if exists(folder) => return Ok(()),
        true => "its first `migrate` is still running, or was stopped; wait for it to end, or run it again",
        false => "make one with `modsgraph migrate SOURCE`, or name yours with --workspace",
    };
    Err(trouble(format!("there is no workspace at {}", folder.display()), help).about(folder.display(), None))
}

/// Locks a folder that is absent or empty, to make a workspace in it.
pub fn lock_new(folder: &Path) -> Result<disk::Lock> {
    let is_harmless = |name: &str| {
        [LOCK, crate::authority::FOLDER, ".DS_Store", ".gitkeep", "lost+found"].contains(&name)
            || name.starts_with("workspace.new")
    };
    let entries = || fs::read_dir(folder).into_iter().flatten().flatten();
    let is_foreign = folder.is_file() || entries().any(|entry| !is_harmless(&entry.file_name().to_string_lossy()));
    if is_foreign && !exists(folder) {
        let message = format!("{} is not a workspace, and not empty", folder.display());
        return Err(trouble(message, "name a new or empty folder with --workspace").about(folder.display(), None));
    }
    fs::create_dir_all(folder).map_err(|error| Error::io("make a workspace at", folder, error))?;
    lock(folder)
}

/// A new database under another name, so a file with the real name and no tables can only be a damaged one. Nobody else
/// reads it yet, so it needs no log, and each page is written once.
pub(super) fn draft(folder: &Path, lock: &disk::Lock) -> Result<(disk::Drafts, Connection)> {
    let drafts = disk::Drafts::new(folder.join(DRAFTS), lock)?;
    let connection = Connection::open(drafts.path(FILE))?;
    connection.execute_batch("PRAGMA synchronous = OFF")?;
    make_tables(&connection)?;
    connection.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA foreign_keys = ON;")?;
    Ok((drafts, connection))
}

/// Syncs what was committed to a draft, and gives it the real name.
pub(super) fn admit(folder: &Path, drafts: disk::Drafts, connection: Connection) -> Result<()> {
    connection.close().map_err(|(_, error)| error)?;
    // Where the file system has no locks, another command may have been quicker.
    if exists(folder) {
        return Err(busy().in_file(folder.display()));
    }
    drafts.admit(&drafts.path(FILE), &folder.join(FILE))?;
    drafts.finish()
}

/// A database that SQLite removes when it is closed, however that happens.
pub fn temporary() -> Result<Connection> {
    let connection = Connection::open("")?;
    make_tables(&connection)?;
    connection.execute_batch("PRAGMA foreign_keys = ON; PRAGMA cache_size = -16384; BEGIN;")?;
    Ok(connection)
}

fn make_tables(connection: &Connection) -> Result<()> {
    connection.execute_batch(&format!(
        "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; BEGIN; PRAGMA application_id = {APPLICATION}; PRAGMA user_version = 1; {} COMMIT;",
        include_str!("format-1.sql")
    ))?;
    upgrade(connection)
}

/// Removes a workspace that this run made and kept nothing in. A folder with anything else in it stays.
pub fn discard(folder: &Path) {
    for name in [FILE, LOCK] {
        fs::remove_file(folder.join(name)).ok();
    }
    fs::remove_dir(folder).ok();
}

/// All at once or not at all.
fn upgrade(connection: &Connection) -> Result<()> {
    connection.execute_batch("BEGIN IMMEDIATE")?;
    // Another command may have done it while this one waited.
    let format = connection.pragma_query_value(None, "user_version", |row| row.get::<_, i32>(0))?;
    if format < 2 {
        super::upgrade::to_format_2(connection)?;
    }
    if format < 3 {
        super::upgrade::to_format_3(connection)?;
    }
    Ok(connection.execute_batch(&format!("PRAGMA user_version = {FORMAT}; COMMIT;"))?)
}

pub fn connect(folder: &Path) -> Result<Connection> {
    expect_workspace(folder)?;
    let connect = || {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(folder.join(FILE), flags)?;
        connection.busy_timeout(LOCK_TIMEOUT * 3)?;
        let number = |pragma| connection.pragma_query_value(None, pragma, |row| row.get::<_, i32>(0));
        match (number("application_id")?, number("user_version")?) {
            (APPLICATION, FORMAT) => {}
            (APPLICATION, 1..FORMAT) => upgrade(&connection)?,
            (APPLICATION, newer) if newer > FORMAT => {
                let message = format!(
                    "the workspace has format {newer}, from a newer modsgraph; version {} reads format {FORMAT}",
                    env!("CARGO_PKG_VERSION")
                );
                return Err(trouble(message, "upgrade modsgraph"));
            }
            _ => return Err(damaged(format!("{FILE} is empty, or not one of ours"))),
        }
        // With a write-ahead log, readers see the last good state while a harvest runs.
        connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON;")?;
        Ok(connection)
    };
    connect().map_err(|error: Error| error.in_file(folder.display()))
}
