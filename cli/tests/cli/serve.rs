//! The playground's server. `tests/browser` has the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{Background, Sandbox};

struct Server {
    sandbox: Sandbox,
    address: String,
    _process: Background,
}

impl Server {
    fn start() -> Self {
        Self::in_sandbox(Sandbox::new(), "")
    }

    fn in_sandbox(sandbox: Sandbox, file: &str) -> Self {
        let mut process = Background(
            sandbox
                .command(&format!("serve --port 0 {file}"))
                .stdout(Stdio::piped())
                .spawn()
                .expect("it starts"),
        );
        let mut line = String::new();
        BufReader::new(process.0.stdout.take().expect("a pipe"))
            .read_line(&mut line)
            .expect("a first line");
        Self {
            sandbox,
            address: line.split('/').nth(2).expect("an address").to_owned(),
            _process: process,
        }
    }

    /// The status and the body of the answer.
    fn ask(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let (mut stream, mut answer) =
            (TcpStream::connect(&self.address).expect("it listens"), String::new());
        // The server may answer and close before it has read a body that is too large.
        let _ = write!(
            stream,
            "{request} HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        let _ = stream.read_to_string(&mut answer);
        (
            answer[9..12].parse().expect("a status"),
            answer.split_once("\r\n\r\n").expect("a body").1.to_owned(),
        )
    }

    fn post(&self, body: &str) -> (u16, String) {
        self.ask("POST /api/view", &format!("Host: {}", self.address), body)
    }

    fn run(&self, syntax: &str, source: &str) -> Value {
        serde_json::from_str(
            &self
                .post(&json!({ "syntax": syntax, "source": source, "moves": ["run"] }).to_string())
                .1,
        )
        .expect("JSON")
    }
}

#[test]
fn only_requests_for_its_own_host_from_its_own_page_are_answered() {
    let server = Server::start();
    let (own, port) = (&server.address, server.address.rsplit(':').next().unwrap());
    let cases = [
        (format!("Host: {own}"), 200),
        (format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}"), 200),
        ("Host: LOCALHOST:9\r\nOrigin: http://localhost:9".to_owned(), 200),
        ("Host: [::1]:9\r\nOrigin: http://[::1]:9".to_owned(), 200),
        ("Host: localhost:80\r\nOrigin: http://localhost".to_owned(), 200),
        ("Host: localhost:9\r\nOrigin: http://127.0.0.1:9".to_owned(), 403),
        ("Host: other.example@localhost".to_owned(), 403),
        ("Host: 127.0.0.1.other.example".to_owned(), 403),
        (format!("Host: other.example:{port}"), 403),
        (format!("Host: localhost.other.example:{port}"), 403),
        (format!("Host: {own}\r\nOrigin: http://other.example"), 403),
        (format!("Host: {own}\r\nOrigin: http://localhost:1"), 403),
        (format!("Host: {own}\r\nOrigin: null"), 403),
    ];
    for (headers, status) in cases {
        assert_eq!(server.ask("GET /", &headers, "").0, status, "{headers}");
    }
}

#[test]
fn the_page_can_import_only_the_built_in_library() {
    let server = Server::start();
    assert_eq!(server.run("postfix", "require \"std/Nat.i\" one")["result"]["text"], "zero add1");
    for path in [
        "maximum.i".to_owned(),
        server.sandbox.path("maximum.i").display().to_string(),
        format!("http://{}/", server.address),
    ] {
        let reply = server.run("postfix", &format!("require \"{path}\""));
        assert!(
            reply["result"].is_null()
                && reply["messages"].to_string().contains("there is no module"),
            "{reply}"
        );
    }
}

#[test]
fn a_request_has_limits_and_a_bad_one_does_no_harm() {
    let server = Server::start();
    assert_eq!(server.post(&" ".repeat(270_000)).0, 413);
    assert_eq!(server.post("{\"syntax\": \"cobol\"").0, 400);
    let programs = [
        ("cons Z cons S(n) let n = 900000'c", "REQUEST_NODES"),
        (&format!("cons {}", "A".repeat(300)), "REQUEST_NAME_BYTES"),
        ("cons A cons F cut A = A . F let = A . F", "REQUEST_INTERACTIONS"),
        (
            "cons Z cons S(n) cons F(r) cut Z = r . S(t), 999'c . F(x), x . Z, Z . F(t) let r = Z . F(r)",
            "REQUEST_MEMORY",
        ),
    ];
    for (program, limit) in programs {
        assert!(server.run("cuts", program)["messages"].to_string().contains(limit), "{limit}");
    }
    assert_eq!(server.run("cuts", "cons A let a = A")["result"]["text"], "a . A");
}

#[test]
fn every_example_is_bundled() {
    let server = Server::start();
    let start: Value = serde_json::from_str(
        &server.ask("GET /api/start", &format!("Host: {}", server.address), "").1,
    )
    .unwrap();
    assert_eq!(
        start["examples"].as_array().unwrap().len(),
        server.sandbox.path("").read_dir().unwrap().count()
    );
}

#[test]
fn text_in_another_syntax_gets_a_hint_with_the_right_one() {
    let server = Server::start();
    let reply = server.run("cuts", &server.sandbox.read("add.zz"));
    assert_eq!(reply["messages"][1]["help"], "press the `zamuza` button");
}

#[test]
fn head_works_wherever_get_does() {
    let server = Server::start();
    for path in ["/", "/main.js", "/api/start", "/playground/YQ"] {
        assert_eq!(
            server.ask(&format!("HEAD {path}"), "Host: localhost", ""),
            (200, String::new())
        );
    }
}

#[test]
fn a_served_file_can_import_its_own_modules_and_no_others() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app/lib/one.i", "require \"two.i\"")
        .write("app/lib/two.i", "require \"std/Nat.i\"");
    sandbox.write("app/secret.i", "").write("app/main.i", "require \"lib/one.i\" one");
    let server = Server::in_sandbox(sandbox, "app/main.i");
    assert_eq!(
        server.run("postfix", "require \"lib/one.i\" two")["result"]["text"],
        "zero add1 add1"
    );
    for path in ["secret.i", "app/secret.i", "lib/../secret.i", "add.zz"] {
        let reply = server.run("postfix", &format!("require \"{path}\""));
        assert!(reply["messages"].to_string().contains("there is no module"), "{reply}");
    }
}
