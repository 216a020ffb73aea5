//! The commands of the README and the guide are run, and must print what the pages show.
//!
//! In a `console` block, a line after `$ ` is a command and the lines below it are its output: standard output, then
//! standard error. A line of `…` stands for any lines. `$ cat FILE` shows a file; if there is none, the reader is
//! to write it, and so does this test. Other programs are not run.

use std::fs;
use std::path::Path;

use crate::support::desk::{Desk, project};

const WAYS_TO_CALL: [&str; 2] = ["modsgraph ", "cargo run --release -- "];

struct Step {
    command: String,
    shown: Vec<String>,
}

fn steps(page: &str) -> Vec<Step> {
    let (mut steps, mut in_console) = (Vec::<Step>::new(), false);
    for line in fs::read_to_string(project(page)).unwrap().replace("\\\n", "").lines() {
        match line.strip_prefix("$ ") {
            _ if line.starts_with("```") => in_console = line == "```console",
            _ if !in_console => {}
            Some(command) => steps.push(Step { command: command.to_owned(), shown: Vec::new() }),
            None => steps.last_mut().expect("a console block starts with a command").shown.push(line.to_owned()),
        }
    }
    steps
}

/// Splits as a shell does, as far as quotes and comments go.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, ' ') => words.push(String::new()),
            (None, '#') if words.last().is_some_and(String::is_empty) => break,
            (None, '|' | '>' | '<' | '$' | '*') => panic!("this needs a shell: {command}"),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// A line without what differs between runs and platforms: times, dates, padding and the path separator.
fn steady(line: &str) -> String {
    let words: Vec<_> = line.split_whitespace().collect();
    let is_clock = |word: &str| {
        word.starts_with("20") && word.as_bytes().get(4) == Some(&b'-')
            || word.len() >= 5 && word.as_bytes()[2] == b':' && word.as_bytes()[0].is_ascii_digit()
    };
    let is_duration =
        |at: usize| words.get(at + 1).is_some_and(|unit| unit.trim_end_matches([')', '.', ',', ':']) == "s");
    let kept = words.iter().enumerate().map(|(at, word)| if is_clock(word) || is_duration(at) { "TIME" } else { word });
    kept.collect::<Vec<_>>().join(" ").replace('\\', "/")
}

fn fits(shown: &[String], printed: &[String]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line == "…" => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

/// Returns how many commands were run.
fn follow(page: &str, desk: &Desk) -> usize {
    let mut count = 0;
    for Step { command, shown } in steps(page) {
        let printed = if let Some(file) = command.strip_prefix("cat ") {
            if !desk.path(file).exists() {
                desk.write(file, shown.join("\n") + "\n");
            }
            desk.read(file)
        } else if let Some(arguments) = WAYS_TO_CALL.iter().find_map(|way| command.strip_prefix(way)) {
            let words = words(arguments);
            let run = desk.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
            // Only a command whose output is shown may report a fault.
            assert!(run.code == Some(0) || !shown.is_empty() && run.code == Some(1), "{page}: {command}\n{run:?}");
            count += 1;
            run.stdout + &run.stderr
        } else {
            continue;
        };
        let steadied = |text: &str| text.lines().map(steady).filter(|line| !line.is_empty()).collect::<Vec<_>>();
        assert!(
            shown.is_empty() || fits(&steadied(&shown.join("\n")), &steadied(&printed)),
            "{page}: `{command}` prints:\n{printed}"
        );
    }
    count
}

#[test]
fn the_readme_shows_what_its_commands_print_in_a_fresh_clone() {
    let desk = Desk::new();
    for folder in ["examples", "mappings", "queries"] {
        for (path, content) in crate::support::generated::files_below(Path::new(&project(folder))) {
            desk.write(&format!("{folder}/{}", path.display()), content);
        }
    }
    assert!(follow("README.md", &desk) >= 1);
}

#[test]
fn the_guide_shows_what_its_commands_print_in_an_empty_folder() {
    assert!(follow("docs/guide.md", &Desk::new()) >= 10);
}

#[test]
fn the_page_on_a_local_field_shows_what_its_commands_print() {
    assert!(follow("docs/local-field.md", &Desk::new()) >= 7);
}

#[test]
fn the_pages_on_mappings_and_platforms_show_what_their_commands_print() {
    assert!(follow("docs/mappings.md", &Desk::new()) >= 8);
    assert!(follow("docs/platforms.md", &Desk::new()) >= 4);
    assert!(follow("docs/packages.md", &Desk::new()) >= 4);
}

#[test]
fn the_pages_on_guidelines_and_fixing_show_what_their_commands_print() {
    assert!(follow("docs/guidelines.md", &Desk::new()) >= 6);
    assert!(follow("docs/fixing.md", &Desk::new()) >= 7);
}

#[test]
fn the_pages_on_editing_queries_and_saving_show_what_their_commands_print() {
    for page in ["docs/editing.md", "docs/sparql-fixes.md", "docs/saving.md"] {
        assert!(follow(page, &Desk::new()) >= 4);
    }
}

#[test]
fn the_page_on_reports_shows_what_its_commands_print() {
    assert_eq!(follow("docs/reports.md", &Desk::new()), 3);
}

#[test]
fn the_page_on_the_workspace_shows_what_its_commands_print() {
    assert!(follow("docs/workspace.md", &Desk::new()) >= 5);
}

#[test]
fn the_page_on_authorities_shows_what_its_commands_print() {
    assert!(follow("docs/authorities.md", &Desk::new()) >= 3);
}
