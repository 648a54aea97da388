//! A web server on loopback, which also serves as a proxy.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::{ServerConfig, ServerConnection, StreamOwned};

#[derive(Default)]
struct State {
    replies: HashMap<String, Vec<u8>>,
    requests: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Web {
    pub(crate) address: String,
    /// Its certificate in PEM, if it speaks TLS.
    pub(crate) certificate: String,
    state: Arc<Mutex<State>>,
}

impl Web {
    pub(crate) fn plain() -> Self {
        Self::start("http", String::new(), |web, stream| web.answer(stream))
    }

    pub(crate) fn secure() -> Self {
        let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).expect("a key");
        let key = own.signing_key.serialize_der().try_into().expect("PKCS #8");
        let config = ServerConfig::builder_with_provider(
            rustls::crypto::aws_lc_rs::default_provider().into(),
        );
        let config =
            config.with_safe_default_protocol_versions().expect("TLS").with_no_client_auth();
        let config =
            Arc::new(config.with_single_cert(vec![own.cert.der().clone()], key).expect("TLS"));
        Self::start("https", own.cert.pem(), move |web, stream| {
            web.answer(StreamOwned::new(
                ServerConnection::new(config.clone()).expect("TLS"),
                stream,
            ))
        })
    }

    fn start(
        scheme: &str,
        certificate: String,
        serve: impl Fn(&Web, TcpStream) + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let address = format!("{scheme}://{}", listener.local_addr().expect("an address"));
        let web = Self { address, certificate, state: Arc::default() };
        let own = web.clone();
        thread::spawn(move || listener.incoming().flatten().for_each(|stream| serve(&own, stream)));
        web
    }

    fn answer(&self, mut stream: impl Read + Write) {
        let lines = BufReader::new(&mut stream).lines().map_while(Result::ok);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else { return };
        let mut state = self.state.lock().expect("no panic");
        state.requests.push(head.join("\n"));
        let missing = b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n".to_vec();
        let reply = state.replies.get(target).unwrap_or(&missing).clone();
        drop(state);
        let _ = stream.write_all(&reply).and_then(|()| stream.flush());
        if reply.is_empty() {
            let _ = stream.read_to_end(&mut Vec::new());
        }
    }

    /// `head` is the status, and then any headers.
    pub(crate) fn reply(&self, target: &str, head: &str, body: impl AsRef<[u8]>) -> &Self {
        let length = body.as_ref().len();
        let head =
            format!("HTTP/1.1 {head}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
        self.raw(target, [head.as_bytes(), body.as_ref()].concat())
    }

    pub(crate) fn page(&self, target: &str, body: &str) -> &Self {
        self.reply(target, "200 OK", body)
    }

    /// An empty reply keeps the client waiting.
    pub(crate) fn raw(&self, target: &str, reply: Vec<u8>) -> &Self {
        self.state.lock().expect("no panic").replies.insert(target.to_owned(), reply);
        self
    }

    /// The heads of the requests since the last call.
    pub(crate) fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().expect("no panic").requests)
    }
}
