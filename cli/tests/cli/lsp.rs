//! The protocol's corners. `editors/tests` has a real client.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const URI: &str = "untitled:a";

fn at(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

/// The diagnostics of a text are published last, and before them comes the reply to one request.
fn ask(language: &str, text: &str, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": URI });
    let messages = [
        json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized" }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": URI, "languageId": language, "text": text } } }),
        json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let input = messages
        .map(|own| format!("Content-Length: {}\r\n\r\n{own}", own.to_string().len()))
        .concat();
    let output = Sandbox::new().pipe("lsp", &input).ok();
    let replies = output
        .split("Content-Length")
        .filter_map(|own| serde_json::from_str::<Value>(&own[own.find('{')?..]).ok());
    let reply = replies.into_iter().find(|own| own["id"] == 1).expect("a reply");
    reply.get("error").unwrap_or(&reply["result"]).clone()
}

fn hover(language: &str, text: &str, line: usize, character: usize) -> String {
    ask(language, text, "hover", json!({ "position": at(line, character) }))["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

#[test]
fn positions_count_utf16_units_whatever_the_line_ends() {
    let text = "/* 😀 */ Z >> F(@r) => @r <- Z\r\n/* 😀 */ Main <| #x |> Z -> F(@x)";
    let found = ask("zamuza", text, "definition", json!({ "position": at(1, 28) }));
    assert_eq!(found["range"], json!({ "start": at(0, 14), "end": at(0, 15) }));
    let tokens = ask("zamuza", text, "semanticTokens/full", json!({}));
    assert_eq!(tokens["data"].as_array().unwrap()[..10], [0, 0, 8, 0, 0, 0, 9, 1, 6, 0]);
}

#[test]
fn a_symbol_is_renamed_everywhere_in_every_syntax_and_never_to_a_taken_name() {
    for (language, text) in [
        (
            "postfix",
            "type T -- @Type end node zz -- T :v! end node f T :x! -- T :r end rule zz f zz r-(f) end zz f",
        ),
        ("forth", "* (zz) -- v! * (f) x! -- r ! (zz)-(f) zz r-(f) . zz f"),
        (
            "fth",
            "define-node zz -- v! end define-node f x! -- r end define-rule zz f zz connect end zz f",
        ),
        ("zamuza", "zz >> f(@r) => @r <- zz Main <| #x |> zz -> f(@x)"),
        ("cuts", "cons zz cons f(r) cut zz = r . zz let x = zz . f(x)"),
        ("defs", "cons zz def f(_) = r | zz => zz let x = f(zz)"),
        ("inpla", "f(r) >< zz() => r ~ zz(); f(x) ~ zz();"),
    ] {
        let rename = |new| {
            ask(
                language,
                text,
                "rename",
                json!({ "position": at(0, text.rfind("zz").unwrap()), "newName": new }),
            )
        };
        let starts = rename("zero")["changes"][URI]
            .as_array()
            .expect(language)
            .iter()
            .map(|edit| edit["range"]["start"].clone())
            .collect::<Vec<_>>();
        assert_eq!(
            starts,
            text.match_indices("zz").map(|(offset, _)| at(0, offset)).collect::<Vec<_>>(),
            "{language}"
        );
        for refused in ["f", "a b", ""] {
            assert!(rename(refused)["message"].is_string(), "{language} takes `{refused}`");
        }
    }
}

#[test]
fn hover_shows_rules_wires_and_the_stack_even_beside_a_broken_statement() {
    let cuts = "cons Z\nrule ( ( (\ncons F(r)\n  cut Z = r . Z\nlet x = Z . F(x)";
    assert!(hover("cuts", cuts, 4, 12).contains("rule F(r) . Z = r . Z"));
    assert!(hover("cuts", cuts, 4, 4).contains("joins a result to the port `r` of `F`"));
    let stack = hover("postfix", "require \"std/Nat.i\"\nzero one add", 1, 6);
    assert!(stack.contains("(add1)-value : Nat\n(zero)-value : Nat"), "{stack}");
}

#[test]
fn an_action_writes_the_missing_rule_in_every_syntax() {
    for (language, text, rule) in [
        (
            "postfix",
            "type T -- @Type end node z -- T :v! end node f T :x! -- T :r end z f",
            "rule z f end",
        ),
        ("forth", "* (z) -- v! * (f) x! -- r . z f", "! (z)-(f)"),
        (
            "fth",
            "define-node z -- v! end define-node f x! -- r end z f",
            "define-rule z f ( r ) end",
        ),
        ("zamuza", "Main <| #x |> Z -> F(@x)", "Z >> F(@x) =>"),
        ("cuts", "cons Z cons F(r) let x = Z . F(x)", "rule F(r) . Z ="),
        ("defs", "cons I[int] def f(_) = r let x = f(I[1])", "match f(I[n]) = r =>"),
        ("inpla", "f(r) >< Z => r ~ Z; f(x) ~ 1;", "f(r) >< (int n) => ;"),
    ] {
        let actions = ask(
            language,
            text,
            "codeAction",
            json!({ "range": { "start": at(0, 0), "end": at(9, 0) } }),
        );
        assert_eq!(actions[0]["edit"]["changes"][URI][0]["newText"], format!("\n{rule}\n"));
    }
}

#[test]
fn a_statement_that_starts_with_rubbish_is_left_out() {
    let text = "A(r) >< Z => r~Z;\nB(r) >< Z => r~Z;\n) C(r) >< Z => r~Z;\nA(r)~Z;";
    assert!(hover("inpla", text, 0, 0).starts_with("The symbol `A`"));
}

#[test]
fn a_renaming_is_judged_beside_a_broken_statement() {
    let rename = |new: &str| {
        let text = "cons Z\ncons S(n)\nlet r = r . S(Z)\ncons Oops(";
        ask("cuts", text, "rename", json!({ "position": at(0, 5), "newName": new }))
    };
    assert_eq!(rename("Zero")["changes"][URI].as_array().map(Vec::len), Some(2));
    for refused in ["S", "Ze ro", "Zero ", "let"] {
        assert!(rename(refused)["message"].is_string(), "`{refused}` is accepted");
    }
}
