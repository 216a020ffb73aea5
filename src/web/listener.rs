//! Speaks HTTP. Requests are read without a thread of their own, so a slow client holds up no other.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::body::{Body, Incoming};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};

use super::guard;
use super::reply::{HttpError, Reply, WebResult};
use super::request::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::machine::limits;

/// How long a client may take over the head of a request, and again over its body.
const READ_TIMEOUT: Duration = Duration::from_secs(60);

type Respond = Arc<dyn Fn(&Request) -> Reply + Send + Sync>;

/// Tells `announce` where it listens, and then answers with what that returns until the process ends.
pub fn listen(address: SocketAddr, announce: impl FnOnce(SocketAddr) -> Result<Respond>) -> Result<()> {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().thread_stack_size(limits::QUERY_STACK_BYTES).build()?.block_on(async {
        let listener = TcpListener::bind(address).await.map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot listen on {address}: {error}"))
                .with_help("name another port with --bind; 127.0.0.1:0 takes a free one")
        })?;
        let respond = announce(listener.local_addr()?)?;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => drop(tokio::spawn(serve_connection(stream, Arc::clone(&respond)))),
                // There may be no file handle free until an idle client has been sent away.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    })
}

/// Fails where the client has left or speaks no HTTP, which is no fault of ours.
async fn serve_connection(stream: TcpStream, respond: Respond) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    stream.set_nodelay(true)?;
    let service = hyper::service::service_fn(|incoming| {
        let respond = Arc::clone(&respond);
        async { reply(incoming, respond).await.unwrap_or_else(Reply::from).into_response() }
    });
    let mut protocol = http1::Builder::new();
    protocol.timer(TokioTimer::new()).header_read_timeout(READ_TIMEOUT).max_buf_size(limits::REQUEST_BYTES);
    Ok(protocol.half_close(true).title_case_headers(true).serve_connection(TokioIo::new(stream), service).await?)
}

async fn reply(incoming: hyper::Request<Incoming>, respond: Respond) -> WebResult {
    let (head, body) = incoming.into_parts();
    let mut request = Request::from_head(head);
    guard::admit(&request)?;
    if request.method == "POST" {
        // Half a query may be a valid one.
        let body = tokio::time::timeout(READ_TIMEOUT, whole(body)).await;
        request.set_body(body.unwrap_or_else(broke_off)?);
    }
    tokio::task::spawn_blocking(move || respond(&request)).await.map_err(|error| HttpError::new(500, error))
}

fn broke_off<T>(_cause: impl std::error::Error) -> WebResult<T> {
    Err(HttpError::new(400, "the request broke off"))
}

/// A body that is somewhat too large is read to its end, since a client that is still sending would miss the refusal.
async fn whole(mut body: Incoming) -> WebResult<Vec<u8>> {
    const MOST_READ: u64 = 32 * limits::REQUEST_BYTES as u64;
    let (mut bytes, mut length) = (Vec::new(), 0);
    while length + body.size_hint().lower().min(MOST_READ) < MOST_READ {
        let Some(frame) = body.frame().await else { break };
        let data = frame.or_else(broke_off)?.into_data().unwrap_or_default();
        length += data.len() as u64;
        if length <= limits::REQUEST_BYTES as u64 {
            bytes.extend_from_slice(&data);
        }
    }
    if length.saturating_add(body.size_hint().lower()) > limits::REQUEST_BYTES as u64 {
        let limit = limits::megabytes(limits::REQUEST_BYTES);
        return Err(HttpError::new(413, format!("the request is larger than {limit}")));
    }
    Ok(bytes)
}
