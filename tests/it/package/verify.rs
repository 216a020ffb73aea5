//! `modsgraph verify`

use serde_json::json;

use super::*;
use crate::support::drupal::{Drupal, LOGIN};
use crate::support::islandora::staff_only;
use crate::support::scripted_server::{Reply, Server};

const FOG: &str = "http://id.loc.gov/authorities/subjects/sh85049000";

/// A package in `out`, and a site that has taken it in.
fn delivered() -> (Desk, Drupal) {
    let book = format!(
        r#"<titleInfo><title>=Tides | “surf”</title></titleInfo><typeOfResource>text</typeOfResource>{}{}
        <name type="personal"><namePart>Müller, Ada</namePart><role><roleTerm>author</roleTerm></role></name>
        <subject><cartographics><coordinates>44.620, -65.76</coordinates></cartographics></subject>
        <note>One</note><note>Two &lt; three</note>"#,
        topic("Fog", FOG),
        topic("War: 1914", "")
    );
    let mut objects = vec![
        Object::collection("lab:all"),
        described("lab:book", &book).model("islandora:bookCModel").within("lab:all"),
        described("lab:closed", &topic("Fog", FOG)).policy(&staff_only()).within("lab:all"),
    ];
    let page = |number: u32| Object::page(&format!("lab:{number}"), "lab:book", &number.to_string());
    objects.extend((1..=12).map(|number| page(number).file("OBJ", TIFF).file("OCR", "words")));
    let (desk, mut site) = (stored(&objects), Drupal::default());
    package(&desk, "workbench", &["--include-restricted"]).exits(0);
    site.take_in(&desk.path("out"), |_| true);
    (desk, site)
}

fn serve(site: &Drupal) -> Server {
    let site = site.clone();
    Server::start(move |request| site.reply(request))
}

fn verify_as(desk: &Desk, server: &Server, password: &str, flags: &[&str]) -> Run {
    let arguments =
        ["verify", "out", "--site", &server.url("/"), "--user", "admin", "--format", "csv", "--retries", "1"];
    Run::of(desk.command(&[&arguments, flags].concat()).env("MODSGRAPH_PASSWORD", password))
}

fn verify(desk: &Desk, server: &Server, flags: &[&str]) -> Run {
    verify_as(desk, server, LOGIN.split_once(':').unwrap().1, flags)
}

fn lines(run: &Run) -> Vec<String> {
    run.rows().iter().map(|row| ["id", "field", "problem"].map(|name| row[name].as_str()).join(" / ")).collect()
}

#[test]
fn a_faithful_site_passes_whatever_it_has_added_itself() {
    let (desk, mut site) = delivered();
    site.terms.iter_mut().for_each(|term| term.name = term.name.to_uppercase());
    site.derive("lab:1", "101-Service File.jpg");
    site.aliases.insert("/islandora/book".into(), 102);
    let (server, before) = (serve(&site), files_below(&desk.path("out")));
    for flags in [&[][..], &["--checksums"]] {
        let run = verify(&desk, &server, flags)
            .exits(0)
            .says("Found 15 of 15 nodes")
            .says("26 files")
            .says("All has arrived");
        assert_eq!(run.stdout, "id,node,field,expected,found,problem\n");
    }
    let requests = server.requests();
    assert!(requests[0].path().ends_with("/version") && requests.iter().all(|request| request.method == "GET"));
    assert_eq!(
        requests.iter().filter(|request| request.path().starts_with("/taxonomy/term/")).count(),
        2 * (site.terms.len() - 1)
    );
    assert!(requests.iter().any(|request| request.path().contains("lab_closed_OBJ") && request.login().is_none()));
    assert!(files_below(&desk.path("out")) == before);
}

