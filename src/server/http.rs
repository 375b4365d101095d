//! HTTP: health, metrics, and the handshake of a WebSocket.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use tungstenite::handshake::server::{create_response, write_response};
use tungstenite::http::{self, StatusCode, header};

use super::link::Link;
use super::socket::{READ_BYTES, Socket};
use super::state::{Config, GREETING_TIME, State};
use super::{connection, playground};

/// The most bytes in the head of a request. Browsers send all of a host's cookies.
const HEAD_BYTES: usize = 32 << 10;

const HEADERS: usize = 100;

type Request = http::Request<()>;
type Refusal = (StatusCode, &'static str);

enum Reply {
    Page(Page),
    Upgrade(http::Response<()>),
}

pub struct Page {
    status: StatusCode,
    content_type: &'static str,
    body: Cow<'static, [u8]>,
}

impl Page {
    fn text(status: StatusCode, text: String) -> Self {
        // The version is that of Prometheus's format, and means nothing to other readers.
        let content_type = "text/plain; version=0.0.4; charset=utf-8";
        Self { status, content_type, body: text.into_bytes().into() }
    }

    pub fn refusal((status, reason): Refusal) -> Self {
        Self::text(status, format!("{reason}\n"))
    }

    pub fn response(&self, with_body: bool) -> Vec<u8> {
        let Self { status, content_type, body } = self;
        let extra = match *status {
            StatusCode::UNAUTHORIZED => "WWW-Authenticate: Bearer\r\n",
            StatusCode::METHOD_NOT_ALLOWED => "Allow: GET, HEAD\r\n",
            _ => "",
        };
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {content_type}\r\nContent-Length: {}\r\n\
             Content-Security-Policy: {}\r\nX-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\nConnection: close\r\n{extra}\r\n",
            body.len(),
            playground::CONTENT_SECURITY_POLICY,
        );
        [head.as_bytes(), if with_body { body } else { &[] }].concat()
    }
}

/// Answers one request.
pub fn serve(state: &Arc<State>, mut socket: Socket) -> io::Result<()> {
    socket.deadline = Some(Instant::now() + GREETING_TIME);
    let (page, with_body) = match read_head(&mut socket)? {
        Err(refusal) => (Page::refusal(refusal), true),
        Ok((request, rest)) => {
            let with_body = request.method() != http::Method::HEAD;
            match route(state, &request) {
                Ok(Reply::Page(page)) => (page, with_body),
                Err(refusal) => (Page::refusal(refusal), with_body),
                Ok(Reply::Upgrade(response)) => {
                    let mut head = Vec::new();
                    write_response(&mut head, &response).map_err(io::Error::other)?;
                    socket.write_all(&head)?;
                    let link = Link::web(socket, rest, state.service.limits.line_bytes);
                    connection::serve(state, link, state.service.admits(bearer(&request)));
                    return Ok(());
                }
            }
        }
    };
    tracing::debug!(status = page.status.as_u16(), "answered over HTTP");
    socket.write_all(&page.response(with_body))?;
    socket.close();
    Ok(())
}

