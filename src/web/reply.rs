//! What a client is told.

use std::fmt::Display;

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::http::{self, Response};
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind};

const COMMON_HEADERS: [(&str, &str); 5] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("X-Content-Type-Options", "nosniff"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    // Under `no-referrer` a browser would give our own forms the origin `null`.
    ("Referrer-Policy", "same-origin"),
    ("Cache-Control", "no-store"),
];

pub type WebResult<T = Reply> = Result<T, HttpError>;

#[derive(Debug, Serialize, Deserialize)]
pub struct HttpError {
    pub status: u16,
    pub message: String,
    help: Option<String>,
    /// It would be done if it were allowed to make private text public.
    needs_consent: bool,
}

impl HttpError {
    pub fn new(status: u16, message: impl Display) -> Self {
        Self { status, message: message.to_string(), help: None, needs_consent: false }
    }

    pub fn with_help(self, help: &str) -> Self {
        Self { help: Some(help.to_owned()), ..self }
    }

    /// `input_status` is the status if the error lies in the input.
    pub fn from_error(error: Error, input_status: u16) -> Self {
        let status = match error.kind() {
            ErrorKind::Input => input_status,
            ErrorKind::Workspace => 503,
            _ => 500,
        };
        let needs_consent = crate::fix::would_make_public(&error);
        Self {
            status,
            message: error.to_string(),
            help: error.help().filter(|_| !needs_consent).map(str::to_owned),
            needs_consent,
        }
    }

    /// For a form that no longer fits the workspace.
    pub fn outdated(message: impl Display) -> Self {
        Self::new(409, message)
            .with_help("The workspace has changed since that page was shown. Go back and look again.")
    }
}

impl From<Error> for HttpError {
    fn from(error: Error) -> Self {
        Self::from_error(error, 400)
    }
}

pub struct Reply {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Vec<u8>,
}

impl Reply {
    pub fn new(media_type: &str, body: impl Into<Vec<u8>>) -> Self {
        let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
        Self { status: 200, headers: vec![("Content-Type", format!("{media_type}{charset}"))], body: body.into() }
    }

    pub fn redirect(address: &str) -> Self {
        Self::new("text/plain", "").with_status(303).with_header("Location", address)
    }

    pub fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    pub fn with_header(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.to_owned()));
        self
    }

    pub fn into_response(self) -> http::Result<Response<Full<Bytes>>> {
        let headers = self.headers.iter().map(|(name, value)| (*name, value.as_str())).chain(COMMON_HEADERS);
        let head = Response::builder().status(self.status);
        headers.fold(head, |head, (name, value)| head.header(name, value)).body(self.body.into())
    }
}

impl From<HttpError> for Reply {
    fn from(HttpError { status, message, help, .. }: HttpError) -> Self {
        let help = help.map(|help| format!("  help: {help}\n")).unwrap_or_default();
        Self::new("text/plain", format!("error: {message}\n{help}")).with_status(status)
    }
}
