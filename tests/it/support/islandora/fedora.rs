//! Fedora 3's REST API, as far as a harvest needs it.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use super::Object;
use crate::support::scripted_server::{Reply, Request, Server};

/// Fedora may send fewer than `maxResults`.
const PAGE_SIZE: usize = 3;

pub struct Fedora {
    objects: Vec<Object>,
    /// What is left of each listing, by its token, which works once.
    sessions: BTreeMap<String, Vec<Object>>,
    tokens: usize,
    /// An object that Fedora cannot open.
    pub damaged: Option<&'static str>,
    /// A PID, a datastream's id, and its state if that is not `A`.
    pub states: Vec<[&'static str; 3]>,
    /// Before 3.8 a list of datastreams has no profiles.
    pub is_old: bool,
    pub is_administrator: bool,
}

impl Fedora {
    pub fn of(objects: &[Object]) -> Self {
        Self {
            objects: objects.to_vec(),
            sessions: BTreeMap::new(),
            tokens: 0,
            damaged: None,
            states: Vec::new(),
            is_old: false,
            is_administrator: true,
        }
    }

    pub fn script(mut self) -> impl FnMut(&Request) -> Reply + Send + use<> {
        move |request| self.answer(request)
    }

    /// Spoils the first so many replies to requests whose decoded address holds `part`.
    pub fn failing<F: Fn(Reply) -> Reply + Send>(
        mut self,
        part: &'static str,
        mut times: usize,
        fault: F,
    ) -> impl FnMut(&Request) -> Reply + Send + use<F> {
        move |request| {
            let reply = self.answer(request);
            if !decoded(&request.target).contains(part) || times == 0 {
                return reply;
            }
            times -= 1;
            fault(reply)
        }
    }

    pub fn answer(&mut self, request: &Request) -> Reply {
        if request.path() == "/fedora/objects" {
            return self.list(request);
        }
        if request.path() == "/fedora/describe" {
            return Reply::ok("<fedoraRepository/>");
        }
        let segments: Vec<_> = request.path().split('/').skip(3).map(decoded).collect();
        let Some(object) = self.objects.iter().find(|object| Some(&object.pid) == segments.first()) else {
            return Reply::new(404, "Object not found in low-level storage");
        };
        let datastreams = object.datastreams();
        let profile = |(id, content): &(&str, String)| self.profile(&object.pid, id, content);
        let wanted = datastreams.iter().find(|(id, _)| Some(*id) == segments.get(2).map(String::as_str));
        let list = |entries: String| Reply::ok(format!("<objectDatastreams>{entries}</objectDatastreams>"));
        let has_profiles = request.argument("profiles").is_some() && !self.is_old;
        match (segments.len(), wanted) {
            _ if !self.is_administrator && (has_profiles || request.path().contains("POLICY")) => Reply::new(401, ""),
            (2, _) if has_profiles => list(datastreams.iter().map(profile).collect()),
            (2, _) => list(datastreams.iter().map(|(id, _)| format!(r#"<datastream dsid="{id}"/>"#)).collect()),
            (3, Some(datastream)) => Reply::ok(profile(datastream)),
            (_, Some((_, content))) => Reply::ok(content.clone()),
            (_, None) => Reply::new(404, "[DefaulAccess] No datastream could be returned."),
        }
    }

    fn profile(&self, pid: &str, id: &str, content: &str) -> String {
        let state = self.states.iter().find(|state| state[..2] == [pid, id]).map_or("A", |state| state[2]);
        let (media_type, size) = (if id == "OBJ" { "image/tiff" } else { "text/xml" }, content.len());
        format!(
            r#"<datastreamProfile pid="{pid}" dsID="{id}"><dsState>{state}</dsState><dsMIME>{media_type}</dsMIME>
<dsSize>{size}</dsSize><dsChecksumType>MD5</dsChecksumType><dsChecksum>c0ffee</dsChecksum></datastreamProfile>"#
        )
    }

    fn list(&mut self, request: &Request) -> Reply {
        if request.argument("resultFormat").as_deref() != Some("xml") {
            return Reply::ok("<html><body>Find Objects</body></html>");
        }
        let found = match request.argument("sessionToken") {
            Some(token) => self.sessions.remove(&token),
            None => request.argument("query").and_then(|query| {
                let pattern = query.strip_prefix("pid~")?;
                let matches =
                    |pid: &str| pattern.strip_suffix('*').map_or(pid == pattern, |start| pid.starts_with(start));
                Some(self.objects.iter().filter(|object| matches(&object.pid)).cloned().collect())
            }),
        };
        let Some(mut page) = found else { return Reply::new(500, "Session is expired or never existed.") };
        if let Some(pid) = self.damaged.filter(|pid| page.iter().take(PAGE_SIZE).any(|object| object.pid == *pid)) {
            return Reply::new(404, format!("Object not found in low-level storage: {pid}"));
        }
        let mut session = String::new();
        if page.len() > PAGE_SIZE {
            self.tokens += 1;
            let token = format!("{:032x}", self.tokens);
            session = format!("<listSession><token>{token}</token><cursor>0</cursor></listSession>");
            self.sessions.insert(token, page.split_off(PAGE_SIZE));
        }
        let fields = |Object { pid, state, .. }: &Object| {
            let state = &state[..1];
            format!("<objectFields><pid>{pid}</pid><label>Label of {pid}</label><state>{state}</state></objectFields>")
        };
        let list: String = page.iter().map(fields).collect();
        Reply::ok(format!(
            r#"<result xmlns="http://www.fedora.info/definitions/1/0/types/">{session}<resultList>{list}</resultList></result>"#
        ))
    }
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8().unwrap().into_owned()
}

/// The PID that a request is about, if any.
pub fn object_of(request: &Request) -> Option<String> {
    request.path().strip_prefix("/fedora/objects/")?.split('/').next().map(decoded)
}

/// The PID and datastream id whose content a request is for, if any.
pub fn datastream_of(request: &Request) -> Option<(String, String)> {
    let path = request.path().strip_prefix("/fedora/objects/")?.strip_suffix("/content")?;
    path.split_once("/datastreams/").map(|(pid, id)| (decoded(pid), id.to_owned()))
}

/// The objects whose MODS was asked for, sorted.
pub fn fetched(server: &Server) -> Vec<String> {
    let asked = server.requests().into_iter().filter_map(|request| datastream_of(&request));
    let mut pids: Vec<_> = asked.filter(|(_, id)| id == "MODS").map(|(pid, _)| pid).collect();
    pids.sort();
    pids
}
