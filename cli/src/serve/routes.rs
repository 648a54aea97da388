//! Who may ask, and what each path answers.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderMap};
use hyper::http::uri::Authority;
use hyper::{Method, Request, Response, StatusCode};
use inet_core::limits::{REQUEST_BYTES, REQUEST_SECONDS};
use inet_workbench::playground::{Content, Playground};

const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'";

type Answer = Response<Full<Bytes>>;

pub(super) struct Site {
    pub(super) playground: Playground,
}

fn answer(status: StatusCode, media_type: &str, body: impl Into<Bytes>) -> Answer {
    let response = Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))
        .header(header::CONTENT_SECURITY_POLICY, POLICY)
        .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header(header::CACHE_CONTROL, "no-store");
    response.body(Full::new(body.into())).expect("the headers are constants")
}

fn refusal(status: StatusCode, reason: impl Into<String>) -> Answer {
    answer(status, "text/plain", reason.into())
}

fn found(content: Option<Content>) -> Answer {
    match content {
        Some(content) => answer(StatusCode::OK, content.media_type, content.text),
        None => refusal(StatusCode::NOT_FOUND, "there is no such page"),
    }
}

/// A foreign `Host` is a DNS name that was pointed here, and a foreign `Origin` is another site's
/// page in the user's browser. The port may be any, since it may be forwarded.
fn is_own(headers: &HeaderMap) -> bool {
    let site = |authority: &str| {
        let authority: Authority = authority.parse().ok().filter(|_| !authority.contains('@'))?;
        let port = &authority.as_str()[authority.host().len()..];
        let port: u16 = if port.is_empty() { 80 } else { authority.port_u16()? };
        Some((authority.host().to_ascii_lowercase(), port))
    };
    let sites = |name, scheme| {
        let values = headers.get_all(name).into_iter();
        values
            .map(move |value| site(value.to_str().ok()?.to_ascii_lowercase().strip_prefix(scheme)?))
    };
    let Some(Some(own)) = sites(header::HOST, "").next() else { return false };
    let address = own.0.trim_matches(['[', ']']).parse::<IpAddr>();
    (own.0 == "localhost" || address.is_ok_and(|address| address.is_loopback()))
        && (sites(header::HOST, "").chain(sites(header::ORIGIN, "http://")))
            .all(|other| other.as_ref() == Some(&own))
}

impl Site {
    pub(super) async fn respond(
        self: Arc<Self>,
        request: Request<Incoming>,
    ) -> Result<Answer, Infallible> {
        if !is_own(request.headers()) {
            return Ok(refusal(StatusCode::FORBIDDEN, "the playground answers only its own page"));
        }
        Ok(match *request.method() {
            Method::GET | Method::HEAD => found(self.playground.get(request.uri().path())),
            Method::POST => self.work(request).await,
            _ => found(None),
        })
    }

    async fn work(self: Arc<Self>, request: Request<Incoming>) -> Answer {
        let (head, body) = request.into_parts();
        let Ok(body) = Limited::new(body, REQUEST_BYTES.max).collect().await else {
            return refusal(StatusCode::PAYLOAD_TOO_LARGE, REQUEST_BYTES.exceeded().message);
        };
        let deadline = Instant::now() + Duration::from_secs(REQUEST_SECONDS.max as u64);
        let is_late = move || Instant::now() >= deadline;
        let job = move || {
            // A job that waited out its time in the queue is not started.
            if is_late() {
                return refusal(
                    StatusCode::SERVICE_UNAVAILABLE,
                    REQUEST_SECONDS.exceeded().message,
                );
            }
            let reply = self.playground.post(head.uri.path(), &body.to_bytes(), &is_late);
            reply.transpose().map_or_else(|cause| refusal(StatusCode::BAD_REQUEST, cause), found)
        };
        let answer = tokio::task::spawn_blocking(job).await;
        answer.unwrap_or_else(|cause| refusal(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()))
    }
}
