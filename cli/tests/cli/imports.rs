use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crate::sandbox::Sandbox;

const UNIT: &str = "type Unit -- @Type end node unit -- Unit :value! end unit unit";

/// Starts a server on loopback, and gives its address and the paths that are asked of it.
fn serve(pages: Vec<(&'static str, String)>) -> (String, Receiver<String>) {
    let (listener, (sender, requests)) =
        (TcpListener::bind("127.0.0.1:0").expect("a free port"), mpsc::channel());
    let address = format!("http://{}", listener.local_addr().expect("an address"));
    thread::spawn(move || {
        let mut stalled = Vec::new();
        for mut stream in listener.incoming().flatten() {
            let head: Vec<String> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let path = head[0].split(' ').nth(1).expect("a request line").to_owned();
            let (status, body) = pages
                .iter()
                .find(|(own, _)| *own == path)
                .map_or(("404 Not Found", ""), |(_, body)| ("200 OK", body));
            let _ = sender.send(path.clone());
            if path == "/stalls.i" {
                stalled.push(stream);
                continue;
            }
            let _ = write!(
                stream,
                "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}",
                body.len()
            );
        }
    });
    (address, requests)
}

#[test]
fn a_module_loads_once_by_any_path_offers_its_imports_and_keeps_its_net_to_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/unit.i", UNIT).write("lib/again.i", "require \"./unit.i\"");
    sandbox.write(
        "app/main.i",
        "require \"../lib/unit.i\" import unit from \"../lib/../lib/again.i\" unit",
    );
    assert_eq!(sandbox.inet("run app/main.i").ok(), "unit\n");
}

#[test]
fn a_hidden_node_may_share_its_name_with_one_of_the_importer() {
    let program = "import Nat, zero, mul, two from \"std/Nat.i\"  node natErase -- Nat :value! end  two zero mul  natErase";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.pipe("run -s postfix -", program).ok(), "zero\nnatErase\n");
    assert!(
        sandbox.pipe("translate -s postfix - --to cuts", program).ok().contains("cons natErase2")
    );
}

#[test]
fn the_library_answers_to_its_urls_offline_and_yields_to_a_real_file() {
    let sandbox = Sandbox::new();
    let program = "import three from \"https://code-of-inet-js.fidb.app/std/datatype/Nat.i\" three";
    assert_eq!(sandbox.pipe("run --offline -s postfix -", program).ok(), "zero add1 add1 add1\n");
    assert_eq!(
        sandbox
            .write("std/Nat.i", UNIT)
            .pipe("run -s postfix -", "require \"std/Nat.i\" unit")
            .ok(),
        "unit\n"
    );
}

#[test]
fn a_url_is_fetched_once_with_its_relative_imports_and_never_offline() {
    let (address, requests) =
        serve(vec![("/a/top.i", "require \"../unit.i\"".to_owned()), ("/unit.i", UNIT.to_owned())]);
    let sandbox = Sandbox::new();
    sandbox.write("main.i", format!("import unit from \"{address}/a/top.i\" unit"));
    sandbox.inet("run --offline main.i").fails(1, "is not in the cache");
    assert_eq!(requests.try_iter().count(), 0);
    for flags in ["", "", "--offline"] {
        assert_eq!(sandbox.inet(&format!("run {flags} main.i")).ok(), "unit\n");
    }
    assert_eq!(requests.try_iter().collect::<Vec<_>>(), ["/a/top.i", "/unit.i"]);
}

#[test]
fn a_fetched_module_cannot_import_a_local_file() {
    let sandbox = Sandbox::new();
    let local = sandbox.write("unit.i", UNIT).path("unit.i").display().to_string();
    let pages = [
        ("/url.i", format!("file://{local}")),
        ("/absolute.i", local),
        ("/relative.i", "unit.i".to_owned()),
    ];
    let (address, _) =
        serve(pages.map(|(page, path)| (page, format!("require \"{path}\""))).into());
    for (page, message) in [
        ("url", "cannot import a local file"),
        ("absolute", "no module `http:"),
        ("relative", "no module `http:"),
    ] {
        sandbox
            .pipe("run -s postfix -", &format!("require \"{address}/{page}.i\" unit"))
            .fails(1, message);
    }
}

#[test]
fn a_fetch_has_limits_on_size_and_time() {
    let (address, _) = serve(vec![("/huge.i", " ".repeat(9 << 20))]);
    for (page, limit) in [("huge", "FETCH_BYTES"), ("stalls", "FETCH_SECONDS")] {
        Sandbox::new()
            .pipe("run -s postfix -", &format!("require \"{address}/{page}.i\""))
            .fails(3, limit);
    }
}
