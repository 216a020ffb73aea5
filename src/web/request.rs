//! What a client asked for.

use hyper::http::HeaderMap;
use hyper::http::request::Parts;
use percent_encoding::percent_decode_str;
use url::form_urlencoded;

use super::reply::{HttpError, WebResult};
use crate::table::escape::as_list;

pub const FORM: &str = "application/x-www-form-urlencoded";

pub struct Request {
    pub method: String,
    pub path: String,
    headers: HeaderMap,
    /// Those of its address, and then those of its form.
    parameters: Vec<(String, String)>,
    in_address: usize,
    pub body: Vec<u8>,
}

impl Request {
    pub fn from_head(head: Parts) -> Self {
        let parameters =
            Vec::from_iter(form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes()).into_owned());
        Self {
            method: head.method.to_string(),
            path: percent_decode_str(head.uri.path()).decode_utf8_lossy().into_owned(),
            in_address: parameters.len(),
            parameters,
            headers: head.headers,
            body: Vec::new(),
        }
    }

    pub fn set_body(&mut self, body: Vec<u8>) {
        if self.media_type() == FORM {
            self.parameters.extend(form_urlencoded::parse(&body).into_owned());
        }
        self.body = body;
    }

    /// A value that is not ASCII is given as `?`, so that the guards see it and refuse it.
    pub fn headers(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.headers.get_all(name).into_iter().map(|value| value.to_str().unwrap_or("?"))
    }

    pub fn media_type(&self) -> String {
        self.headers("Content-Type").flat_map(|value| value.split(';')).next().unwrap_or_default().trim().to_lowercase()
    }

    /// An empty value counts as none, since that is how a form says "any".
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.parameters.iter().filter(move |(key, value)| key == name && !value.is_empty()).map(|(_, value)| &**value)
    }

    pub fn get(&self, name: &'static str) -> Option<&str> {
        self.all(name).next()
    }

    pub fn require(&self, name: &'static str) -> WebResult<&str> {
        self.get(name).ok_or_else(|| HttpError::new(400, format!("the parameter `{name}` is missing")))
    }

    /// Empty where it is missing.
    pub fn text(&self, name: &'static str) -> &str {
        self.get(name).unwrap_or_default()
    }

    /// The parameter `collection` as a rule's cell, in which a bare bar would part two names.
    pub fn collection_cell(&self) -> String {
        as_list(self.get("collection").as_slice())
    }

    /// The parameters of its address, and those of its form. The empty ones are among them.
    pub fn address_and_form(&self) -> [&[(String, String)]; 2] {
        self.parameters.split_at(self.in_address).into()
    }

    /// The same for two requests that ask the same.
    pub fn digest(&self) -> String {
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(format!("{} {:?}", self.path, self.parameters).as_bytes()))
    }

    /// Its own address without these parameters.
    pub fn address_without(&self, names: &[&str]) -> String {
        let kept = self.parameters.iter().filter(|(name, value)| !names.contains(&&**name) && !value.is_empty());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(kept).finish();
        let path: String = self.path.split('/').skip(1).map(|part| format!("/{}", escaped(part))).collect();
        if query.is_empty() { path } else { format!("{path}?{query}") }
    }

    /// The page that a form was on. It is never another site's, nor able to end a header.
    pub fn back(&self) -> &str {
        let is_ours = |address: &&str| {
            address.starts_with('/')
                && !address.starts_with("//")
                && address.bytes().all(|byte| byte.is_ascii_graphic() && !b"\\#".contains(&byte))
        };
        self.get("back").filter(is_ours).unwrap_or("/")
    }
}

pub fn escaped(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>().replace('+', "%20")
}

/// The address with `name=` added, for the caller to append the value.
pub fn extended(address: &str, name: &str) -> String {
    format!("{address}{}{name}=", if address.contains('?') { '&' } else { '?' })
}
