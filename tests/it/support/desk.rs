//! Runs the real binary in a folder of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BASE: &str = "https://example.org/objects/";
pub const RESOURCE_TYPES: &str = "http://id.loc.gov/vocabulary/resourceTypes/";

pub type Row = BTreeMap<String, String>;
/// The codes of each id's `dcterms:type` triples, sorted and parted by spaces.
pub type Types = BTreeMap<String, String>;

/// A temporary working directory. The workspace is the default one within it.
pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary, shielded from the settings and proxies of whoever runs the tests.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_modsgraph"));
        for (name, _) in std::env::vars_os() {
            let upper = name.to_string_lossy().to_uppercase();
            if upper.starts_with("MODSGRAPH_") || upper.ends_with("_PROXY") {
                command.env_remove(name);
            }
        }
        // Clearing huge pages takes a quarter of the time of a short command.
        command.env("MIMALLOC_ALLOW_THP", "0");
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs a command that must exit with 0.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> Run {
        self.run(arguments).exits(0)
    }

    #[track_caller]
    pub fn report(&self, name: &str) -> Vec<Row> {
        self.ok(&["report", name, "--format", "csv"]).rows()
    }

    /// The types that `export` writes.
    #[track_caller]
    pub fn types(&self) -> Types {
        self.ok(&["export", "--format", "ntriples"]).types()
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let mut command = std::mem::replace(command, Command::new(""));
        let output = super::deadline::in_time(move || command.output().unwrap());
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{text:?} is not in:\n{}", self.stderr);
        self
    }

    /// Standard output as CSV.
    pub fn rows(&self) -> Vec<Row> {
        csv::Reader::from_reader(self.stdout.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    pub fn lines(&self) -> BTreeSet<String> {
        self.stdout.lines().map(str::to_owned).collect()
    }

    /// Standard output as N-Triples.
    pub fn types(&self) -> Types {
        let mut types = Types::new();
        for line in self.lines() {
            if let Some((subject, code)) =
                line.split_once(&format!("> <http://purl.org/dc/terms/type> <{RESOURCE_TYPES}"))
            {
                let codes = types.entry(subject[1..].trim_start_matches(BASE).to_owned()).or_default();
                *codes = format!("{codes} {}", code.trim_end_matches("> .")).trim().to_owned();
            }
        }
        types
    }
}

pub fn types(expected: &[(&str, &str)]) -> Types {
    expected.iter().map(|(id, codes)| ((*id).to_owned(), (*codes).to_owned())).collect()
}

pub fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

/// A MODS record around some elements.
pub fn mods(elements: &str) -> String {
    format!(r#"<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">{elements}</mods>"#)
}

/// A MODS record with one `typeOfResource`.
pub fn typed(value: &str) -> String {
    mods(&format!("<typeOfResource>{value}</typeOfResource>"))
}

/// The path of a file of the project.
pub fn project(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file among the real records, which only ignored tests may ask for.
pub fn real(name: &str) -> String {
    let path = format!("{}/{name}", std::env::var("MODSGRAPH_TEST_DATA").unwrap_or_else(|_| project("../shared/data")));
    assert!(Path::new(&path).exists(), "{path} is missing; MODSGRAPH_TEST_DATA names the folder of real records");
    path
}