#[test]
fn each_planted_fault_is_found_and_nothing_else() {
    type Fault = fn(&mut Drupal);
    let faults: [(Fault, &[&str]); 16] = [
        (|site| drop(site.nodes.remove(&site.rows["lab:12"])), &["lab:12 / node / the node is missing"]),
        (
            |site| drop(site.node("lab:book")["field_note"].as_array_mut().unwrap().pop()),
            &["lab:book / field_note / the value is missing"],
        ),
        (
            |site| site.node("lab:3")["title"][0]["value"] = json!("title of lab:3"),
            &["lab:3 / title / the value differs"],
        ),
        (
            |site| site.node("lab:3")["field_note"] = json!([{"value": "More"}]),
            &["lab:3 / field_note / the package has no such value"],
        ),
        (
            |site| site.terms[0].iris.clear(),
            &["lab:book / field_subject / the term \"Fog\" lacks this link, in every node that has it"],
        ),
        (
            |site| site.terms.iter_mut().for_each(|term| term.name = term.name.replace('ü', "u")),
            &["lab:book / field_linked_agent / the site merged it with another term"],
        ),
        (
            |site| site.node("lab:book")["field_linked_agent"][0]["rel_type"] = json!("relators:ctb"),
            &["lab:book / field_linked_agent / the value differs"],
        ),
        (
            |site| site.node("lab:12")["field_member_of"][0]["target_id"] = json!(101),
            &["lab:12 / field_member_of / the parent differs"],
        ),
        (
            |site| site.node("lab:closed")["field_member_of"] = json!([]),
            &["lab:closed / field_member_of / the link to its parent is missing"],
        ),
        (
            |site| site.node("lab:11")["field_weight"][0]["value"] = json!(2),
            &["lab:11 / field_weight / the order differs"],
        ),
        (
            |site| site.media.retain(|media| media.name != "lab_2_OCR.txt"),
            &["lab:2 / extracted_text_1 / the file is missing"],
        ),
        (
            |site| site.media_named("lab_2_OCR.txt").content = Some(vec![]),
            &["lab:2 / extracted_text_1 / the size of files/lab_2_OCR.txt differs"],
        ),
        (
            |site| site.media_named("lab_2_OBJ.tif").usage = 1,
            &["lab:2 / file / the use of files/lab_2_OBJ.tif differs"],
        ),
        (
            |site| site.media_named("lab_2_OBJ.tif").is_published = false,
            &["lab:2 / file / the media of files/lab_2_OBJ.tif is unpublished"],
        ),
        (
            |site| site.derive("lab:closed", "small.jpg"),
            &["lab:closed / access / small.jpg, a file of a closed node, is open to anonymous visitors"],
        ),
        (
            |site| site.node("lab:closed")["status"][0]["value"] = json!(true),
            &[
                "lab:closed / published / the node is published, and should not be",
                "lab:closed / access / the closed node is open to anonymous visitors",
            ],
        ),
    ];
    let (desk, faithful) = delivered();
    for (plant, expected) in faults {
        let mut site = faithful.clone();
        plant(&mut site);
        assert_eq!(lines(&verify(&desk, &serve(&site), &[]).exits(1)), expected);
    }
}

#[test]
fn a_changed_byte_shows_in_the_checksum_and_an_error_is_no_checksum() {
    let (desk, mut site) = delivered();
    site.media_named("lab_2_OBJ.tif").content.as_mut().unwrap()[9] ^= 1;
    verify(&desk, &serve(&site), &[]).exits(0);
    site.media_named("lab_3_OBJ.tif").content = None;
    let run = verify(&desk, &serve(&site), &["--checksums"]).exits(1);
    let expected = [
        "lab:2 / file / the checksum of files/lab_2_OBJ.tif differs",
        "lab:3 / file / could not be checked: No file found with that UUID.",
    ];
    assert_eq!(lines(&run), expected);
    assert_eq!([&run.rows()[0]["expected"], &run.rows()[0]["node"]], [&sha256(TIFF), &site.rows["lab:2"].to_string()]);
}

