//! HTTP requests, with retries. A password is sent only to the server that the user named.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use ureq::http::{Method, Request, Response, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body};
use url::Url;

use crate::error::{Error, Result};
use crate::machine::limits;
use crate::text::{collapse, read_at_most, shorten};

const MOST_REDIRECTS: usize = 10;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// A server that asks for longer is better tried another day.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);

/// Deliberately not `Debug`, so that it cannot be printed by accident.
#[derive(Clone)]
pub struct Credentials {
    pub user: String,
    pub password: String,
}

/// Tells the user why things are slow or odd.
pub type Notify = Arc<dyn Fn(&str) + Send + Sync>;

#[derive(Clone)]
pub struct Network {
    /// How long a server may stay silent.
    pub timeout: Duration,
    pub retries: u32,
    pub credentials: Option<Credentials>,
    pub notify: Notify,
}

impl Default for Network {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(120), retries: 6, credentials: None, notify: Arc::new(|_| {}) }
    }
}

pub struct Client {
    agent: Agent,
    network: Network,
    /// The address that the user named: credentials go nowhere else.
    home: Url,
    challenge: Mutex<Option<digest_auth::WwwAuthenticateHeader>>,
}

/// What to send beside the address.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub method: &'a Method,
    pub accept: &'a str,
    /// Media type and content.
    pub body: Option<(&'a str, &'a [u8])>,
}

pub const GET: Message<'static> = Message { method: &Method::GET, accept: "*/*", body: None };

pub struct Reply {
    pub status: u16,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// The status, and the start of what the server said.
    pub fn describe(&self) -> String {
        let said = String::from_utf8_lossy(&self.body[..self.body.len().min(2000)]);
        // Virtuoso puts its cause into an HTML page.
        let cause = said.split_once("<xmp>").and_then(|(_, rest)| rest.split("</xmp>").next());
        let said = collapse(cause.unwrap_or(&said));
        let is_plain = !said.is_empty() && !said.starts_with('<') && !matches!(self.status, 401 | 403);
        let status = StatusCode::from_u16(self.status).map_or(self.status.to_string(), |status| status.to_string());
        if is_plain { format!("HTTP {status}: {}", shorten(&said, 200)) } else { format!("HTTP {status}") }
    }
}

/// Why one try gave nothing.
pub enum FailedTry {
    /// Another try may succeed, after the pause that the server asked for, if it did.
    Temporary(String, Option<Duration>),
    Final(Error),
}

impl From<Error> for FailedTry {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

/// Reads an address as a user gave it.
pub fn address(text: &str) -> Result<Url> {
    let text = text.trim();
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.ok_or_else(|| {
        // What stands before an `@` may be a password.
        let shown = text.rsplit('@').next().unwrap_or_default();
        Error::input(format!("\"{shown}\" is not a web address")).with_help("it starts with http:// or https://")
    })?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err(Error::input("the address holds a login, which would be stored and printed with it")
            .with_help("leave it out, and set MODSGRAPH_USER and MODSGRAPH_PASSWORD"));
    }
    Ok(url)
}

