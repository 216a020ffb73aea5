//! An OAI-PMH server that behaves as Islandora's does.

use super::{Object, spelled};
use crate::support::scripted_server::{Reply, Request, Server};

pub const PAGE_SIZE: usize = 2;

#[derive(Clone)]
pub struct Provider {
    pub records: Vec<String>,
    pub prefix: &'static str,
    pub namespace: &'static str,
    pub granularity: &'static str,
    pub now: &'static str,
}

impl Provider {
    pub fn of(objects: &[Object]) -> Self {
        Self {
            records: objects.iter().map(record).collect(),
            prefix: "mods",
            namespace: "http://www.loc.gov/mods/v3",
            granularity: "YYYY-MM-DDThh:mm:ssZ",
            now: "2024-03-05T10:20:30Z",
        }
    }

    pub fn script(self) -> impl FnMut(&Request) -> Reply + Send + use<> {
        move |request| self.answer(request)
    }

    /// Spoils the reply for one page, counted from 0, the first so many times that it is asked for.
    pub fn failing<F: Fn(Reply) -> Reply + Send>(
        self,
        page: usize,
        mut times: usize,
        fault: F,
    ) -> impl FnMut(&Request) -> Reply + Send + use<F> {
        move |request| {
            let reply = self.answer(request);
            if page_of(request) != Some(page) || times == 0 {
                return reply;
            }
            times -= 1;
            fault(reply)
        }
    }

    pub fn answer(&self, request: &Request) -> Reply {
        let Self { prefix, namespace, granularity, now, .. } = self;
        let format = |prefix, namespace| {
            format!(
                "<metadataFormat><metadataPrefix>{prefix}</metadataPrefix>\
                 <metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
            )
        };
        let content = match request.argument("verb").as_deref() {
            Some("Identify") => format!("<Identify><granularity>{granularity}</granularity></Identify>"),
            Some("ListMetadataFormats") => {
                let formats =
                    format("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/") + &format(prefix, namespace);
                format!("<ListMetadataFormats>{formats}</ListMetadataFormats>")
            }
            Some("ListRecords") => self.list(request).unwrap_or_else(error_element),
            _ => error_element("badVerb"),
        };
        Reply::ok(response(now, &content))
    }

    /// The token holds the page, the set and `from`, and characters that must be escaped.
    fn list(&self, request: &Request) -> Result<String, &'static str> {
        let argument = |name| request.argument(name).unwrap_or_default();
        let (set, from) = match request.argument("resumptionToken") {
            Some(_) if request.arguments().iter().filter(|(name, _)| name != "q").count() > 2 => {
                return Err("badArgument");
            }
            Some(token) => match token.split('|').collect::<Vec<_>>()[..] {
                [_, set, from, "a+b%2F c&d="] => (set.to_owned(), from.to_owned()),
                _ => return Err("badResumptionToken"),
            },
            None if argument("metadataPrefix") != self.prefix => return Err("cannotDisseminateFormat"),
            None if argument("from").len() > self.granularity.len() => return Err("badArgument"),
            None => (argument("set"), argument("from")),
        };
        let is_in_set = |record: &&str| set.is_empty() || record.contains(&format!("<setSpec>{set}<"));
        let is_changed = |record: &&str| record.split_once("<datestamp>").unwrap().1 >= from.as_str();
        let records: Vec<_> = self.records.iter().map(String::as_str).filter(is_in_set).filter(is_changed).collect();
        let (page, size) = (page_of(request).unwrap(), records.len());
        let listed = records.chunks(PAGE_SIZE).nth(page).ok_or("noRecordsMatch")?.join("\n");
        let is_last = (page + 1) * PAGE_SIZE >= size;
        let token = if is_last { String::new() } else { format!("{}|{set}|{from}|a+b%2F c&amp;d=", page + 1) };
        Ok(format!(
            r#"<ListRecords>{listed}<resumptionToken completeListSize="{size}">{token}</resumptionToken></ListRecords>"#
        ))
    }
}

/// Which page of records a request is for, if any.
pub fn page_of(request: &Request) -> Option<usize> {
    request.argument("verb").filter(|verb| verb == "ListRecords")?;
    request.argument("resumptionToken").map_or(Some(0), |token| token.split('|').next()?.parse().ok())
}

pub fn pages_asked(server: &Server) -> Vec<usize> {
    server.requests().iter().filter_map(page_of).collect()
}

/// An argument of each request that starts a list; empty where it was not given.
pub fn lists_asked(server: &Server, argument: &str) -> Vec<String> {
    let firsts = server.requests().into_iter().filter(|request| page_of(request) == Some(0));
    firsts.map(|request| request.argument(argument).unwrap_or_default()).collect()
}

pub fn record(object: &Object) -> String {
    let sets: String = object.collections.iter().map(|pid| format!("<setSpec>{}</setSpec>", spelled(pid))).collect();
    let is_deleted = object.state == "Deleted";
    let status = if is_deleted { r#" status="deleted""# } else { "" };
    let mods = object.mods.as_ref().filter(|_| !is_deleted);
    let metadata = mods.map(|mods| format!("<metadata>{mods}</metadata>")).unwrap_or_default();
    format!(
        "<record><header{status}><identifier>oai:library.example.org:{}</identifier>\
         <datestamp>2020-01-01T00:00:00Z</datestamp>{sets}</header>{metadata}</record>",
        spelled(&object.pid)
    )
}

/// A record that changed after [`Provider::of`]'s present.
pub fn changed(object: &Object) -> String {
    record(object).replace("2020-01-01", "2024-04-01")
}

pub fn response(now: &str, content: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>{now}</responseDate><request/>{content}</OAI-PMH>"#
    )
}

fn error_element(code: &str) -> String {
    format!(r#"<error code="{code}">As scripted.</error>"#)
}

pub fn error(status: u16, code: &str) -> Reply {
    Reply::new(status, response("2024-03-05T10:20:30Z", &error_element(code)))
}