#[test]
fn what_a_list_of_ten_may_hide_is_neither_missing_nor_fine() {
    let (desk, mut site) = delivered();
    (0..9).for_each(|_| ["lab:2", "lab:closed"].into_iter().for_each(|id| site.derive(id, "small.jpg")));
    site.media.iter_mut().filter(|media| media.name == "small.jpg").for_each(|media| media.is_published = false);
    site.media.reverse();
    let found = lines(&verify(&desk, &serve(&site), &[]).exits(1).says("0 differences"));
    assert_eq!(found.len(), 2);
    assert!(
        found[0].starts_with("lab:2 / file / could not be checked")
            && found[1].starts_with("lab:closed / access / could not be checked")
    );
}

#[test]
fn a_wrong_password_is_tried_once_and_no_login_leaves_the_closed_unchecked() {
    let (desk, site) = delivered();
    let server = serve(&site);
    let run = verify_as(&desk, &server, "guess", &[]).exits(2).says("refuses the login");
    assert!(server.requests().len() == 1 && !run.stderr.contains("guess"));
    let run = desk.run(&["verify", "out", "--site", &server.url(""), "--format", "csv"]).exits(1).says("0 differences");
    assert!(
        lines(&run).contains(&"lab:closed / node / could not be checked: it needs a login; give --user".to_owned())
    );
    server.play(|_| Reply::ok("<html>Welcome</html>"));
    verify(&desk, &server, &[]).exits(2).says("does not answer as an Islandora site");
}

#[test]
fn the_password_goes_to_no_other_host_and_a_login_page_is_no_open_file() {
    let (desk, site) = delivered();
    let (elsewhere, mut has_failed) = (Server::start(|_| Reply::new(404, "")), false);
    let address = elsewhere.url("/node");
    let server = Server::start(move |request| match request.path() {
        "/islandora/object/lab:5" => Reply::redirect(302, &address),
        "/islandora/object/lab:6" if !std::mem::replace(&mut has_failed, true) => Reply::new(503, ""),
        "/islandora/object/lab:7" => Reply::new(500, "Oops"),
        "/user/login" => Reply::ok("<form>").header("Content-Type", "text/html"),
        path if path.starts_with("/_flysystem") => Reply::redirect(302, "/user/login?destination=x"),
        _ => site.reply(request),
    });
    let found = lines(&verify(&desk, &server, &[]).exits(1));
    assert!(
        found.len() == 2
            && found[0].starts_with("lab:5 / node")
            && found[1].starts_with("lab:7 / node / could not be checked"),
        "{found:?}"
    );
    assert_eq!(Vec::from_iter(elsewhere.requests().iter().map(|request| request.login())), [None]);
}

#[test]
fn a_task_that_was_not_run_is_named_once() {
    let (desk, mut site) = (delivered().0, Drupal::default());
    let tasks = |site: &Drupal| {
        let rows = verify(&desk, &serve(site), &[]).exits(1).rows();
        assert!(rows.iter().all(|row| row["problem"].contains("not yet run")), "{rows:?}");
        Vec::from_iter(rows.iter().map(|row| row["expected"].clone()))
    };
    assert_eq!(tasks(&site), ["2-create.yml", "3-create-closed.yml", "1-terms-subject.yml"]);
    site.take_in(&desk.path("out"), |task| !task.contains("closed"));
    assert_eq!(tasks(&site), ["3-create-closed.yml"]);
}

