//! Other people's OAI-PMH server, TLS, harvests, exports and stores.

use std::collections::BTreeSet;
use std::fs;
use std::process::{Child, Command, Stdio};

use crate::support::desk::{Desk, project, real, typed, types};
use crate::support::islandora::{Object, ids, layout, listed};

/// `oai-repo`, serving the folder `records`.
struct OaiRepo {
    process: Child,
    address: String,
}

impl OaiRepo {
    fn start(desk: &Desk, certificate_and_key: &[&str]) -> Self {
        let mut command = Command::new("python3");
        command.args([&project("tests/python/oai_server.py"), "records"]).args(certificate_and_key);
        let mut process = command.current_dir(desk.path("")).stdout(Stdio::piped()).spawn().unwrap();
        let port = crate::support::deadline::Lines::of(process.stdout.take().unwrap()).next();
        let scheme = if certificate_and_key.is_empty() { "http" } else { "https" };
        Self { process, address: format!("{scheme}://127.0.0.1:{port}/oai2") }
    }
}

impl Drop for OaiRepo {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

#[test]
#[ignore = "needs real records and oai-repo"]
fn two_thousand_records_from_oai_repo_give_the_same_triples_as_their_files() {
    let desk = Desk::new();
    for (collection, count) in [("mpabaker", 200), ("roth", 900), ("vanvactor", 400), ("volvoices", 500)] {
        let mut paths: Vec<_> =
            fs::read_dir(real(&format!("utk/{collection}"))).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for path in &paths[..count] {
            let name = crate::support::islandora::spelled(path.file_name().unwrap().to_str().unwrap());
            desk.write(&format!("records/{name}"), fs::read(path).unwrap());
        }
    }
    desk.write("defaults.toml", "roth = 'still image'");
    let server = OaiRepo::start(&desk, &[]);
    let expected = fs::read_to_string(real("utk-expected-types.nt")).unwrap();
    let expected: BTreeSet<_> = expected.lines().collect();
    for mapping in ["types", "utk"] {
        let flags = ["--defaults", "defaults.toml", "--mapping", mapping, "-w", mapping];
        desk.ok(&[&["migrate", "--oai", &server.address], &flags[..]].concat()).says("2,000");
        let harvested = desk.ok(&["export", "--format", "ntriples", "-w", mapping]);
        let from_files = desk.ok(&[&["convert", "records", "--format", "ntriples"], &flags[..]].concat()).lines();
        // The server has put each record in a set, of which a loose file knows nothing.
        let (memberships, others): (BTreeSet<_>, BTreeSet<_>) = harvested
            .lines()
            .into_iter()
            .partition(|line| line.contains("#memberOf> <https://example.org/objects/sets:"));
        assert_eq!(others.symmetric_difference(&from_files).next(), None);
        assert_eq!(memberships.len(), if mapping == "types" { 0 } else { 2_000 });
        assert!(harvested.types().len() >= 2_000 - 179);
        assert!(mapping != "types" || from_files.iter().all(|line| expected.contains(line.as_str())));

        desk.ok(&["migrate", "--oai", &server.address, "-w", mapping]);
        assert!(desk.ok(&["export", "--format", "ntriples", "-w", mapping]).stdout == harvested.stdout);
    }
}

// Other systems take their root certificates from a store of their own.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs openssl and oai-repo"]
fn https_needs_a_certificate_that_is_trusted_and_made_for_the_host() {
    let desk = Desk::new();
    desk.write("records/maps_1.xml", typed("text"));
    let certify = |name: &str, flags: &str| {
        let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc";
        let arguments = format!("req -x509 {key} -days 2 -subj /CN={name} -keyout {name}.key -out {name}.pem {flags}");
        crate::support::desk::Run::of(
            Command::new("openssl").args(arguments.split_whitespace()).current_dir(desk.path("")),
        )
        .exits(0);
    };
    certify("root", "");
    certify("stranger", "");
    let signed = "-CA root.pem -CAkey root.key -addext basicConstraints=CA:FALSE -addext subjectAltName";
    certify("own", &format!("{signed}=IP:127.0.0.1"));
    certify("other", &format!("{signed}=DNS:library.example.org"));
    let harvest = |name: &str, root: &str| {
        let server = OaiRepo::start(&desk, &[&format!("{name}.pem"), &format!("{name}.key")]);
        let mut command = desk.command(&["convert", "--oai", &server.address, "--format", "ntriples"]);
        crate::support::desk::Run::of(command.env("SSL_CERT_FILE", root))
    };
    assert_eq!(harvest("own", "root.pem").exits(0).types(), types(&[("maps:1", "txt")]));
    harvest("own", "stranger.pem").exits(2).says("SSL_CERT_FILE");
    harvest("other", "root.pem").exits(2).says("certificate");
}

#[test]
#[ignore = "needs real records"]
fn saved_harvests_of_four_institutions() {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("oai")]);
    let found = desk.types();
    assert_eq!(found.iter().filter(|(id, codes)| id.starts_with("fsu:") && codes.contains("txt")).count(), 46);
    assert_eq!(found["volvoices:3778"], "img");
    assert_eq!(found["oai:repox.ist.utl.pt:bklynsheetmusic_collection:oai:dcmny.org:bklynsheetmusic_55"], "img txt");
    assert_eq!(ids(&desk, "missing-type").iter().filter(|id| id.starts_with("arn")).count(), 10);
    let coverage = listed(&desk, "coverage", &["collection", "records"]);
    assert!(coverage.contains(&"fsu:nap01 / 45".to_owned()), "{coverage:?}");
    assert!(listed(&desk, "skipped", &["file"]).concat().ends_with("ListSets.xml"));
}

