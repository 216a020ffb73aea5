//! A stand-in for an Islandora Starter Site. It takes a package in as Workbench would, and answers as a stock site does:
//! lists stop at ten, a wrong password still gets public nodes, and downloads refuse a Basic login.

use std::collections::BTreeMap;
use std::path::Path;

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::desk::Row;
use super::scripted_server::{Reply, Request};

pub const LOGIN: &str = "admin:open sesame";
const ORIGINAL: &str = "http://pcdm.org/use#OriginalFile";
const TERM_FIELDS: [(&str, &str); 13] = [
    ("field_model", "islandora_models"),
    ("field_resource_type", "resource_types"),
    ("field_language", "language"),
    ("field_genre", "genre"),
    ("field_physical_form", "physical_form"),
    ("field_subject", "subject"),
    ("field_subjects_name", "person"),
    ("field_linked_agent", "person"),
    ("field_geographic_subject", "geo_location"),
    ("field_temporal_subject", "temporal_subjects"),
    ("field_frequency", "frequencies"),
    ("field_mode_of_issuance", "issuance_modes"),
    ("field_place_published_country", "country"),
];

#[derive(Clone)]
pub struct Term {
    pub vocabulary: String,
    pub name: String,
    pub iris: Vec<String>,
}

#[derive(Clone)]
pub struct Media {
    pub node: usize,
    pub name: String,
    pub usage: usize,
    pub is_published: bool,
    /// None if the file is gone.
    pub content: Option<Vec<u8>>,
}

/// The number of a term or media is its place plus one.
#[derive(Clone, Default)]
pub struct Drupal {
    pub nodes: BTreeMap<usize, Value>,
    pub aliases: BTreeMap<String, usize>,
    /// Workbench's own note of the node that each row became.
    pub rows: BTreeMap<String, usize>,
    pub terms: Vec<Term>,
    pub media: Vec<Media>,
}

fn reference(kind: &str, number: usize) -> Value {
    json!({"target_id": number, "target_type": kind, "target_uuid": format!("uuid-{number}"), "url": "/elsewhere"})
}

fn answer(status: u16, body: &Value) -> Reply {
    Reply::new(status, body.to_string()).header("Content-Type", "application/json")
}

fn page(status: u16) -> Reply {
    Reply::new(status, "<!DOCTYPE html>").header("Content-Type", "text/html; charset=UTF-8")
}

