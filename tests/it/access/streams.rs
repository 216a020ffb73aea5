//! `convert` cannot take a record back, and still streams where it can.

use std::io::Write;
use std::process::Stdio;

use crate::support::deadline::{Lines, output_of};
use crate::support::desk::{Desk, Run, mods, typed, types};
use crate::support::islandora::{Object, layout, staff_only};

fn with_pid(number: usize) -> String {
    mods(&format!("<identifier type='pid'>t:{number}</identifier><typeOfResource>text</typeOfResource>"))
}

fn convert_piped(stream: &str) -> Run {
    let desk = Desk::new();
    let mut command = desk.write("stream", stream).command(&["convert", "-", "--format", "ntriples"]);
    Run::of(command.stdin(std::fs::File::open(desk.path("stream")).unwrap()))
}

fn inactive(pid: &str) -> String {
    layout::foxml(&Object::text(pid).state("Inactive").without_mods(), |_, xml| layout::inline(xml))
}

#[test]
fn convert_writes_nothing_that_a_later_input_restricts() {
    // More than any buffer holds comes between the two.
    let record = |number| (format!("a/t_{number}_MODS.xml"), typed("text").into_bytes());
    let mut files = Vec::from_iter((1..3000).map(record));
    let inactive = layout::archive_export(&[Object::text("t:1").state("Inactive").without_mods()]);
    files.extend([("z/t.xml".to_owned(), inactive[0].1.clone()), ("z/t_2_POLICY.xml".to_owned(), staff_only().into())]);
    let desk = Desk::new();
    layout::write(&desk, "in", &files);
    desk.write("all.tgz", layout::tar_gz(&files));
    for source in ["in", "all.tgz", "-"] {
        let mut command = desk.command(&["convert", source, "--format", "ntriples"]);
        command.stdin(std::fs::File::open(desk.path("all.tgz")).unwrap());
        let written = Run::of(&mut command).exits(0).says("2 restricted records").types();
        assert!(written.len() == 2997 && !written.contains_key("t:1") && !written.contains_key("t:2"), "{source}");
    }
}

#[test]
fn a_pipe_waits_if_more_than_mods_comes_near_its_start() {
    let (start, rest) = ((1..900).map(with_pid).collect::<String>(), (900..3000).map(with_pid).collect::<String>());
    let written = convert_piped(&[start, inactive("t:1"), rest, inactive("t:2000")].concat()).exits(0).types();
    assert!(written.len() == 2997 && !written.contains_key("t:1") && !written.contains_key("t:2000"));

    let deletion = "<record><header status='deleted'><identifier>oai:site:t_1</identifier></header></record>";
    let run = convert_piped(&[&with_pid(1), &with_pid(2), deletion].concat()).exits(0);
    assert_eq!(run.types(), types(&[("t:2", "txt")]));
}

#[test]
fn a_long_pipe_of_mods_that_ends_in_a_restriction_fails() {
    convert_piped(&((1..2000).map(with_pid).collect::<String>() + &inactive("t:1"))).exits(2).says("do not pass");
}

#[test]
fn a_pipe_of_mods_gives_triples_before_it_ends() {
    let desk = Desk::new();
    let mut command = desk.command(&["convert", "-", "--format", "ntriples"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, lines) = (child.stdin.take().unwrap(), Lines::of(child.stdout.take().unwrap()));
    input.write_all((1..10_000).map(with_pid).collect::<String>().as_bytes()).unwrap();
    assert!(lines.next().contains("/t:1>"));
    drop(input);
    assert!(output_of(child).status.success());
}

/// Files that give more triples than are ever held in memory. The first of them is broken.
fn with_long_output() -> Desk {
    let (desk, note) = (Desk::new(), format!("<note>{}</note></mods>", "tide ".repeat(20_000)));
    for number in 1..=100 {
        desk.write(&format!("in/a/{number}.xml"), with_pid(number).replace("</mods>", &note));
    }
    desk.write("in/a/0.xml", mods("<note>"));
    desk
}

#[test]
fn a_long_output_is_the_same_in_a_file_and_a_pipe_and_tells_of_each_fault_once() {
    let desk = with_long_output();
    for records in [100, 99] {
        let piped = desk.run(&["convert", "in", "--mapping", "full", "--format", "ntriples"]).exits(1);
        let filed = desk.run(&["convert", "in", "--mapping", "full", "-o", "out.nt"]).exits(1);
        assert!(piped.types().len() == records && piped.stdout == desk.read("out.nt"));
        // With nowhere to hold it, the files are looked through first, as they are for a longer output still.
        let mut command = desk.command(&["convert", "in", "--mapping", "full", "--format", "ntriples"]);
        assert!(Run::of(command.env("TMPDIR", desk.path("absent"))).exits(1).stdout == piped.stdout);
        assert_eq!([piped, filed].map(|run| run.stderr.matches("in/a/0.xml").count()), [1, 1]);
        desk.write("in/z.xml", inactive("t:1"));
    }
}
