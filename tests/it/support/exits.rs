//! Every way out of a workspace. The lists are read from the program, so that a new exit cannot be missed.

use std::io::{Cursor, Read};

use super::browser::Site;
use super::desk::{Desk, column, project};
use super::generated::files_below;
use super::scripted_server::{Reply, Server};

/// What these write is the librarian's own, or holds no record.
const OWN_COMMANDS: [&str; 14] = [
    "status",
    "remove",
    "crosswalk",
    "explain",
    "fix",
    "save",
    "replay",
    "authority",
    "init",
    "completions",
    "man",
    "help",
    "convert",
    "verify",
];
const OWN_ROUTES: [&str; 24] = [
    "/readiness",
    "/replace",
    "/fix",
    "/exclude",
    "/give-rights",
    "/replace-values",
    "/apply-query",
    "/",
    "/records",
    "/record",
    "/suggestions",
    "/fields",
    "/values",
    "/value",
    "/value-suggestions",
    "/authorities",
    "/edit-value",
    "/accept-values",
    "/reject-value",
    "/fixes",
    "/accept",
    "/undo",
    "/reports",
    "/style.css",
];
const EVERYTHING: &str = "CONSTRUCT { ?s ?p ?o } { { ?s ?p ?o } UNION { GRAPH mg:audit { ?s ?p ?o } } }";
const RECORDS: &str = "CONSTRUCT WHERE { ?s ?p ?o }";

/// The name of an exit, and all that came out of it.
pub type Output = (String, String);

fn commands(desk: &Desk) -> Vec<String> {
    let help = desk.ok(&["--help"]).stdout;
    let lines = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    lines.filter(|line| !line.starts_with("   ")).map(|line| line.split_whitespace().next().unwrap().into()).collect()
}

/// What a flag takes, by the refusal of a value that it does not.
pub fn values_of(desk: &Desk, command: &str, flag: &str) -> Vec<String> {
    let refusal = desk.run(&[command, flag, "?"]).exits(2).stderr;
    let list = refusal.split_once("[possible values: ").unwrap().1.split_once(']').unwrap().0;
    list.split(',').map(|value| value.trim().to_owned()).collect()
}

fn routes() -> Vec<String> {
    let source = std::fs::read_to_string(project("src/web/mod.rs")).unwrap();
    let routes = source.lines().filter_map(|line| line.trim().strip_prefix('"')?.split_once("\" => ("));
    routes.map(|(path, _)| path.to_owned()).collect()
}

/// Names and contents.
fn all_below(desk: &Desk, folder: &str) -> String {
    let files = files_below(&desk.path(folder));
    std::fs::remove_dir_all(desk.path(folder)).unwrap();
    files.iter().map(|(name, content)| format!("{}\n{}\n", name.display(), String::from_utf8_lossy(content))).collect()
}

fn all_in_zip(bytes: Vec<u8>) -> String {
    let (mut archive, mut all) = (zip::ZipArchive::new(Cursor::new(bytes)).unwrap(), String::new());
    for at in 0..archive.len() {
        archive.by_index(at).unwrap().read_to_string(&mut all).unwrap();
    }
    all
}

fn is_passed_on(report: &str) -> bool {
    std::fs::read_to_string(project(&format!("queries/reports/{report}.rq"))).unwrap().contains("#+ audience: public")
}

fn escaped(query: &str) -> String {
    url::form_urlencoded::byte_serialize(query.as_bytes()).collect()
}