impl Drupal {
    /// Runs the tasks whose names `is_run` picks.
    pub fn take_in(&mut self, package: &Path, is_run: impl Fn(&str) -> bool) {
        let data = package.join("data");
        let mut names = Vec::from_iter(
            std::fs::read_dir(&data).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()),
        );
        names.retain(|name| Path::new(name).extension().is_some_and(|end| end == "yml") && is_run(name));
        names.sort();
        for name in names {
            let task: Value = serde_saphyr::from_str(&std::fs::read_to_string(data.join(name)).unwrap()).unwrap();
            for row in csv::Reader::from_path(data.join(task["input_csv"].as_str().unwrap())).unwrap().deserialize() {
                let row: Row = row.unwrap();
                let Some(vocabulary) = task["vocab_id"].as_str() else {
                    self.create(&row, &task, &data);
                    continue;
                };
                let known = self.terms.len();
                if self.term(vocabulary, row["term_name"].trim()) > known {
                    let links = row["field_authority_link"].split('|');
                    self.terms[known].iris = links.map(|link| link.split("%%").nth(1).unwrap().to_owned()).collect();
                }
            }
        }
    }

    /// Finds it as the site's database does, or makes it.
    pub fn term(&mut self, vocabulary: &str, name: &str) -> usize {
        let (plain, is_iri) = (|text: &str| text.to_lowercase().replace('ü', "u"), name.starts_with("http"));
        let is_it = |term: &Term| {
            (term.vocabulary == vocabulary && plain(&term.name) == plain(name))
                || term.iris.iter().any(|iri| iri == name)
        };
        self.terms.iter().position(is_it).map_or_else(
            || {
                let (shown, iris) =
                    if is_iri { ("One of the site's own", vec![name.to_owned()]) } else { (name, Vec::new()) };
                self.terms.push(Term { vocabulary: vocabulary.to_owned(), name: shown.to_owned(), iris });
                self.terms.len()
            },
            |at| at + 1,
        )
    }

    fn item(&mut self, field: &str, value: &str) -> Value {
        if let Some((_, usual)) = TERM_FIELDS.iter().find(|(name, _)| *name == field) {
            let (relator, value) =
                value.split_at(if field == "field_linked_agent" { "relators:aut:".len() } else { 0 });
            let prefixed = value.split_once(':').filter(|_| !value.starts_with("http"));
            let (vocabulary, name) = prefixed.unwrap_or((usual, value));
            let mut item = reference("taxonomy_term", self.term(vocabulary, name.trim()));
            relator.strip_suffix(':').inspect(|relator| item["rel_type"] = json!(relator));
            return item;
        }
        match (field, value.split_once("%%"), value.split_once(',')) {
            ("field_member_of", ..) => reference("node", value.parse().unwrap()),
            ("field_weight", ..) => json!({"value": value.parse::<u64>().unwrap()}),
            ("field_link", Some((uri, title)), _) => json!({"uri": uri, "title": title, "options": []}),
            ("field_coordinates", _, Some((north, east))) => {
                json!({"lat": north.parse::<f64>().unwrap(), "lng": east.parse::<f64>().unwrap(), "value": "", "data": null})
            }
            ("field_note" | "field_abstract" | "field_rights", ..) => {
                json!({"value": value, "processed": format!("<p>{value}</p>")})
            }
            _ => json!({"value": Vec::from_iter(value.split(' ').filter(|word| !word.is_empty())).join(" ")}),
        }
    }

    fn create(&mut self, row: &Row, task: &Value, data: &Path) {
        let (number, is_published) = (self.nodes.keys().last().map_or(101, |last| last + 1), row["published"] == "1");
        let mut node = json!({"nid": [{"value": number}], "status": [{"value": is_published}], "title": [{"value": row["title"].trim()}]});
        for (field, cell) in row.iter().filter(|(field, _)| field.starts_with("field_")) {
            let values = cell.split('|').map(str::trim).filter(|value| !value.is_empty());
            node[field] = values.map(|value| self.item(field, value)).collect();
        }
        let created =
            row.get("created").filter(|time| !time.is_empty()).map_or("2030-01-01T00:00:00+00:00", String::as_str);
        node["created"] = json!([{"value": created.replace("+00:00", "Z"), "format": "Y-m-d"}]);
        if let Some(parent) = self.rows.get(&row["parent_id"]) {
            node["field_member_of"] = json!([reference("node", *parent)]);
        }
        self.nodes.insert(number, node);
        self.rows.insert(row["id"].clone(), number);
        self.aliases
            .extend(row.get("url_alias").filter(|alias| !alias.is_empty()).map(|alias| (alias.to_lowercase(), number)));
        let further =
            task["additional_files"].as_array().into_iter().flatten().flat_map(|one| one.as_object().unwrap());
        for (column, usage) in
            [("file", ORIGINAL)].into_iter().chain(further.map(|(name, usage)| (&**name, usage.as_str().unwrap())))
        {
            if let Some(name) = row[column].strip_prefix("files/") {
                let content = std::fs::read(data.join(&row[column])).unwrap();
                assert!(!name.contains(".txt") || str::from_utf8(&content).is_ok(), "{name} would end the ingest");
                let usage = self.term("islandora_media_use", usage);
                self.media.push(Media {
                    node: number,
                    name: name.to_owned(),
                    usage,
                    is_published,
                    content: Some(content),
                });
            }
        }
    }

    pub fn node(&mut self, id: &str) -> &mut Value {
        self.nodes.get_mut(&self.rows[id]).unwrap()
    }

    pub fn media_named(&mut self, name: &str) -> &mut Media {
        self.media.iter_mut().find(|media| media.name == name).unwrap()
    }

    /// As the site makes one: published, whatever its node is.
    pub fn derive(&mut self, id: &str, name: &str) {
        let usage = self.term("islandora_media_use", "http://pcdm.org/use#ServiceFile");
        self.media.push(Media {
            node: self.rows[id],
            name: name.to_owned(),
            usage,
            is_published: true,
            content: Some(b"small".into()),
        });
    }

    fn media_json(&self, number: usize, request: &Request) -> Value {
        let Media { name, usage, is_published, content, .. } = &self.media[number - 1];
        let mut file = reference("file", number);
        file["url"] = json!(format!("http://{}/_flysystem/fedora/{number}/{name}", request.header("host").unwrap()));
        let mut media = json!({"mid": [{"value": number}], "name": [{"value": name}], "status": [{"value": is_published}],
            "thumbnail": [reference("file", 999)], "field_media_use": [reference("taxonomy_term", *usage)]});
        media[if name.contains(".jpg") { "field_media_image" } else { "field_media_file" }] = json!([file]);
        if !name.contains(".txt") {
            media["field_file_size"] = json!([{"value": content.as_ref().map_or(0, Vec::len)}]);
        }
        media
    }

    pub fn reply(&self, request: &Request) -> Reply {
        let (path, login) = (percent_decode_str(request.path()).decode_utf8().unwrap(), request.login());
        let (is_admin, is_json) = (login.as_deref() == Some(LOGIN), request.argument("_format").is_some());
        let refusal = match (&login, is_json) {
            (None, true) => answer(401, &json!({"message": "No authentication credentials provided."}))
                .header("WWW-Authenticate", "Basic realm=\"Site\""),
            (_, true) => answer(403, &json!({"message": ""})),
            (_, false) => page(403),
        };
        let path = self.aliases.get(&path.to_lowercase()).map_or(path.to_string(), |node| format!("/node/{node}"));
        let media = |number: &str| self.media.get(number.trim_start_matches("uuid-").parse::<usize>().ok()? - 1);
        let node = |number: &str| self.nodes.get(&number.parse().ok()?);
        let (is_allowed, reply) = match Vec::from_iter(path.split('/').skip(1))[..] {
            ["islandora_workbench_integration", "version"] => {
                (is_admin, answer(200, &json!({"integration_module_version": "1.2.1"})))
            }
            ["islandora_workbench_integration", "file_hash"] => {
                let content = media(&request.argument("file_uuid").unwrap()).and_then(|media| media.content.as_ref());
                let sum = content.map(|content| json!([{"checksum": hex::encode(Sha256::digest(content))}]));
                (is_admin, answer(200, &sum.unwrap_or(json!({"error": "No file found with that UUID."}))))
            }
            ["node", number] if let Some(node) = node(number) => {
                (is_admin || node["status"][0]["value"] == true, if is_json { answer(200, node) } else { page(200) })
            }
            ["node", number, "media"] => {
                let listed = (1..=self.media.len()).filter(|at| self.media[at - 1].node.to_string() == number);
                (is_admin, answer(200, &listed.take(10).map(|at| self.media_json(at, request)).collect()))
            }
            ["taxonomy", "term", number] if let Some(term) = self.terms.get(number.parse::<usize>().unwrap() - 1) => {
                let links = Vec::from_iter(term.iris.iter().map(|iri| json!({"uri": iri, "title": null})));
                (
                    true,
                    answer(
                        200,
                        &json!({"vid": [{"target_id": term.vocabulary}], "name": [{"value": term.name}], "field_authority_link": links}),
                    ),
                )
            }
            ["term_from_term_name"] => {
                let named = self.terms.iter().filter(|term| Some(&term.name) == request.argument("name").as_ref());
                (is_admin, answer(200, &named.map(|term| json!({"name": [{"value": term.name}]})).collect()))
            }
            ["entity", "file", number]
                if let Some(Media { content: Some(content), is_published, .. }) = media(number) =>
            {
                (is_admin || *is_published, answer(200, &json!({"filesize": [{"value": content.len()}]})))
            }
            ["_flysystem", "fedora", number, _]
                if let Some(Media { content: Some(content), is_published, .. }) = media(number) =>
            {
                (login.is_none() && *is_published, Reply::ok(content.clone()))
            }
            _ => (true, answer(404, &json!({"message": "No route found"}))),
        };
        if is_allowed { reply } else { refusal }
    }
}