#[test]
#[ignore = "needs real records"]
fn foxml_with_inline_managed_and_no_mods() {
    let desk = Desk::new();
    let run = desk.run(&["migrate", &real("foxml")]).exits(1).says("only points at archden:463+MODS+MODS.3");
    assert!(!run.stderr.contains("archivist1"));
    assert_eq!(ids(&desk, "rejected"), ["archden:463"]);
    assert_eq!(ids(&desk, "no-mods"), ["example:1"]);
    assert_eq!(listed(&desk, "orphans", &["id", "parent"]), ["upei:batch1-1309 / upei:batch1-1308"]);
}

#[test]
#[ignore = "needs real records"]
fn objects_of_real_stores_are_found_and_mods_within_another_datastream_is_not_theirs() {
    let uw_madison = ["1711.dl:Access-policy-open-access-UW-Madison-all", "1711.dl:CModelAudioStream"];
    for (store, objects) in [
        ("akubra/example", &["example:1"][..]),
        ("akubra/uw-madison", &uw_madison),
        ("legacy-store/out-of-order", &["example:1"]),
        ("legacy-store/nlw", &["llgc-id:1591190"]),
    ] {
        let desk = Desk::new();
        desk.write("maps_1.xml", typed("text")).ok(&["migrate", "maps_1.xml", &real(store)]);
        assert_eq!(ids(&desk, "no-mods"), objects);
        // Only the last has a type in its Dublin Core.
        let typed = desk.ok(&["export", "--format", "ntriples", "--include-restricted"]).types();
        assert_eq!(typed.len(), 1 + usize::from(store.ends_with("nlw")));
    }
}

#[test]
#[ignore = "needs real records"]
fn policy_from_islandoras_editor_restricts_unless_it_lets_anonymous_in() {
    let policy = fs::read_to_string(real("policy/bass_10900_POLICY.xml")).unwrap();
    let open = policy.replace(">administrator<", ">anonymous user<");
    let desk = Desk::new();
    layout::write(
        &desk,
        "export",
        &layout::crud(&[Object::text("a:1").policy(&policy), Object::text("a:2").policy(&open)]),
    );
    desk.ok(&["migrate", "export"]);
    assert_eq!(listed(&desk, "restricted", &["id", "reason"]), ["a:1 / view-restricted by POLICY"]);
}