/// The head of a request, and the bytes that came after it.
fn read_head(socket: &mut Socket) -> io::Result<Result<(Request, Vec<u8>), Refusal>> {
    const MALFORMED: Refusal = (StatusCode::BAD_REQUEST, "this port speaks HTTP and WebSocket");
    let (mut bytes, mut more) = (Vec::new(), [0; READ_BYTES]);
    while bytes.len() <= HEAD_BYTES {
        match socket.read(&mut more)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => bytes.extend_from_slice(&more[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let length = match head.parse(&bytes) {
            Ok(httparse::Status::Complete(length)) => length,
            Ok(httparse::Status::Partial) => continue,
            Err(_) => return Ok(Err(MALFORMED)),
        };
        let request = Request::builder()
            .method(head.method.unwrap_or_default())
            .uri(head.path.unwrap_or_default());
        let request =
            head.headers.iter().fold(request, |so_far, it| so_far.header(it.name, it.value));
        return Ok(request
            .body(())
            .map(|it| (it, bytes[length..].to_vec()))
            .map_err(|_| MALFORMED));
    }
    Ok(Err((StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE, "the request's head is too long")))
}

fn route(state: &State, request: &Request) -> Result<Reply, Refusal> {
    let host = text_of(request, header::HOST).unwrap_or_default();
    // Load balancers often send no Host. Browsers, which the check is for, always do.
    let is_bare_check =
        request.uri().path() == "/health" && !request.headers().contains_key(header::HOST);
    if !is_bare_check && !is_own_host(&state.config, host) {
        return Err((StatusCode::FORBIDDEN, "this Host is not allowed; see --allow-host"));
    }
    if !matches!(*request.method(), http::Method::GET | http::Method::HEAD) {
        return Err((StatusCode::METHOD_NOT_ALLOWED, "only GET and HEAD are answered"));
    }
    let text = |text| Ok(Reply::Page(Page::text(StatusCode::OK, text)));
    match request.uri().path() {
        "/health" => text("ok\n".to_owned()),
        "/metrics" if state.service.admits(bearer(request)) => text(metrics(state)),
        "/metrics" => Err((StatusCode::UNAUTHORIZED, "give the secret as a bearer token")),
        "/desk.json" => {
            let desk = playground::desk_json(state.config.desk.as_ref(), &state.service);
            let body = desk.into_bytes().into();
            Ok(Reply::Page(Page { status: StatusCode::OK, content_type: "application/json", body }))
        }
        "/" | "/ws" if request.headers().contains_key(header::UPGRADE) => {
            // Only browsers send an origin, and only they can be driven by an untrusted page.
            let origin =
                request.headers().get(header::ORIGIN).map(|it| it.to_str().unwrap_or_default());
            if origin.is_some_and(|origin| !is_trusted_origin(&state.config, origin, host)) {
                return Err((
                    StatusCode::FORBIDDEN,
                    "this Origin is not allowed; see --allow-origin",
                ));
            }
            let response = create_response(request);
            response
                .map(Reply::Upgrade)
                .or(Err((StatusCode::BAD_REQUEST, "not a WebSocket handshake")))
        }
        path => {
            let playground::Asset { content_type, body } = playground::asset(path)
                .ok_or((StatusCode::NOT_FOUND, "there are /, /health, /metrics and /ws"))?;
            Ok(Reply::Page(Page { status: StatusCode::OK, content_type, body: body.into() }))
        }
    }
}

fn text_of(request: &Request, name: header::HeaderName) -> Option<&str> {
    request.headers().get(name)?.to_str().ok()
}

fn bearer(request: &Request) -> Option<&str> {
    let (scheme, secret) = text_of(request, header::AUTHORIZATION)?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| secret.trim())
}

/// DNS rebinding needs a host name, so an IP address is always safe.
fn is_own_host(config: &Config, host: &str) -> bool {
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || name.eq_ignore_ascii_case("localhost")
        || config
            .allowed_hosts
            .iter()
            .any(|it| [name, host].iter().any(|x| it.eq_ignore_ascii_case(x)))
}

fn is_trusted_origin(config: &Config, origin: &str, host: &str) -> bool {
    let is_listed = |allowed: &String| allowed.trim_end_matches('/').eq_ignore_ascii_case(origin);
    origin.split_once("://").is_some_and(|(_, page_host)| page_host.eq_ignore_ascii_case(host))
        || config.allowed_origins.iter().any(is_listed)
}

fn metrics(state: &State) -> String {
    let (busy, waiting) = state.workers.load();
    let gauges = [
        ("connections", "Clients that are connected.", state.clients.taken()),
        ("workers_busy", "Workers that are parsing.", busy),
        ("clients_waiting", "Clients that wait for a worker.", waiting + state.admission.waiting()),
        ("memory_bytes", "Resident memory.", state.memory.resident()),
        ("memory_limit_bytes", "The bound on memory.", state.memory.limit),
        (
            "chart_bytes",
            "Charts and caches that are kept between requests, roughly.",
            state.memory.kept(),
        ),
    ];
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = state.metrics.write(&gauges, &mut text);
    text
}