impl Client {
    pub fn new(home: &Url, network: &Network) -> Self {
        #[expect(deprecated, reason = "the other provider takes minutes to build, and CMake on some systems")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
            .build();
        let timeout = Some(network.timeout);
        let agent = Agent::config_builder()
            .user_agent(concat!("modsgraph/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(proxy_for(home))
            .tls_config(tls)
            .timeout_resolve(timeout)
            .timeout_connect(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout)
            // A reply that trickles in for ever is never silent.
            .timeout_recv_body(Some(network.timeout.saturating_mul(30)))
            .build()
            .new_agent();
        Self { agent, network: network.clone(), home: home.clone(), challenge: Mutex::default() }
    }

    pub fn notify(&self, message: &str) {
        (self.network.notify)(message);
    }

    /// Tries until `attempt` succeeds, fails for good, or the retries are used up.
    pub fn persist<T>(&self, mut attempt: impl FnMut() -> Result<T, FailedTry>) -> Result<T> {
        let mut tries = 0;
        loop {
            let (cause, asked) = match attempt() {
                Ok(value) => return Ok(value),
                Err(FailedTry::Final(error)) => return Err(error),
                Err(FailedTry::Temporary(cause, asked)) => (cause, asked),
            };
            let pause = asked.unwrap_or((FIRST_PAUSE * (1 << tries.min(16))).min(LONGEST_PAUSE));
            tries += 1;
            if pause > LONGEST_RETRY_AFTER {
                let minutes = pause.as_secs() / 60;
                return Err(self.failure(format!("{cause}, and it asks for a pause of {minutes} minutes")));
            }
            if tries > self.network.retries {
                return Err(self.failure(format!("{cause} (tried {})", crate::text::counted(tries.into(), "time"))));
            }
            self.notify(&format!("{cause}; trying again in {:.1} s", pause.as_secs_f64()));
            std::thread::sleep(pause);
        }
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::remote(cause).in_file(&self.home)
    }

    /// A whole reply, with retries. A status that no retry will change is the caller's to judge.
    pub fn fetch(&self, url: &Url, message: Message<'_>) -> Result<Reply> {
        self.persist(|| {
            let reply = self.try_once(url, message)?;
            if matches!(reply.status, 500 | 502..) {
                Err(FailedTry::Temporary(reply.describe(), None))
            } else {
                Ok(reply)
            }
        })
    }

    pub fn try_once(&self, url: &Url, message: Message<'_>) -> Result<Reply, FailedTry> {
        let response = self.open(url, message)?;
        let status = response.status().as_u16();
        match read_at_most(response.into_body().into_reader(), limits::IN_MEMORY_BYTES) {
            Ok(body) => Ok(Reply { status, body }),
            Err(error) if error.to_string().contains("than the limit") => {
                Err(self.failure(format!("the reply was refused: {error}")).into())
            }
            Err(error) => Err(FailedTry::Temporary(format!("the reply broke off ({error})"), None)),
        }
    }

    /// Sends a request and follows redirects, leaving the body to be read.
    pub fn open(&self, url: &Url, message: Message<'_>) -> Result<Response<Body>, FailedTry> {
        let mut url = url.clone();
        for _ in 0..=MOST_REDIRECTS {
            let response = self.send(&url, message)?;
            let status = response.status();
            match (status.as_u16(), header(&response, "location")) {
                (301 | 302 | 307 | 308, Some(target)) => url = self.redirect(&url, target, message)?,
                (303, Some(target)) if message.body.is_none() => url = self.redirect(&url, target, message)?,
                (408 | 429 | 503, _) => {
                    let pause = header(&response, "retry-after").and_then(retry_after);
                    return Err(FailedTry::Temporary(format!("HTTP {status}"), pause));
                }
                _ => return Ok(response),
            }
        }
        Err(self.failure("the server redirects in a circle").into())
    }

    fn redirect(&self, from: &Url, target: &str, message: Message<'_>) -> Result<Url> {
        let allowed =
            |to: &Url| matches!(to.scheme(), "http" | "https") && (message.body.is_none() || self.is_home(to));
        from.join(target).ok().filter(allowed).ok_or_else(|| {
            self.failure(format!("the server redirects to {target}")).with_help("if that is right, give that address")
        })
    }

    /// True for the server that the user named, also if it has moved to HTTPS.
    fn is_home(&self, url: &Url) -> bool {
        let has_default_ports = url.port().is_none() && self.home.port().is_none();
        let is_upgrade = url.scheme() == "https" && url.host() == self.home.host() && has_default_ports;
        url.origin() == self.home.origin() || is_upgrade
    }

    /// Basic credentials go up front, as Fedora needs. A server that wants Digest gets it from then on.
    fn send(&self, url: &Url, message: Message<'_>) -> Result<Response<Body>, FailedTry> {
        let Credentials { user, password } = match &self.network.credentials {
            Some(credentials) if self.is_home(url) => credentials,
            _ => return self.run(url, message, None),
        };
        let challenge = || self.challenge.lock().unwrap_or_else(PoisonError::into_inner);
        let digest = || {
            let (method, body) = (message.method.as_str().into(), message.body.map(|(_, body)| body));
            let path = &url[url::Position::BeforePath..];
            let context = digest_auth::AuthContext::new_with_method(user, password, path, body, method);
            Some(challenge().as_mut()?.respond(&context).ok()?.to_string())
        };
        let basic = || format!("Basic {}", STANDARD.encode(format!("{user}:{password}")));
        let response = self.run(url, message, Some(digest().unwrap_or_else(basic)))?;
        if response.status() != 401 {
            return Ok(response);
        }
        // Virtuoso names its challenge only to a request with no login.
        let is_silent = header(&response, "www-authenticate").is_none() && message.body.is_some();
        let anonymous = if is_silent { Some(self.run(url, GET, None)?) } else { None };
        let offer = header(anonymous.as_ref().unwrap_or(&response), "www-authenticate");
        let Some(Ok(offered)) = offer.map(digest_auth::parse) else { return Ok(response) };
        *challenge() = Some(offered);
        self.run(url, message, digest())
    }

    fn run(&self, url: &Url, message: Message<'_>, authorization: Option<String>) -> Result<Response<Body>, FailedTry> {
        let mut request = Request::builder().method(message.method).uri(url.as_str()).header("Accept", message.accept);
        if let Some(authorization) = authorization {
            request = request.header("Authorization", authorization);
        }
        let outcome = match message.body {
            Some((media_type, body)) => {
                request.header("Content-Type", media_type).body(body).map(|request| self.agent.run(request))
            }
            None => request.body(()).map(|request| self.agent.run(request)),
        };
        outcome.map_err(|error| self.failure(error))?.map_err(|error| match error {
            ureq::Error::Timeout(_) => {
                FailedTry::Temporary(format!("no answer within {} s", self.network.timeout.as_secs()), None)
            }
            error if error.to_string().contains("certificate") => FailedTry::Final(self.failure(error).with_help(
                "if your institution signs its own certificates, name its root certificate in SSL_CERT_FILE",
            )),
            error => {
                let proxy = self.agent.config().proxy().map(|proxy| {
                    format!(" through the proxy {}:{}, unless NO_PROXY exempts it", proxy.host(), proxy.port())
                });
                FailedTry::Temporary(format!("cannot reach the server{} ({error})", proxy.unwrap_or_default()), None)
            }
        })
    }
}

/// ureq takes any of the proxy variables, and would send a login for `http://localhost` to `HTTPS_PROXY`.
fn proxy_for(url: &Url) -> Option<ureq::Proxy> {
    let is_set = |name: String| {
        [name.to_uppercase(), name].iter().any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()))
    };
    let is_meant = [url.scheme(), "all"].iter().any(|scheme| is_set(format!("{scheme}_proxy")));
    if is_meant { ureq::Proxy::try_from_env() } else { None }
}

pub fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// Seconds, or a date.
fn retry_after(value: &str) -> Option<Duration> {
    let until = || Some(httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).unwrap_or_default());
    value.trim().parse().ok().map(Duration::from_secs).or_else(until)
}
