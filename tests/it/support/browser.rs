//! Runs `modsgraph serve` on a free loopback port, and reads HTML as far as tests need to.

use std::process::{Child, Command, Stdio};

use ureq::http::{HeaderMap, Request};

use crate::support::desk::{Desk, mods, project};

pub const FORM: (&str, &str) = ("Content-Type", "application/x-www-form-urlencoded");
/// It would run in an element, an attribute or a text area that let it out.
pub const HOSTILE: &str = "</textarea></title>\"'><script>alert(1)</script>{{ 7 * 7 }}&amp;";

/// Stops when it is dropped.
pub struct Site {
    process: Child,
    /// `http://127.0.0.1:PORT`
    pub origin: String,
    pub remarks: super::deadline::Lines,
}

pub struct Answer {
    pub status: u16,
    headers: HeaderMap,
    pub body: String,
    pub bytes: Vec<u8>,
}

impl Site {
    pub fn of(desk: &Desk) -> Self {
        // With the usual limit, a test would fail for a busy machine.
        Self::start(&mut desk.command(&["serve", "--time-limit", &super::deadline::DEADLINE.as_secs().to_string()]))
    }

    pub fn start(serve: &mut Command) -> Self {
        let mut process = serve.args(["--bind", "127.0.0.1:0"]).stderr(Stdio::piped()).spawn().unwrap();
        let remarks = super::deadline::Lines::of(process.stderr.take().unwrap());
        let said = remarks.next();
        let origin = said.split(' ').find(|word| word.starts_with("http://")).expect(&said).trim_end_matches('/');
        Self { process, origin: origin.to_owned(), remarks }
    }

    pub fn send(&self, method: &str, address: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        let agent = ureq::Agent::config_builder()
            .proxy(None)
            .timeout_global(Some(super::deadline::DEADLINE))
            .max_redirects(0)
            .http_status_as_error(false);
        let (agent, mut request) = (agent.build().new_agent(), Request::builder().method(method));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let request = request.uri(format!("{}{}", self.origin, address.split('#').next().unwrap()));
        let response =
            if body.is_empty() { agent.run(request.body(()).unwrap()) } else { agent.run(request.body(body).unwrap()) };
        let (head, mut body) = response.unwrap().into_parts();
        let bytes = body.read_to_vec().unwrap();
        Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body: String::from_utf8_lossy(&bytes).into_owned(),
            bytes,
        }
    }

    pub fn get(&self, address: &str) -> Answer {
        self.send("GET", address, &[], "")
    }

    /// The HTML of a page that must be there.
    #[track_caller]
    pub fn page(&self, address: &str) -> String {
        self.get(address).is(200).body
    }

    pub fn post(&self, address: &str) -> Answer {
        self.send("POST", address, &[FORM, ("Origin", &self.origin)], "")
    }

    /// Presses the first button whose label starts so, and gives the page that follows.
    #[track_caller]
    pub fn press(&self, page: &str, label: &str) -> String {
        self.page(self.post(&action(page, label)).is(303).header("Location"))
    }

    /// Sends the first form that follows `after` in the page, as a browser would: with what is filled in, and then `typed`.
    #[track_caller]
    pub fn submit(&self, page: &str, after: &str, typed: &[(&str, &str)]) -> Answer {
        let form = within(page.split_once(after).unwrap_or_else(|| panic!("no {after:?} in:\n{page}")).1, "form")[0];
        let start_tags = |name| form.split(name).skip(1).map(|rest: &str| rest.split_once('>').unwrap());
        let inputs = start_tags("<input").filter(|(tag, _)| !tag.contains("checkbox") || tag.contains(" checked"));
        let mut fields = Vec::from_iter(inputs.map(|(tag, _)| (attribute(tag, "name"), attribute(tag, "value"))));
        fields.extend(start_tags("<textarea").map(|(tag, rest)| {
            let text = html_escape::decode_html_entities(&rest.split("</textarea>").next().unwrap()[1..]);
            (attribute(tag, "name"), text.into_owned())
        }));
        fields.retain(|(name, _)| typed.iter().all(|(other, _)| name != other));
        fields.extend(typed.iter().map(|(name, value)| ((*name).to_owned(), (*value).to_owned())));
        let fields = fields.into_iter().map(|(name, value)| (name, value.replace('\n', "\r\n")));
        let (action, body) = (
            attribute(form, "action"),
            url::form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish(),
        );
        match attribute(form, "method").as_str() {
            "post" => self.send("POST", &action, &[FORM, ("Origin", &self.origin)], &body),
            _ => self.get(&format!("{action}?{body}")),
        }
    }

    /// As [`Self::submit`], for a form that must be accepted. Gives the page that follows.
    #[track_caller]
    pub fn save(&self, page: &str, after: &str, typed: &[(&str, &str)]) -> String {
        self.page(self.submit(page, after, typed).is(303).header("Location"))
    }

    /// Follows the first link with this text.
    #[track_caller]
    pub fn follow(&self, page: &str, label: &str) -> String {
        let link = within(page, "a").into_iter().find(|link| text(link) == label).expect(label);
        self.page(&attribute(link, "href"))
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

impl Answer {
    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.body);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.body.contains(words), "{words:?} is not in:\n{}", self.body);
        self
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// The sample repository, migrated with its defaults.
pub fn samples() -> Desk {
    let desk = Desk::new();
    desk.ok(&["migrate", &project("examples/repository"), "--defaults", &project("mappings/defaults.toml")]);
    desk
}

