//! Chooses and uses a proxy as curl does.

use std::env;

use hyper_util::client::proxy::matcher::Matcher;
use ureq::config::ConfigBuilder;
use ureq::http::{HeaderValue, Response, Uri, header};
use ureq::typestate::AgentScope;
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, DefaultConnector, NextTimeout, Transport,
};
use ureq::{Agent, Body, Error};
use url::{Position, Url};

/// curl's port for an HTTP proxy that names none.
const USUAL_PORT: u16 = 1080;

pub(super) struct Proxy {
    address: Url,
    credentials: Option<HeaderValue>,
}

impl Proxy {
    pub(super) fn is_secure(&self) -> bool {
        self.address.scheme() == "https"
    }
}

/// The name and value of the first of these variables that is set and not empty.
fn setting<'a>(names: &[&'a str]) -> Option<(&'a str, String)> {
    let value = |name| Some(env::var_os(name)?.to_string_lossy().into_owned());
    names.iter().find_map(|&name| Some((name, value(name).filter(|value| !value.is_empty())?)))
}

/// The proxy that the environment sets for a URL. One that cannot be used is an error, since going
/// direct could be just what the user must not do.
pub(super) fn for_url(url: &Url) -> Result<Option<Proxy>, String> {
    // A web server passes a request's `Proxy` header to its programs as `HTTP_PROXY`.
    let own: &[&str] =
        if url.scheme() == "https" { &["https_proxy", "HTTPS_PROXY"] } else { &["http_proxy"] };
    let Some((name, value)) = setting(own).or_else(|| setting(&["all_proxy", "ALL_PROXY"])) else {
        return Ok(None);
    };
    let target: Uri = url[..Position::BeforePath].parse().map_err(|cause| format!("{cause}"))?;
    let exempt = setting(&["no_proxy", "NO_PROXY"]).unwrap_or_default().1.to_ascii_lowercase();
    let intercept = |proxy: &str| {
        Matcher::builder().all(proxy).no(exempt.replace(' ', ",")).build().intercept(&target)
    };
    // Whether a host is exempt does not depend on the proxy, which may be of any kind then.
    if exempt == "*" || intercept("http://proxy").is_none() {
        return Ok(None);
    }
    let (kind, rest) = value.split_once("://").unwrap_or(("http", &value));
    if !["http", "https"].iter().any(|known| kind.eq_ignore_ascii_case(known)) {
        return Err(format!(
            "`{name}` names a {kind} proxy, and only http and https are supported"
        ));
    }
    let malformed = || format!("`{name}` is not the address of a proxy");
    let mut address = Url::parse(&format!("{kind}://{rest}")).map_err(|_| malformed())?;
    if address.scheme() == "http" && rest.parse::<Uri>().is_ok_and(|uri| uri.port().is_none()) {
        address.set_port(Some(USUAL_PORT)).map_err(|()| malformed())?;
    }
    let credentials = intercept(address.as_str()).ok_or_else(malformed)?.basic_auth().cloned();
    Ok(Some(Proxy { address, credentials }))
}

/// Asks for a URL: directly, through a tunnel for https, or else from the proxy itself. Most
/// proxies refuse tunnels to plain HTTP, which is all that `ureq` would ask for.
pub(super) fn get(
    url: &Url,
    proxy: Option<Proxy>,
    config: ConfigBuilder<AgentScope>,
) -> Result<Response<Body>, Error> {
    let Some(Proxy { address, credentials }) = proxy else {
        return config.proxy(None).build().new_agent().get(url.as_str()).call();
    };
    if url.scheme() == "https" {
        let tunnel = ureq::Proxy::new(address.as_str())?;
        return config.proxy(Some(tunnel)).build().new_agent().get(url.as_str()).call();
    }
    let host = &url[Position::BeforeHost..Position::AfterPort];
    let connector = DefaultConnector::new().chain(AbsoluteForm(format!("http://{host}")));
    let agent =
        Agent::with_parts(config.proxy(None).build(), connector, DefaultResolver::default());
    let (origin, path) = (address.origin().ascii_serialization(), &url[Position::BeforePath..]);
    let request = agent.get(format!("{origin}{path}")).header(header::HOST, host);
    match credentials {
        Some(credentials) => request.header(header::PROXY_AUTHORIZATION, credentials).call(),
        None => request.call(),
    }
}

/// Puts this origin before the path of a GET, as a proxy expects (RFC 9112, 3.2.2).
#[derive(Debug)]
struct AbsoluteForm(String);

#[derive(Debug)]
struct Rewriting<Inner> {
    inner: Inner,
    /// Empty once the request line is sent.
    origin: String,
}

impl<Inner: Transport> Connector<Inner> for AbsoluteForm {
    type Out = Rewriting<Inner>;

    fn connect(
        &self,
        _: &ConnectionDetails,
        inner: Option<Inner>,
    ) -> Result<Option<Self::Out>, Error> {
        Ok(inner.map(|inner| Rewriting { inner, origin: self.0.clone() }))
    }
}

impl<Inner: Transport> Transport for Rewriting<Inner> {
    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let (origin, output) = (std::mem::take(&mut self.origin), self.inner.buffers().output());
        let (method, path) = output[..amount].split_at("GET ".len().min(amount));
        let request = [method, origin.as_bytes(), path].concat();
        let too_long = || Error::BadUri("it is too long".to_owned());
        output.get_mut(..request.len()).ok_or_else(too_long)?.copy_from_slice(&request);
        self.inner.transmit_output(request.len(), timeout)
    }

    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}
