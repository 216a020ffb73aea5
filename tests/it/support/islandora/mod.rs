//! Islandora 7 objects of our own invention, in the forms that Fedora, its exports and its OAI-PMH module give them.

pub mod fedora;
pub mod layout;
pub mod oai;
pub mod xacml;

use crate::support::desk::{Desk, Types, column, mods};

/// Stands wherever Fedora keeps a member of staff's login.
pub const LOGIN: &str = "staff_login_7";

#[derive(Debug, Clone)]
pub struct Object {
    pub pid: String,
    pub state: &'static str,
    pub model: &'static str,
    pub mods: Option<String>,
    pub policy: Option<String>,
    pub collections: Vec<String>,
    /// RELS-EXT's other properties.
    relations: String,
    files: Vec<(&'static str, String)>,
}

impl Object {
    /// An object whose MODS has a title and no resource type.
    pub fn new(pid: &str) -> Self {
        Self {
            pid: pid.to_owned(),
            state: "Active",
            model: "islandora:sp_large_image_cmodel",
            mods: Some(mods(&format!("<titleInfo><title>Title of {pid}</title></titleInfo>"))),
            policy: None,
            collections: Vec::new(),
            relations: String::new(),
            files: Vec::new(),
        }
    }

    pub fn text(pid: &str) -> Self {
        Self::new(pid).typed("text")
    }

    pub fn collection(pid: &str) -> Self {
        Self::new(pid).model("islandora:collectionCModel")
    }

    pub fn page(pid: &str, book: &str, number: &str) -> Self {
        let page = Self::new(pid).model("islandora:pageCModel").states("islandora:isSequenceNumber", number);
        page.links("islandora:isPageOf", book).links("fedora:isMemberOf", book)
    }

    pub fn typed(mut self, value: &str) -> Self {
        let ending = format!("<typeOfResource>{value}</typeOfResource></mods>");
        self.mods = self.mods.map(|mods| mods.replace("</mods>", &ending));
        self
    }

    pub fn without_mods(self) -> Self {
        Self { mods: None, ..self }
    }

    pub fn state(self, state: &'static str) -> Self {
        Self { state, ..self }
    }

    pub fn model(self, model: &'static str) -> Self {
        Self { model, ..self }
    }

    pub fn policy(self, policy: &str) -> Self {
        Self { policy: Some(policy.to_owned()), ..self }
    }

    pub fn file(mut self, id: &'static str, content: &str) -> Self {
        self.files.push((id, content.to_owned()));
        self
    }

    pub fn has_file(&self, id: &str) -> bool {
        self.files.iter().any(|(known, _)| *known == id)
    }

    pub fn within(mut self, collection: &str) -> Self {
        self.collections.push(collection.to_owned());
        self.links("fedora:isMemberOfCollection", collection)
    }

    pub fn links(mut self, predicate: &str, pid: &str) -> Self {
        self.relations += &format!(r#"<{predicate} rdf:resource="info:fedora/{pid}"/>"#);
        self
    }

    pub fn states(mut self, predicate: &str, value: &str) -> Self {
        self.relations += &format!("<{predicate}>{value}</{predicate}>");
        self
    }

    pub fn rels_ext(&self) -> String {
        let Self { pid, model, relations, .. } = self;
        format!(
            r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
 xmlns:fedora="info:fedora/fedora-system:def/relations-external#" xmlns:model="info:fedora/fedora-system:def/model#"
 xmlns:islandora="http://islandora.ca/ontology/relsext#" xmlns:scholar="info:islandora/islandora-system:def/scholar#">
<rdf:Description rdf:about="info:fedora/{pid}"><model:hasModel rdf:resource="info:fedora/{model}"/>{relations}
<islandora:isManageableByUser>{LOGIN}</islandora:isManageableByUser></rdf:Description></rdf:RDF>"#
        )
    }

    /// The id and content of each datastream, Dublin Core among them as in every real object.
    pub fn datastreams(&self) -> Vec<(&'static str, String)> {
        // Fedora's own, which says nothing that could describe an object without MODS.
        let bare = format!("<dc><identifier>{}</identifier></dc>", self.pid);
        let all = [
            ("DC", Some(if self.mods.is_some() { DUBLIN_CORE.to_owned() } else { bare })),
            ("MODS", self.mods.clone()),
            ("POLICY", self.policy.clone()),
            ("RELS-EXT", Some(self.rels_ext())),
        ];
        all.into_iter().filter_map(|(id, content)| Some((id, content?))).chain(self.files.clone()).collect()
    }
}

pub const DUBLIN_CORE: &str = r#"<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
 xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>A leader from Huntley</dc:title><dc:type>Sound</dc:type></oai_dc:dc>"#;

/// `ns:123` as OAI-PMH and file names write it.
pub fn spelled(pid: &str) -> String {
    pid.replacen(':', "_", 1)
}

/// `maps:1` and so on, each of them text.
pub fn texts(count: usize) -> Vec<Object> {
    (1..=count).map(|number| Object::text(&format!("maps:{number}"))).collect()
}

/// What objects that are all text must give.
pub fn all_text(objects: &[Object]) -> Types {
    objects.iter().map(|object| (object.pid.clone(), "txt".to_owned())).collect()
}

/// A policy that denies `target`, which is an API or a datastream, to all but `allowed`.
pub fn policy(target: &str, allowed: &[&str]) -> String {
    let target = if target.starts_with("api-") { xacml::api(target) } else { xacml::datastream(target) };
    xacml::denying(&target, &xacml::unless(allowed))
}

pub fn staff_only() -> String {
    policy("api-a", &[LOGIN])
}

/// Some columns of a report: a sorted line for each row, with ` / ` between the cells.
#[track_caller]
pub fn listed(desk: &Desk, report: &str, columns: &[&str]) -> Vec<String> {
    let rows = desk.report(report);
    let columns: Vec<_> = columns.iter().map(|name| column(&rows, name)).collect();
    let line = |row: usize| columns.iter().map(|cells| cells[row]).collect::<Vec<_>>().join(" / ");
    let mut lines: Vec<_> = (0..rows.len()).map(line).collect();
    lines.sort();
    lines
}

#[track_caller]
pub fn ids(desk: &Desk, report: &str) -> Vec<String> {
    listed(desk, report, &["id"])
}

/// Returns once a harvest that is still running has committed so many records.
pub fn wait_for_records(desk: &Desk, count: usize) {
    for _ in 0..1200 {
        let run = desk.run(&["export", "--format", "ntriples"]);
        if run.types().len() >= count {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    panic!("the records were never committed");
}