/// One record whose id, title, collection, genre and type are all [`HOSTILE`].
pub fn hostile_record() -> Desk {
    let (desk, value) = (Desk::new(), html_escape::encode_text(HOSTILE));
    let elements = format!(
        "<identifier>{value}</identifier><titleInfo><title>{value}</title></titleInfo>\
         <genre>cartographic</genre><genre>{value}</genre><typeOfResource>{value}</typeOfResource>"
    );
    desk.write("in/one.xml", mods(&elements)).ok(&["migrate", "in", "--id", "identifier", "--collection", HOSTILE]);
    desk
}

pub fn with(path: &str, parameters: &[(&str, &str)]) -> String {
    format!("{path}?{}", encoded(parameters))
}

pub fn encoded(parameters: &[(&str, &str)]) -> String {
    url::form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish()
}

/// Each element of this name, none of which may hold another.
pub fn within<'a>(html: &'a str, name: &str) -> Vec<&'a str> {
    let (start, end) = (format!("<{name}"), format!("</{name}>"));
    let starts = html.match_indices(&start).map(|(at, _)| &html[at..]);
    starts
        .filter(|rest| rest[start.len()..].starts_with([' ', '>']))
        .map(|rest| rest.split(&end).next().unwrap())
        .collect()
}

/// What a reader sees, with its spaces collapsed.
pub fn text(html: &str) -> String {
    let bare: String = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, after)| after)).collect();
    html_escape::decode_html_entities(&bare).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The rows of every table, with their cells parted by ` / `.
pub fn rows(html: &str) -> Vec<String> {
    let cells =
        |row: &str| text(&row.replace("</td>", " / ").replace("</th>", " / ")).trim_end_matches([' ', '/']).to_owned();
    within(html, "tbody").into_iter().flat_map(|body| within(body, "tr")).map(cells).collect()
}

pub fn attribute(element: &str, name: &str) -> String {
    let value = element.split_once(&format!(" {name}=\"")).map_or("", |(_, rest)| rest.split('"').next().unwrap());
    html_escape::decode_html_entities(value).into_owned()
}

#[track_caller]
pub fn action(page: &str, label: &str) -> String {
    let form = within(page, "form").into_iter().find(|form| attribute(form, "aria-label").starts_with(label));
    attribute(form.unwrap_or_else(|| panic!("there is no button {label:?} in:\n{page}")), "action")
}

#[track_caller]
pub fn assert_shows(html: &str, words: &str) {
    let shown = text(html.split_once("<body>").unwrap().1);
    assert!(shown.contains(words), "{words:?} is not in:\n{shown}");
}
