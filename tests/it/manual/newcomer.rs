//! What someone meets first: `init`, help, completions and the man page, on any platform.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::desk::{Desk, project};
use crate::support::generated::files_below;

const MAIN_JOB: [&str; 4] = ["migrate", "examples/repository", "--defaults", "mappings/defaults.toml"];

/// The commands that a help text lists.
fn commands_in(help: &str) -> Vec<String> {
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

fn top_commands(desk: &Desk) -> Vec<String> {
    let commands = commands_in(&desk.ok(&["--help"]).stdout);
    assert!(commands.len() >= 12, "{commands:?}");
    commands
}

#[test]
fn init_gives_an_empty_folder_all_that_the_main_job_needs() {
    let desk = Desk::new();
    desk.ok(&["init"]).says(&MAIN_JOB.join(" "));
    desk.ok(&MAIN_JOB);
    assert_eq!(desk.types()["roth:100"], "img");
}

#[test]
fn init_writes_the_projects_own_samples_mappings_and_queries() {
    let desk = Desk::new();
    desk.ok(&["init", "new/trial"]);
    for folder in ["examples/repository", "mappings", "queries"] {
        assert!(
            files_below(&desk.path("new/trial").join(folder)) == files_below(Path::new(&project(folder))),
            "{folder}"
        );
    }
}

#[test]
fn init_never_writes_over_an_edited_file() {
    let desk = Desk::new();
    desk.ok(&["init"]);
    desk.write("mappings/defaults.toml", "mine = \"text\"\n").run(&["init"]).says("defaults.toml");
    assert_eq!(desk.read("mappings/defaults.toml"), "mine = \"text\"\n");
}

#[test]
fn a_copy_that_init_wrote_can_be_edited_and_used_without_a_rebuild() {
    let desk = Desk::new();
    desk.ok(&["init"]);
    desk.write("mappings/types.toml", desk.read("mappings/types.toml").replace("dcterms:type", "edm:hasType"));
    desk.write("queries/reports/types.rq", "# One row.\nSELECT ('mine' AS ?whose) {}\n");
    desk.ok(&["--custom", ".", "migrate", "examples/repository"]);
    assert!(desk.ok(&["export"]).stdout.contains("edm:hasType"));
    assert_eq!(desk.report("types")[0]["whose"], "mine");
}

#[test]
fn every_help_has_an_example_of_its_own_command() {
    let desk = Desk::new();
    let mut pending = vec![Vec::new()];
    while let Some(path) = pending.pop() {
        let words: Vec<_> = path.iter().map(String::as_str).collect();
        let help = desk.ok(&[&words[..], &["--help"]].concat()).stdout;
        let examples = help.split_once("\nExample").unwrap_or_else(|| panic!("no example in:\n{help}")).1;
        assert!(examples.contains(&format!("modsgraph {}", path.join(" "))), "{help}");
        pending.extend(commands_in(&help).into_iter().map(|name| [path.clone(), vec![name]].concat()));
    }
}

#[test]
fn the_lists_of_commands_and_reports_say_which_general_names_are_about_resource_types() {
    let desk = Desk::new();
    let help = Vec::from_iter(desk.ok(&["--help"]).stdout.split_whitespace()).join(" ");
    for words in ["check Check the records' resource types", "`coverage` and `suggestions` are about resource types"] {
        assert!(help.contains(words), "{help}");
    }
    let reports = desk.ok(&["report", "--format", "csv"]).rows();
    for name in ["coverage", "suggestions"] {
        assert!(reports.iter().any(|row| row["report"] == name && row["shows"].contains("resource type")), "{name}");
    }
}

#[test]
fn a_command_that_needs_a_workspace_says_how_to_make_one_and_makes_none() {
    let desk = Desk::new();
    let commands: [&[&str]; 7] = [
        &["export"],
        &["report", "types"],
        &["query", "ASK {}"],
        &["check"],
        &["explain", "a"],
        &["fix", "list"],
        &["migrate"],
    ];
    for arguments in commands {
        desk.run(arguments).exits(2).says("migrate");
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 0, "{arguments:?}");
    }
}

#[test]
fn completions_know_every_command_in_every_shell() {
    let desk = Desk::new();
    let commands = top_commands(&desk);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = desk.ok(&["completions", shell]).stdout;
        assert!(commands.iter().all(|command| script.contains(command)) && script.contains("base-iri"), "{shell}");
    }
}

#[test]
fn the_man_page_describes_every_command_with_its_flags() {
    let desk = Desk::new();
    let page = desk.ok(&["man"]).stdout.replace("\\-", "-");
    assert!(page.to_lowercase().contains(".th modsgraph 1"), "{page:.300}");
    for word in top_commands(&desk).iter().map(String::as_str).chain(["--base-iri", "--dry-run", "--workspace"]) {
        assert!(page.contains(word), "{word}");
    }
}

fn is_allowed_on_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap().trim_end().to_uppercase();
    let is_port = stem
        .strip_prefix("COM")
        .or(stem.strip_prefix("LPT"))
        .is_some_and(|rest| matches!(rest.as_bytes(), [b'0'..=b'9']));
    let is_device = is_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str());
    !is_device && !name.ends_with(['.', ' ']) && !name.contains(|c: char| c < ' ' || r#"<>:"\|?*"#.contains(c))
}

#[test]
fn no_file_of_the_project_has_a_name_that_windows_forbids() {
    assert!(!["roth:100.xml", "aux.rq", "Com1", "notes."].into_iter().any(is_allowed_on_windows));
    let mut pending = vec![Path::new(&project("")).to_owned()];
    while let Some(folder) = pending.pop() {
        let mut in_any_case = BTreeSet::new();
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let (name, path) = (entry.file_name().into_string().unwrap(), entry.path());
            assert!(is_allowed_on_windows(&name) && in_any_case.insert(name.to_lowercase()), "{}", path.display());
            let is_generated =
                [".git", "target", "corpus", "artifacts"].contains(&name.as_str()) || path.join("pyvenv.cfg").exists();
            if path.is_dir() && !is_generated {
                pending.push(path);
            }
        }
    }
}
