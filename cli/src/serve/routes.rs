//! Who may ask, and what each path answers.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderMap};
use hyper::{Method, Request, Response, StatusCode};
use inet_core::limits::{REQUEST_BYTES, REQUEST_SECONDS};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::api;
use super::examples::{Document, bundled};
use crate::SYNTAXES;

const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'";

const ASSETS: &[(&str, &str, &str)] = &[
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/main.js", "text/javascript", include_str!("page/main.js")),
    ("/editor.js", "text/javascript", include_str!("page/editor.js")),
    ("/canvas.js", "text/javascript", include_str!("page/canvas.js")),
    ("/link.js", "text/javascript", include_str!("page/link.js")),
];

type Answer = Response<Full<Bytes>>;

pub(super) struct Site {
    pub(super) port: u16,
    /// The file from the command line.
    pub(super) document: Option<Document>,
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

fn json(value: &impl Serialize) -> Answer {
    answer(
        StatusCode::OK,
        "application/json",
        serde_json::to_vec(value).expect("answers are plain data"),
    )
}

impl Site {
    /// A foreign `Host` is a DNS name that was pointed here, and a foreign `Origin` is another
    /// site's page in the user's browser.
    fn is_own(&self, headers: &HeaderMap) -> bool {
        let is_here = |authority: &str| {
            let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
            matches!(host, "127.0.0.1" | "localhost") && port == self.port.to_string()
        };
        let all = |name, scheme: &str| {
            headers.get_all(name).iter().all(|value| {
                value.to_str().ok().and_then(|text| text.strip_prefix(scheme)).is_some_and(is_here)
            })
        };
        headers.contains_key(header::HOST)
            && all(header::HOST, "")
            && all(header::ORIGIN, "http://")
    }

    pub(super) async fn respond(&self, request: Request<Incoming>) -> Result<Answer, Infallible> {
        if !self.is_own(request.headers()) {
            return Ok(refusal(StatusCode::FORBIDDEN, "the playground answers only its own page"));
        }
        let path = request.uri().path();
        let path =
            if path == "/playground" || path.starts_with("/playground/") { "/" } else { path };
        Ok(match (request.method(), path) {
            (&Method::POST, "/api/view") => work(request, api::view).await,
            (&Method::POST, "/api/translate") => work(request, api::translate).await,
            (&Method::GET, "/api/start") => {
                let syntaxes: Vec<&str> = SYNTAXES.iter().map(|syntax| syntax.name()).collect();
                json(
                    &serde_json::json!({ "syntaxes": syntaxes, "file": self.document, "examples": bundled() }),
                )
            }
            (method, _) => match ASSETS
                .iter()
                .find(|(own, ..)| *own == path && matches!(*method, Method::GET | Method::HEAD))
            {
                Some(&(_, media_type, text)) => answer(StatusCode::OK, media_type, text),
                None => refusal(StatusCode::NOT_FOUND, "there is no such page"),
            },
        })
    }
}

async fn work<Q, A>(request: Request<Incoming>, job: fn(Q, Instant) -> A) -> Answer
where
    Q: DeserializeOwned + Send + 'static,
    A: Serialize + Send + 'static,
{
    let Ok(body) = Limited::new(request.into_body(), REQUEST_BYTES.max).collect().await else {
        return refusal(StatusCode::PAYLOAD_TOO_LARGE, REQUEST_BYTES.exceeded().message);
    };
    let query = match serde_json::from_slice(&body.to_bytes()) {
        Ok(query) => query,
        Err(cause) => return refusal(StatusCode::BAD_REQUEST, cause.to_string()),
    };
    let deadline = Instant::now() + Duration::from_secs(REQUEST_SECONDS.max as u64);
    // A job that waited out its time in the queue is not started.
    match tokio::task::spawn_blocking(move || {
        (Instant::now() < deadline).then(|| job(query, deadline))
    })
    .await
    {
        Ok(Some(reply)) => json(&reply),
        Ok(None) => refusal(StatusCode::SERVICE_UNAVAILABLE, REQUEST_SECONDS.exceeded().message),
        Err(cause) => refusal(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()),
    }
}
