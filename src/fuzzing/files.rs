//! The parsers that take a file or a folder. The first line of an input says which file the rest of it is.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::text::RECORD;
use crate::Migration;
use crate::catalog::Catalog;
use crate::error::{ErrorKind, Result};
use crate::fix::{self, Applier, NewFix};
use crate::observer::Silent;
use crate::platform::{self, Layout, Nodes, Platform};
use crate::record::Audience;
use crate::saved::{self, Replay};
use crate::verify::{self, Notes, Task};
use crate::workspace::{Selection, Workspace};

thread_local! {
    /// Of one record, `maps:1`. Nothing is ever committed to it.
    static WORKSPACE: TempDir = {
        let (source, folder) = (new_folder(), new_folder());
        write(source.path(), "maps_1.xml", RECORD.replace("<genre>", PRIVATE_NOTE_AND_GENRE).as_bytes());
        Migration::new().source(source.path()).mapping("dc").migrate(&folder).expect("the record is harvested");
        folder
    };
}

const PRIVATE_NOTE_AND_GENRE: &str =
    r#"<identifier type="pid">maps:1</identifier><note type="admin">Gift</note><genre>"#;

fn new_folder() -> TempDir {
    tempfile::tempdir().expect("there is room for a folder")
}

fn write(folder: &Path, name: &str, content: &[u8]) -> PathBuf {
    let path = folder.join(name);
    let parent = path.parent().expect("it lies in the folder");
    fs::create_dir_all(parent).and_then(|()| fs::write(&path, content)).expect("there is room for a file");
    path
}

fn open_workspace() -> Result<Workspace> {
    WORKSPACE.with(|folder| Workspace::open_to_write(folder.path(), &Silent))
}

/// Calls `read` on a folder and the one file in it. Returns whether that was taken.
fn with_file(bytes: &[u8], names: &[&str], read: &dyn Fn(&Path, &Path) -> Result<()>) -> bool {
    let named = |name: &'_ &'_ str| Some((name.to_string(), bytes.strip_prefix(name.as_bytes())?.strip_prefix(b"\n")?));
    let Some((name, content)) = names.iter().find_map(named) else { return false };
    let folder = new_folder();
    let outcome = read(folder.path(), &write(folder.path(), &name, content));
    outcome.inspect_err(|error| assert_ne!(error.kind(), ErrorKind::Internal, "{error}")).is_ok()
}

/// A sheet of any kind, through to its dry run.
pub fn sheet(bytes: &[u8]) -> bool {
    with_file(bytes, &["sheet.csv"], &|_, file| {
        let mut workspace = open_workspace()?;
        let fix = NewFix { name: "sheet.csv", makes_public: false, skips_unmatched: true, snapshot: None };
        let request = fix::read_file(&workspace, file, fix)?;
        Applier { fix, is_dry_run: true, tell: &mut |_| Ok(()) }.apply(request, &mut workspace).map(drop)
    })
}

/// It is only read, since a replay would ask the servers that it names.
pub fn saved(bytes: &[u8]) -> bool {
    with_file(bytes, &["modsgraph.toml", "fix.csv"], &|folder, file| match file.ends_with("fix.csv") {
        true => saved::read_fix(file, "dc", &open_workspace()?.rules.scheme).map(drop),
        false => Replay::read(folder, &[folder.to_owned()]).map(drop),
    })
}

/// A file of columns, through to the sheet.
pub fn platform(bytes: &[u8]) -> bool {
    let names = [
        "mappings/platforms/workbench.toml",
        "mappings/platforms/workbench-package.toml",
        "mappings/platforms/starter-site.toml",
        "mappings/platforms/bulkrax.toml",
    ];
    with_file(bytes, &names, &|folder, file| {
        let workspace = open_workspace()?.with_catalog(Some(Catalog::with_custom(folder)?));
        let platform = if file.ends_with("bulkrax.toml") { Platform::Bulkrax } else { Platform::Workbench };
        if file.ends_with("workbench-package.toml") {
            return Layout::for_package(&workspace, platform).map(drop);
        }
        platform::write_sheet(&workspace, &Selection::all(Audience::Public), platform, &mut std::io::sink()).map(drop)
    })
}

/// What `verify` reads of a package, and a sheet of nodes.
pub fn package(bytes: &[u8]) -> bool {
    let names = ["nodes.csv", "data/create.yml", "manifest-sha256.txt", "bag-info.txt", "files.csv"];
    with_file(bytes, &names, &|folder, file| {
        if file.ends_with("nodes.csv") {
            return Nodes::read(&[file.to_owned()], true).map(drop);
        } else if file.ends_with("create.yml") {
            let tasks = Task::read_all(folder)?;
            tasks.iter().for_each(|task| drop((task.file_columns(), task.values("title", "|é ; b|"))));
            return Ok(());
        }
        for name in ["bagit.txt", "manifest-sha256.txt"].into_iter().filter(|name| !file.ends_with(name)) {
            write(folder, name, b"00 bagit.txt");
        }
        verify::check_bag(folder, &Notes::of_package(folder)?, &Silent).map(drop)
    })
}

#[test]
fn each_target_takes_its_seeds_and_refuses_a_broken_file() {
    type Target = fn(&[u8]) -> bool;
    let targets: [(&str, Target, &[u8]); 4] = [
        ("sheet", sheet, b"sheet.csv\nfield,value,new_value\ngenre[,maps,plans"),
        ("saved", saved, b"modsgraph.toml\nformat = 99"),
        ("platform", platform, b"mappings/platforms/bulkrax.toml\nextends = 'workbench'"),
        ("package", package, b"nodes.csv\nid,node\nmaps:1,first"),
    ];
    for (name, target, broken) in targets {
        assert!(!target(broken), "{name}");
        for seed in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name)).unwrap() {
            let path = seed.unwrap().path();
            assert!(target(&fs::read(&path).unwrap()), "{}", path.display());
        }
    }
}
