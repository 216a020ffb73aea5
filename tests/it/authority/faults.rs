//! A bad line costs that line. A file that is cut off, or is no vocabulary, changes nothing.

use flate2::Compression;

use super::vocabularies::*;
use crate::support::desk::Desk;
use crate::support::generated::{files_below, gzip, zip};

fn pets() -> String {
    triples("own:1 skos:prefLabel \"Cats\"\nown:2 skos:prefLabel \"Dogs\"")
}

#[test]
fn bad_line_of_triples_costs_only_itself() {
    let desk = Desk::new();
    let lines = pets().replacen(
        '\n',
        &format!("\n<{OWN}3> <{SKOS}prefLabel> \"Hats .\n<//relative> <{SKOS}note> \"x\" .\n"),
        1,
    );
    add(&desk, "pets.nt", [&b"\xff\xfd\n"[..], lines.as_bytes()].concat())
        .exits(1)
        .says("pets.nt:3:")
        .says("left 3 bad lines out of \"pets\"");
    assert_eq!(listed(&desk), ["pets / 2 / 0 / 0 / 3"]);
}

#[test]
fn bad_line_of_json_costs_only_itself_even_if_it_is_the_first() {
    let desk = Desk::new();
    let [cats, dogs] = [heading("sh1", "Topic", "Cats"), heading("sh2", "Topic", "Dogs")].map(|own| own.line());
    add(&desk, "lc.jsonld", format!("{{\"@graph\": [\n{cats}{}\n42\n{dogs}", "[".repeat(9000)))
        .exits(1)
        .says("lc.jsonld:1:");
    assert_eq!(listed(&desk), ["lc / 2 / 0 / 0 / 3"]);
}

#[test]
fn bad_statement_of_turtle_costs_only_itself() {
    let desk = Desk::new();
    let turtle = format!("@prefix s: <{SKOS}> .\n<{OWN}0> x:prefLabel \"Hats\" .\n{}", pets());
    add(&desk, "pets.ttl", turtle).exits(1).says("pets.ttl:2:");
    assert_eq!(listed(&desk), ["pets / 2 / 0 / 0 / 1"]);
}

#[test]
fn download_that_is_cut_off_leaves_the_index_as_it_was() {
    let desk = Desk::new();
    add(&desk, "pets.nt", triples("own:9 skos:prefLabel \"Hats\"")).exits(0);
    let before = files_below(&desk.path("modsgraph-workspace"));
    let block = |id| {
        format!("# BEGIN /authorities/subjects/{id}\n{id} skos:prefLabel \"Cats\"\n# END /authorities/subjects/{id}")
    };
    let xml = format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{SKOS}">
        <s:Concept rdf:about="{OWN}1"><s:prefLabel>Cats</s:prefLabel></s:Concept></rdf:RDF>"#
    );
    for (file, whole, lost) in [
        ("pets.nt.gz", gzip(pets(), Compression::fast()), 20),
        ("pets.nt.gz", gzip(pets(), Compression::fast()), 4),
        ("pets.zip", zip(&[("pets.nt", pets().as_bytes())]), 30),
        ("pets.nt", pets().into_bytes(), 6),
        (
            "pets.nt",
            triples(&format!("{}\n{}", block("sh1"), block("sh2"))).into_bytes(),
            "# END /authorities/subjects/sh2\n".len(),
        ),
        ("pets.ttl", pets().into_bytes(), 6),
        ("pets.ttl", pets().into_bytes(), 2),
        ("pets.rdf", xml.clone().into_bytes(), "</rdf:RDF>".len()),
        ("pets.rdf", xml.into_bytes(), 16),
        ("pets.jsonld", download(&[heading("sh1", "Topic", "Cats"), heading("sh2", "Topic", "Dogs")]).into_bytes(), 9),
        ("pets.csv", format!("id,label\n{OWN}1,Cats\n{OWN}2,\"Dogs, Wild\"\n").into_bytes(), 5),
    ] {
        add(&desk, file, &whole[..whole.len() - lost]).exits(2).says(file).says("download it again");
        assert!(files_below(&desk.path("modsgraph-workspace")) == before, "{file}");
    }
}

#[test]
fn file_that_is_no_vocabulary_is_refused_with_what_to_do() {
    let desk = Desk::new();
    for (file, content, words) in [
        ("empty.nt", &b""[..], "no heading was found"),
        ("page.nt.gz", b"<!DOCTYPE html><html><body>Too many requests</body></html>", "this is a web page"),
        ("terms.csv", b"label\nCats\n", "no row has the headings `id` and `label`"),
        ("terms.nt.xz", b"\xfd7zXZ\0\0", "unpack it first"),
        ("terms.nt.bz2", b"BZh51AY&SY\0\0", "unpack it first"),
        ("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0", "give a download from"),
        ("marc.xml", b"<?xml version=\"1.0\"?><collection xmlns=\"http://www.loc.gov/MARC21/slim\"><record><leader>x</leader></record></collection>", "give a download from"),
    ] {
        add(&desk, file, content).exits(2).says(file).says(words);
    }
    desk.run(&["authority", "add", "absent.nt"]).exits(2).says("absent.nt");
    desk.run(&["authority", "add", "."]).exits(2).says("this is a folder");
    assert!(listed(&desk).is_empty());
}

#[test]
fn if_one_of_several_files_fails_none_is_added() {
    let desk = Desk::new();
    desk.write("good.nt", pets()).write("bad.nt", "").run(&["authority", "add", "good.nt", "bad.nt"]).exits(2);
    assert!(listed(&desk).is_empty());
}

#[cfg(unix)]
#[test]
fn kill_leaves_the_index_as_it_was_and_the_next_add_works() {
    use std::io::Write;
    use std::process::Stdio;

    let desk = with_topics(&["Cats"]);
    add(&desk, "pets.nt", pets()).exits(0);
    let mut command = desk.command(&["authority", "add", "/dev/stdin", "--name", "pets"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // Once more than a pipe holds has been taken, it is at work.
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(triples("own:7 skos:prefLabel \"Cats\"").repeat(20_000).as_bytes()).unwrap();
    assert_eq!(links(&desk), ["Cats /  / own:1 / medium"]);
    add(&desk, "other.nt", pets()).exits(2).says("another modsgraph command is adding an authority");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(links(&desk), ["Cats /  / own:1 / medium"]);

    desk.write("modsgraph-workspace/authorities/pets.draft", "what a later kill leaves");
    assert_eq!(listed(&desk), ["pets / 2 / 0 / 0 / 0"]);
    add(&desk, "pets.nt", triples("own:7 skos:prefLabel \"Cats\"")).exits(0);
    assert_eq!(links(&desk), ["Cats /  / own:7 / medium"]);
    assert!(!desk.path("modsgraph-workspace/authorities/pets.draft").exists());
}

#[cfg(unix)]
#[test]
fn full_disk_leaves_the_index_as_it_was() {
    let desk = Desk::new();
    add(&desk, "pets.nt", pets()).exits(0);
    desk.write(
        "pets.csv",
        (0..9000).fold("id,label\n".to_owned(), |rows, at| rows + &format!("{OWN}{at},Term {at}\n")),
    );
    crate::support::generated::run_after(&desk, "trap '' XFSZ && ulimit -f 80", &["authority", "add", "pets.csv"])
        .exits(2)
        .says("cannot write");
    assert_eq!(listed(&desk), ["pets / 2 / 0 / 0 / 0"]);
}
