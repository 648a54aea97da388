use inet_core::limits::FETCH_BYTES;

use crate::sandbox::{Ran, Sandbox};
use crate::web::Web;

/// A module whose word `value` is a node of this name.
fn module(node: &str) -> String {
    format!(
        "type T -- @Type end node {node} -- T :v! end claim value -- T end define value {node} end"
    )
}

fn importing(url: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("main.i", format!("import value from \"{url}\" value"));
    sandbox
}

/// Runs `main.i` afresh with only these variables for proxies and certificates.
fn run_with(sandbox: &Sandbox, variables: &[(&str, &str)]) -> Ran {
    let _ = std::fs::remove_dir_all(sandbox.path("cache"));
    let mut command = sandbox.command("run main.i");
    for name in
        ["http_proxy", "https_proxy", "all_proxy", "no_proxy", "ssl_cert_file", "ssl_cert_dir"]
    {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    Ran::of(command.envs(variables.iter().copied()), "")
}

#[test]
fn a_url_is_fetched_once_with_its_relative_imports_and_again_only_on_refresh() {
    let web = Web::plain();
    web.page("/a/top.i", "require \"../m.i\"").page("/m.i", &module("old"));
    let sandbox = importing(&format!("{}/a/top.i", web.address));
    sandbox.inet("run --offline main.i").fails(1, "is not in the cache");
    assert_eq!(web.requests().len(), 0);
    for flags in ["", "", "--offline"] {
        assert_eq!(sandbox.inet(&format!("run {flags} main.i")).ok(), "old\n");
        web.page("/m.i", &module("new"));
    }
    assert_eq!(web.requests().len(), 2);
    for flags in ["--refresh", "--offline"] {
        assert_eq!(sandbox.inet(&format!("run {flags} main.i")).ok(), "new\n");
    }
}

#[test]
fn imports_start_at_the_address_after_redirects_from_the_cache_too() {
    let web = Web::plain();
    web.reply("/old/top.i", "302 Found\r\nLocation: ../new/top.i", "");
    web.page("/new/top.i", "require \"m.i\" node own -- T :v! end");
    web.page("/old/m.i", &module("wrong")).page("/new/m.i", &module("right"));
    for [first, second] in [["old", "new"], ["new", "old"]] {
        let (sandbox, site) = (Sandbox::new(), &web.address);
        let program =
            format!("require \"{site}/{first}/top.i\" require \"{site}/{second}/top.i\" value");
        for flags in ["", "--offline"] {
            let ran = sandbox.pipe(&format!("run {flags} -s postfix -"), &program);
            assert_eq!(ran.ok(), "right\n");
        }
    }
}

#[test]
fn a_reply_that_is_no_module_never_replaces_a_good_copy() {
    let web = Web::plain();
    let sandbox = importing(&format!("{}/m.i", web.page("/m.i", &module("good")).address));
    sandbox.inet("run main.i").ok();
    let replies: [(&str, &[u8]); 9] = [
        ("204 No Content", b""),
        ("304 Not Modified", b""),
        ("404 Not Found", b""),
        ("500 Oops", b""),
        ("206 Partial Content", b"type"),
        ("200 OK", b""),
        ("200 OK", b"\n<!DOCTYPE html><form>"),
        ("200 OK", b"\x1F\x8B\x08"),
        ("200 OK\r\nContent-Encoding: br", b"x"),
    ];
    for (head, body) in replies {
        web.reply("/m.i", head, body);
        let ran = sandbox.inet("run --refresh main.i");
        assert!(ran.err.contains("the cache's copy"), "{head}: {}", ran.err);
        assert_eq!(ran.ok(), "good\n");
    }
    web.page("/m.i", "Please log in");
    sandbox.inet("run --refresh main.i").fails(1, "`Please` is not defined");
    assert_eq!(sandbox.inet("run --offline main.i").ok(), "good\n");
}

#[test]
fn a_fetched_module_cannot_import_a_local_file() {
    let (sandbox, web) = (Sandbox::new(), Web::plain());
    let local = sandbox.write("m.i", module("local")).path("m.i").display().to_string();
    let cases = [
        (format!("file://{local}"), "cannot import a local file"),
        (local, if cfg!(windows) { "cannot import a local file" } else { "no module `http:" }),
        ("m.i".to_owned(), "no module `http:"),
    ];
    for (path, message) in cases {
        web.page("/top.i", &format!("require \"{path}\""));
        let program = format!("require \"{}/top.i\" value", web.address);
        sandbox.pipe("run -s postfix -", &program).fails(1, message);
    }
}

#[test]
fn a_fetch_has_limits_on_size_time_and_redirects() {
    let (web, mut full) = (Web::plain(), module("whole"));
    full += &" ".repeat(FETCH_BYTES.max - full.len());
    web.page("/full.i", &full).page("/huge.i", &(full + " ")).raw("/stalls.i", Vec::new());
    web.reply("/loop.i", "307 Again\r\nLocation: /loop.i", "");
    let run = |page: &str| importing(&format!("{}/{page}.i", web.address)).inet("run main.i");
    assert_eq!(run("full").ok(), "whole\n");
    run("huge").fails(3, "FETCH_BYTES");
    run("loop").fails(1, "redirects more than");
    run("stalls").fails(3, "FETCH_SECONDS");
}

#[cfg(target_os = "linux")]
#[test]
fn an_empty_cache_variable_is_unset() {
    let web = Web::plain();
    let sandbox = importing(&format!("{}/m.i", web.page("/m.i", &module("a")).address));
    sandbox.shell("INET_CACHE_DIR= XDG_CACHE_HOME=$PWD/home $INET run main.i").ok();
    assert_eq!(sandbox.path("home/inet").read_dir().unwrap().count(), 1);
}

#[test]
fn a_server_is_trusted_only_with_its_certificate() {
    let web = Web::secure();
    let sandbox = importing(&format!("{}/m.i", web.page("/m.i", &module("safe")).address));
    sandbox.write("own.pem", &web.certificate);
    run_with(&sandbox, &[]).fails(1, "certificate");
    run_with(&sandbox, &[("SSL_CERT_FILE", "none.pem")]).fails(1, "`SSL_CERT_FILE` is `none.pem`");
    assert_eq!(run_with(&sandbox, &[("SSL_CERT_FILE", "own.pem")]).ok(), "safe\n");
}

#[test]
fn proxies_are_chosen_as_curl_chooses_them() {
    let (site, proxy) = (Web::plain(), Web::plain());
    let url = format!("{}/m.i", site.page("/m.i", &module("direct")).address);
    let (sandbox, at) = (importing(&url), proxy.page(&url, &module("proxied")).address.as_str());
    let (socks, bare) = (&at.replace("http", "socks5"), at.trim_start_matches("http://"));
    let cases: [(&[(&str, &str)], &str); 9] = [
        (&[("http_proxy", at)], "proxied"),
        (&[("http_proxy", bare)], "proxied"),
        (&[("http_proxy", at), ("all_proxy", socks)], "proxied"),
        (&[("http_proxy", ""), ("ALL_PROXY", at)], "proxied"),
        (&[("http_proxy", at), ("no_proxy", "localhost")], "proxied"),
        (&[("https_proxy", at)], "direct"),
        (&[("http_proxy", at), ("NO_PROXY", "localhost, 127.0.0.0/8")], "direct"),
        (&[("all_proxy", socks), ("no_proxy", "*")], "direct"),
        // Windows does not tell the cases of a variable's name apart.
        (&[("HTTP_PROXY", at)], if cfg!(windows) { "proxied" } else { "direct" }),
    ];
    for (variables, answer) in cases {
        assert_eq!(run_with(&sandbox, variables).ok().trim(), answer, "{variables:?}");
    }
    let _ = (site.requests(), proxy.requests());
    run_with(&sandbox, &[("all_proxy", socks)]).fails(1, "`all_proxy` names a socks5 proxy");
    run_with(&sandbox, &[("http_proxy", "http://")]).fails(1, "not the address of a proxy");
    run_with(&sandbox, &[("http_proxy", &format!("http://a:b@{bare}"))]).ok();
    assert!(site.requests().is_empty() && proxy.requests()[0].contains("Basic YTpi"));

    let secure = importing(&url.replace("http", "https"));
    run_with(&secure, &[("HTTPS_PROXY", at)]).fails(1, "proxy");
    assert!(proxy.requests()[0].starts_with("CONNECT 127.0.0.1:"));
}