/// Runs each exit of the desk's workspace but `convert`, which has none. `flags` choose the audience.
pub fn of_workspace(desk: &Desk, flags: &[&str]) -> Vec<Output> {
    let mut outputs = Vec::new();
    let mut run = |arguments: &[&str], result: &dyn Fn(String) -> String| {
        let run = desk.run(&[arguments, flags].concat());
        assert!(matches!(run.code, Some(0 | 1)), "{arguments:?}: {}", run.stderr);
        outputs.push((arguments.join(" "), result(run.stdout)));
    };
    let reports = desk.ok(&["report", "--format", "csv"]).rows();
    let (reports, mut served) = (column(&reports, "report"), Vec::new());
    for command in commands(desk).iter().map(String::as_str).filter(|command| !OWN_COMMANDS.contains(command)) {
        match command {
            "export" => {
                for format in values_of(desk, "export", "--format").iter().filter(|format| *format != "mods") {
                    run(&["export", "--format", format], &|text| text);
                }
                run(&["export", "--format", "mods", "-o", "exit"], &|_| all_below(desk, "exit"));
                let zipped = |_| all_in_zip(std::fs::read(desk.path("exit.zip")).unwrap());
                run(&["export", "--format", "mods", "-o", "exit.zip"], &zipped);
            }
            // It exports as `export` does.
            "migrate" => run(&["migrate", "--format", "ntriples"], &|text| text),
            "package" => {
                for target in values_of(desk, "package", "--for") {
                    run(&["package", "exit", "--for", &target, "--datastream", "*"], &|_| all_below(desk, "exit"));
                }
            }
            "report" => {
                run(&["report", "--format", "html"], &|text| text);
                for report in &reports {
                    run(&["report", report, "--format", if is_passed_on(report) { "csv" } else { "html" }], &|text| {
                        text
                    });
                }
            }
            "check" => run(&["check", "--format", "html"], &|text| text),
            "query" => {
                run(&["query", EVERYTHING, "--format", "ntriples"], &|text| text);
                run(&["query", "SELECT * { ?s ?p ?o }", "--format", "html"], &|text| text);
            }
            "publish" => {
                let store = Server::start(|request| {
                    Reply::new(if request.path() == "/store" && request.method != "GET" { 204 } else { 404 }, "")
                });
                let sent = |_| {
                    store.requests().iter().map(|request| String::from_utf8_lossy(&request.body).into_owned()).collect()
                };
                run(&["publish", &store.url("/store?default"), "--audit", "--retries", "0"], &sent);
            }
            "serve" => served = if flags.is_empty() { of_site(desk, &reports) } else { Vec::new() },
            new => panic!("say here whether what `{new}` writes is passed on"),
        }
    }
    [outputs, served].concat()
}

fn of_site(desk: &Desk, reports: &[&str]) -> Vec<Output> {
    let (site, mut addresses) = (Site::of(desk), Vec::new());
    for route in routes().iter().filter(|route| !OWN_ROUTES.contains(&route.as_str())) {
        match route.as_str() {
            "/sparql" => {
                addresses.extend([EVERYTHING, RECORDS].map(|query| format!("/sparql?query={}", escaped(query))))
            }
            "/query" => addresses.push(format!("/query?format=csv&query={}", escaped(RECORDS))),
            new => panic!("say here whether what {new} answers is passed on"),
        }
    }
    let passed_on = reports.iter().filter(|report| is_passed_on(report));
    addresses.extend(passed_on.map(|report| format!("/reports/{report}?format=csv")));
    assert!(addresses.len() > 3, "{addresses:?}");
    addresses.into_iter().map(|address| (address.clone(), site.page(&address))).collect()
}

/// `arguments` name the sources and the mapping.
pub fn of_conversion(desk: &Desk, arguments: &[&str]) -> Vec<Output> {
    let convert = |format: String| {
        let output = desk.ok(&[&["convert", "--format", &format], arguments].concat()).stdout;
        (format!("convert --format {format}"), output)
    };
    values_of(desk, "convert", "--format").into_iter().map(convert).collect()
}

/// Fails if an exit has the word, in any case.
#[track_caller]
pub fn assert_none_has(outputs: &[Output], word: &str) {
    for (exit, output) in outputs {
        let output = output.to_lowercase();
        let line = output.lines().find(|line| line.contains(word));
        assert!(line.is_none(), "{exit} gives {}", line.unwrap());
    }
}
