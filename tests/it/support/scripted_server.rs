//! An HTTP server on loopback that answers as a closure tells it to, and remembers what it was asked.
//!
//! It stands on `std::net` because a proper server cannot be made to break off a reply or fall silent.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

use base64::Engine as _;

#[derive(Debug, Clone)]
pub struct Request {
    pub method: String,
    /// Path and query, as they were sent.
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    pub fn path(&self) -> &str {
        self.target.split('?').next().unwrap()
    }

    /// The query, decoded once.
    pub fn arguments(&self) -> Vec<(String, String)> {
        let query = self.target.split_once('?').map_or("", |(_, query)| query);
        url::form_urlencoded::parse(query.as_bytes()).into_owned().collect()
    }

    pub fn argument(&self, name: &str) -> Option<String> {
        self.arguments().into_iter().find(|(given, _)| given == name).map(|(_, value)| value)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(given, _)| given.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// `user:password` of a Basic login.
    pub fn login(&self) -> Option<String> {
        let encoded = self.header("authorization")?.strip_prefix("Basic ")?;
        String::from_utf8(base64::engine::general_purpose::STANDARD.decode(encoded).ok()?).ok()
    }

    fn read(reader: &mut impl BufRead) -> io::Result<Self> {
        let first = line(reader)?;
        let mut words = first.split(' ').map(str::to_owned);
        let (method, target) = words.next().zip(words.next()).ok_or(io::ErrorKind::InvalidData)?;
        let mut request = Self { method, target, headers: Vec::new(), body: Vec::new() };
        while let Some((name, value)) = line(reader)?.split_once(':') {
            request.headers.push((name.to_owned(), value.trim().to_owned()));
        }
        let length = request.header("content-length").map_or(0, |length| length.parse().unwrap());
        reader.take(length).read_to_end(&mut request.body)?;
        while request.header("transfer-encoding").is_some() {
            let length = u64::from_str_radix(&line(reader)?, 16).map_err(io::Error::other)?;
            reader.take(length).read_to_end(&mut request.body)?;
            line(reader)?;
            if length == 0 {
                break;
            }
        }
        Ok(request)
    }
}

fn line(reader: &mut impl BufRead) -> io::Result<String> {
    let mut line = String::new();
    reader.read_line(&mut line)?;
    Ok(line.trim_end().to_owned())
}

#[derive(Debug, Clone)]
pub struct Reply {
    pub status: u16,
    pub body: Vec<u8>,
    headers: Vec<(String, String)>,
    delivery: Delivery,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Delivery {
    Whole,
    BrokenOff,
    Stalled,
    HungUp,
    Silent,
}

impl Reply {
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, body: body.into(), headers: Vec::new(), delivery: Delivery::Whole }
    }

    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self::new(200, body)
    }

    pub fn redirect(status: u16, location: &str) -> Self {
        Self::new(status, "").header("Location", location)
    }

    /// Closes the connection without a word.
    pub fn hang_up() -> Self {
        Self { delivery: Delivery::HungUp, ..Self::ok("") }
    }

    /// Says nothing until the client goes away.
    pub fn silence() -> Self {
        Self { delivery: Delivery::Silent, ..Self::ok("") }
    }

    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn gzip(mut self) -> Self {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&self.body).unwrap();
        self.body = encoder.finish().unwrap();
        self.header("Content-Encoding", "gzip")
    }

    /// Announces the whole body, sends half and closes the connection.
    pub fn broken_off(self) -> Self {
        Self { delivery: Delivery::BrokenOff, ..self }
    }

    /// Announces the whole body, sends half and falls silent.
    pub fn stalled(self) -> Self {
        Self { delivery: Delivery::Stalled, ..self }
    }

    /// Rewrites a body that is text.
    pub fn edited(self, edit: impl FnOnce(&str) -> String) -> Self {
        Self { body: edit(std::str::from_utf8(&self.body).unwrap()).into_bytes(), ..self }
    }

    fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        if !matches!(self.delivery, Delivery::HungUp | Delivery::Silent) {
            let (status, length) = (self.status, self.body.len());
            let mut head = format!("HTTP/1.1 {status} Scripted\r\nConnection: close\r\nContent-Length: {length}\r\n");
            for (name, value) in &self.headers {
                head += &format!("{name}: {value}\r\n");
            }
            let sent = if self.delivery == Delivery::Whole { length } else { length / 2 };
            stream.write_all(&[head.as_bytes(), b"\r\n", &self.body[..sent]].concat())?;
        }
        if matches!(self.delivery, Delivery::Silent | Delivery::Stalled) {
            io::copy(&mut stream, &mut io::sink())?;
        }
        Ok(())
    }
}

type Script = Box<dyn FnMut(&Request) -> Reply + Send>;

struct Shared {
    script: Mutex<Script>,
    requests: Mutex<Vec<Request>>,
    arrived: Condvar,
    is_stopped: AtomicBool,
}

/// Stops when it is dropped.
pub struct Server {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl Server {
    /// The script sees one request at a time.
    pub fn start(script: impl FnMut(&Request) -> Reply + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let shared = Arc::new(Shared {
            script: Mutex::new(Box::new(script)),
            requests: Mutex::default(),
            arrived: Condvar::new(),
            is_stopped: AtomicBool::new(false),
        });
        let server = Self { address: listener.local_addr().unwrap(), shared: Arc::clone(&shared) };
        thread::spawn(move || {
            for stream in listener.incoming().flatten().take_while(|_| !shared.is_stopped.load(Ordering::SeqCst)) {
                let shared = Arc::clone(&shared);
                thread::spawn(move || shared.answer(&stream));
            }
        });
        server
    }

    /// Goes on at the same address with another script, and forgets the requests so far.
    pub fn play(&self, script: impl FnMut(&Request) -> Reply + Send + 'static) {
        *self.shared.script.lock().unwrap() = Box::new(script);
        self.shared.requests.lock().unwrap().clear();
    }

    /// `path` is empty or starts with a slash.
    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub fn requests(&self) -> Vec<Request> {
        self.shared.requests.lock().unwrap().clone()
    }

    /// Returns once such a request has come.
    #[track_caller]
    pub fn wait_for(&self, is_it: impl Fn(&Request) -> bool) {
        let (requests, patience) = (self.shared.requests.lock().unwrap(), Duration::from_secs(120));
        let outcome = self.shared.arrived.wait_timeout_while(requests, patience, |all| !all.iter().any(&is_it));
        assert!(!outcome.unwrap().1.timed_out(), "the request never came");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::SeqCst);
        // Wakes the thread that waits for a connection.
        TcpStream::connect(self.address).ok();
    }
}

impl Shared {
    fn answer(&self, mut stream: &TcpStream) -> io::Result<()> {
        let mut reader = BufReader::new(stream);
        loop {
            let request = Request::read(&mut reader)?;
            // As a proxy it plays the far end of the tunnel too, and so connects to nothing.
            let reply = (request.method != "CONNECT").then(|| self.script.lock().unwrap()(&request));
            self.requests.lock().unwrap().push(request);
            self.arrived.notify_all();
            match reply {
                Some(reply) => return reply.send(stream),
                None => stream.write_all(b"HTTP/1.1 200 Connection established\r\n\r\n")?,
            }
        }
    }
}
