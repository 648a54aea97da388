//! Fetches one module over HTTP.

use std::env;
use std::io::Read;
use std::time::{Duration, Instant};

use inet_core::Diagnostic;
use inet_core::limits::{FETCH_BYTES, FETCH_SECONDS};
use ureq::http::{Response, StatusCode, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body};
use url::Url;

use super::{Module, error, is_web, proxy};

const MOST_REDIRECTS: usize = 10;
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// Nothing, if the server has no such page. Redirects are followed here, because each address may
/// have another proxy.
pub(super) fn fetch(url: &Url) -> Result<Option<Module>, Diagnostic> {
    let refusal = |cause: String| error(format!("cannot fetch `{url}`: {cause}"));
    let failure = |cause| match cause {
        ureq::Error::Timeout(_) => FETCH_SECONDS.exceeded(),
        cause => refusal(cause.to_string()),
    };
    let deadline = Instant::now() + Duration::from_secs(FETCH_SECONDS.max as u64);
    let mut location = url.clone();
    for _ in 0..=MOST_REDIRECTS {
        let proxy = proxy::for_url(&location).map_err(refusal)?;
        let is_secure = proxy.iter().any(|proxy| proxy.is_secure()) || location.scheme() == "https";
        let config = Agent::config_builder()
            .tls_config(if is_secure { trust().map_err(refusal)? } else { TlsConfig::default() })
            .timeout_global(Some(deadline.saturating_duration_since(Instant::now())))
            .http_status_as_error(false)
            .max_redirects(0)
            .accept_encoding("identity");
        let mut response = proxy::get(&location, proxy, config).map_err(failure)?;
        match response.status().as_u16() {
            200 | 203 => {
                let mut bytes = Vec::new();
                let mut body = response.body_mut().as_reader().take(FETCH_BYTES.max as u64 + 1);
                body.read_to_end(&mut bytes).map_err(|cause| failure(cause.into()))?;
                if bytes.len() > FETCH_BYTES.max {
                    return Err(FETCH_BYTES.exceeded());
                }
                check_is_source(&response, &bytes).map_err(|cause| refusal(cause.to_owned()))?;
                return Ok(Some(Module { location, bytes }));
            }
            301..=303 | 307 | 308 => {
                location = redirected(&location, &response).map_err(refusal)?
            }
            _ if response.status() == StatusCode::NOT_FOUND => return Ok(None),
            _ => return Err(refusal(format!("the server answers {}", response.status()))),
        }
    }
    Err(refusal(format!("it redirects more than {MOST_REDIRECTS} times")))
}

fn redirected(from: &Url, response: &Response<Body>) -> Result<Url, String> {
    let target = response.headers().get(header::LOCATION);
    let target = target.and_then(|value| from.join(str::from_utf8(value.as_bytes()).ok()?).ok());
    target.filter(is_web).ok_or_else(|| "it redirects to no http or https URL".to_owned())
}

/// The media type proves nothing, since few servers know the extensions.
fn check_is_source(response: &Response<Body>, bytes: &[u8]) -> Result<(), &'static str> {
    let mut encodings = response.headers().get_all(header::CONTENT_ENCODING).iter();
    if encodings.any(|name| !name.as_bytes().eq_ignore_ascii_case(b"identity"))
        || bytes.starts_with(&GZIP_MAGIC)
    {
        return Err("the reply is compressed");
    }
    let text = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    match text.trim_ascii_start() {
        [b'<', ..] => Err("the reply is a web page, such as a login form, and no module"),
        _ => Ok(()),
    }
}

/// The system's certificates, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR`, and Mozilla's.
fn trust() -> Result<TlsConfig, String> {
    let own = rustls_native_certs::load_native_certs();
    if let Some(file) = env::var_os("SSL_CERT_FILE").filter(|file| !file.is_empty())
        && own.certs.is_empty()
    {
        return Err(format!("`SSL_CERT_FILE` is `{}`, which has no certificate", file.display()));
    }
    let all = own.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    let all: Vec<_> = all.map(|der| Certificate::from_der(der).to_owned()).collect();
    Ok(TlsConfig::builder().root_certs(RootCerts::new_with_certs(&all)).build())
}
