//! Times each answer of `inet lsp` on 2,000 lines of every syntax, beside `inet check`.

use std::fs;
use std::io::BufReader;
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use url::Url;

use crate::{Outcome, print_head, print_row};

const INET: &str = env!("CARGO_BIN_EXE_inet");
const LINES: usize = 2_000;

/// The name that is asked about, which every function uses.
const NAME: &str = "Next";

const REQUESTS: [&str; 9] = [
    "hover",
    "definition",
    "references",
    "rename",
    "completion",
    "documentSymbol",
    "formatting",
    "codeAction",
    "semanticTokens/full",
];

struct Server {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    is_broken: bool,
}

impl Server {
    /// Gives the milliseconds until the first byte of the reply, which must say something.
    fn ask(&mut self, message: impl Into<Message>) -> Outcome<f64> {
        let (mut bytes, message) = (Vec::new(), message.into());
        message.write(&mut bytes)?;
        let started = Instant::now();
        std::io::Write::write_all(&mut self.input, &bytes)?;
        std::io::BufRead::fill_buf(&mut self.output)?;
        let milliseconds = started.elapsed().as_secs_f64() * 1e3;
        match Message::read(&mut self.output)? {
            Some(Message::Response(own))
                if own.result.as_ref().is_some_and(|own| !own.is_null()) => {}
            Some(Message::Notification(own))
                if (own.params["diagnostics"] != json!([])) == self.is_broken => {}
            reply => return Err(format!("the server replies {reply:?}").into()),
        }
        Ok(milliseconds)
    }
}

fn translated(functions: usize, syntax: &str, scratch: &Path) -> Outcome<String> {
    let function = |n| {
        format!(
            "cons Add{n}(y, r) . x\n  cut Z = y . r\n  cut {NAME}(x) = r . {NAME}(t), x . Add{n}(y, t)\n"
        )
    };
    let functions: String = (0..functions).map(function).collect();
    let path = scratch.join("source.in");
    fs::write(
        &path,
        format!("cons Z\ncons {NAME}(n)\n{functions}let r = {NAME}(Z) . Add0(Z, r)\n"),
    )?;
    let output = Command::new(INET).args(["translate", "--to", syntax]).arg(path).output()?;
    Ok(String::from_utf8(output.stdout)?)
}

/// The times of `inet check`, of the diagnostics after a change, and of each request right after those.
fn round(path: &Path, text: &str, is_broken: bool) -> Outcome<Vec<f64>> {
    let started = Instant::now();
    if Command::new(INET).arg("check").arg(path).output()?.status.success() == is_broken {
        return Err(format!("`inet check` misjudges {}", path.display()).into());
    }
    let mut times = vec![started.elapsed().as_secs_f64() * 1e3];

    let mut command = Command::new(INET);
    let mut process = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = process.stdin.take().zip(process.stdout.take()).ok_or("no pipes")?;
    let mut server = Server { input, output: BufReader::new(output), is_broken };
    let request = |method: &str, params| Request::new(0.into(), method.to_owned(), params);
    let notice = |method: &str, params| Notification::new(method.to_owned(), params);
    server.ask(request("initialize", json!({ "capabilities": {} })))?;
    Message::from(notice("initialized", json!({}))).write(&mut server.input)?;
    let uri = Url::from_file_path(path).map_err(|()| "the path is not absolute")?.to_string();
    let document = json!({ "uri": uri, "text": text });
    server.ask(notice("textDocument/didOpen", json!({ "textDocument": document })))?;

    // The blank line gives the formatter something to do.
    let (document, changes) = (json!({ "uri": uri }), json!([{ "text": format!("{text}\n") }]));
    let change = json!({ "textDocument": document, "contentChanges": changes });
    times.push(f64::INFINITY);
    let find =
        |(line, own): (usize, &str)| Some(json!({ "line": line, "character": own.find(NAME)? }));
    let position: Value = text.lines().enumerate().find_map(find).ok_or("the name is gone")?;
    let range = json!({ "start": position, "end": position });
    let params =
        json!({ "textDocument": document, "position": position, "range": range, "newName": "Sum" });
    for method in REQUESTS {
        times[1] = times[1].min(server.ask(notice("textDocument/didChange", change.clone()))?);
        times.push(server.ask(request(&format!("textDocument/{method}"), params.clone()))?);
    }
    process.kill()?;
    process.wait()?;
    Ok(times)
}

pub(crate) fn report(rounds: usize, scratch: &Path) -> Outcome<()> {
    let columns = ["inet check", "diagnostics"].into_iter().chain(REQUESTS);
    print_head("Milliseconds", "Syntax", columns.map(|own| format!("`{own}`")).collect());
    for syntax in inet_workbench::SYNTAXES {
        let sample = translated(100, syntax.name(), scratch)?.lines().count();
        let text = translated(100 * LINES / sample, syntax.name(), scratch)?;
        let path = scratch.join(format!("long.{}", syntax.extension()));
        let statement =
            text.find(&format!("Add{}", 50 * LINES / sample)).ok_or("a function is gone")?;
        let middle = text[..statement].rfind('\n').ok_or("the text has one line")?;
        let broken = format!("{}\n? ){}", &text[..middle], &text[middle..]);
        for (text, is_broken) in [(&text, false), (&broken, true)] {
            fs::write(&path, text)?;
            let mut best = round(&path, text, is_broken)?;
            for _ in 1..rounds {
                let times = round(&path, text, is_broken)?;
                best.iter_mut().zip(times).for_each(|(best, own)| *best = best.min(own));
            }
            let name = format!("{}{}", syntax.name(), if is_broken { ", broken" } else { "" });
            print_row(&name, best.iter().map(|own| format!("{own:.1}")));
        }
    }
    Ok(())
}