#[test]
fn the_sheet_of_nodes_finds_what_has_no_alias_and_serves_the_next_batch() {
    let mut files = layout::crud(&[Object::collection("lab:all"), scan("sea:1").within("lab:all")]);
    files.push(("lab/-loose.xml".into(), mods("").into()));
    let (desk, mut site) = (migrated(&files), Drupal::default());
    desk.write("nodes.csv", "Our nodes\nnote;node;id\nmade by hand;9;sea:1\n");
    package(&desk, "workbench", &["--nodes", "nodes.csv"]).exits(0);
    site.take_in(&desk.path("out"), |_| true);
    let server = serve(&site);
    assert!(
        lines(&verify(&desk, &server, &[]).exits(1))[0]
            .starts_with("'-loose / node / could not be checked: it has no alias")
    );
    let rollback = format!("node_id,id\n{},'-loose\n", site.rows["'-loose"]);
    desk.write("rollback.csv", &rollback);
    verify(&desk, &server, &["--nodes", "rollback.csv", "--nodes", "nodes.csv"])
        .exits(0)
        .says("Added 1 node to nodes.csv");
    assert_eq!(
        desk.read("nodes.csv"),
        format!("Our nodes\nnote,node,id\nmade by hand,9,sea:1\n,{},lab:all\n", site.rows["lab:all"])
    );
    assert_eq!(desk.read("rollback.csv"), rollback);

    std::fs::remove_dir_all(desk.path("out")).unwrap();
    verify(&desk, &server, &[]).exits(2).says("not a finished package");
    desk.write("nodes.csv", format!("id,node\nlab:all,{}\n", site.rows["lab:all"]));
    package(&desk, "workbench", &["--nodes", "nodes.csv", "--nodes", "rollback.csv"]).exits(0);
    site.take_in(&desk.path("out"), |_| true);
    verify(&desk, &serve(&site), &["--nodes", "new.csv"]).exits(0);
    assert_eq!(desk.read("new.csv"), format!("id,node\nsea:1,{}\n", site.rows["sea:1"]));
    site.aliases.clear();
    assert_eq!(
        lines(&verify(&desk, &serve(&site), &["--nodes", "new.csv"]).exits(1)),
        ["sea:1 / url_alias / the alias is missing"]
    );
}

#[test]
#[cfg(unix)]
fn a_kill_leaves_the_sheet_of_nodes_and_the_differences_old_or_whole() {
    let (desk, site) = delivered();
    let server = serve(&site);
    let command = || {
        let mut command = desk.command(&["verify", "out", "--site", &server.url("/"), "--user", "admin"]);
        command.args(["-o", "found.csv", "--nodes", "nodes.csv"]);
        command.env("MODSGRAPH_PASSWORD", LOGIN.split_once(':').unwrap().1);
        command
    };
    let old = ["note,id,node\nmade by hand,sea:1,9\n", "old"];
    let reset = || _ = desk.write("nodes.csv", old[0]).write("found.csv", old[1]);
    let files = || ["nodes.csv", "found.csv"].map(|name| desk.read(name));
    reset();
    Run::of(&mut command()).exits(0).says("Added 15 nodes");
    let whole = files();
    crate::workspace::interruptions::kill_command_throughout(command, reset, || {
        for (at, left) in files().iter().enumerate() {
            assert!(left == old[at] || *left == whole[at], "{left}");
        }
        Run::of(&mut command()).exits(0);
        assert_eq!(files(), whole);
    });
}

#[test]
fn without_a_site_the_bag_is_checked_against_its_manifests() {
    let desk = stored(&[scan("lab:1"), scan("lab:2")]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(desk.ok(&["verify", "out"]).says("The package is whole").stdout, "");
    desk.run(&["verify", "out", "--site", "http://127.0.0.1:9"]).exits(2).says("no task for Workbench");
    desk.run(&["verify", "out", "-o", "out/data/found.csv"]).exits(2).says("must not change");
    std::fs::remove_file(desk.path("out/data/files/lab_2_OBJ.tif")).unwrap();
    desk.write("out/data/files/lab_1_OBJ.tif", TIFF.to_uppercase())
        .write("out/data/new/note.txt", "")
        .write("out/values.csv", "");
    desk.write("out/tagmanifest-sha256.txt", desk.read("out/tagmanifest-sha256.txt") + "00  ../in\n");
    let found = lines(&desk.run(&["verify", "out", "--format", "csv"]).exits(1));
    assert!(found[0].ends_with("is no digest with a path within the package"));
    let expected = [
        "lab:1 / data/files/lab_1_OBJ.tif / the file has changed: its checksum differs",
        "lab:2 / data/files/lab_2_OBJ.tif / the file is missing",
        " / values.csv / the file has changed: its checksum differs",
        " / data/new/note.txt / the file is not in the manifest",
    ];
    assert_eq!(found[1..], expected);
}
