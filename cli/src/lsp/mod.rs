//! `inet lsp`: the language service over the Language Server Protocol.

mod answers;
mod documents;
mod places;
mod references;
mod wire;

use std::collections::BTreeSet;
use std::io;

use inet_workbench::service::Colour;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::args::Lsp;
use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};
use documents::Documents;
use wire::Json;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": {},
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": { "tokenTypes": Colour::NAMES, "tokenModifiers": [] }, "full": true },
    })
}

fn broken(cause: impl std::fmt::Display) -> Failure {
    Failure::usage(
        format!("the editor does not speak the protocol: {cause}"),
        "an editor starts `inet lsp`, and talks to it on standard input",
    )
}

pub(crate) fn serve(args: &Lsp) -> Outcome {
    let (incoming, mut documents) = (wire::incoming(), Documents::new(&args.reading));
    let (mut outdated, mut stage) = (BTreeSet::new(), Stage::Starting);
    loop {
        // While the user types faster than a text is read, only its last version is.
        let message = match incoming.try_recv() {
            Ok(message) => message,
            Err(_) if let Some(uri) = outdated.pop_first() => {
                publish(&mut documents, uri).map_err(broken)?;
                continue;
            }
            Err(_) => {
                documents.forget_old_versions();
                let Ok(message) = incoming.recv() else { break };
                message
            }
        };
        match message.map_err(broken)? {
            Message::Request(request) => {
                respond(&mut documents, &mut stage, request).map_err(broken)?
            }
            Message::Notification(notice) if notice.method == "exit" => break,
            Message::Notification(notice) if stage == Stage::Serving => {
                outdated.extend(documents.take(&notice.method, &notice.params))
            }
            _ => {}
        }
    }
    match stage {
        Stage::Starting => Err(broken("it ends before `initialize`")),
        Stage::Serving => Err(Failure::silent(Status::Wrong)),
        Stage::ShutDown => Ok(()),
    }
}

fn respond(documents: &mut Documents, stage: &mut Stage, request: Request) -> io::Result<()> {
    let Request { id, method, params } = request;
    let answer = match (*stage, method.as_str()) {
        (Stage::Starting, "initialize") => {
            *stage = Stage::Serving;
            Ok(Json::of(json!({ "capabilities": capabilities() })))
        }
        (Stage::Starting, _) => Err((ErrorCode::ServerNotInitialized, method)),
        (_, "shutdown") => {
            *stage = Stage::ShutDown;
            Ok(Json::of(()))
        }
        _ => match answers::answer(documents, &method, &params) {
            Some(answer) => answer.map_err(|reason| (ErrorCode::RequestFailed, reason)),
            None => Err((ErrorCode::MethodNotFound, method)),
        },
    };
    match answer {
        Ok(result) => wire::send_result(&id, result),
        Err((code, reason)) => wire::send(Response::new_err(id, code as i32, reason)),
    }
}

fn publish(documents: &mut Documents, uri: String) -> io::Result<()> {
    let params = json!({ "uri": uri, "diagnostics": answers::diagnostics(documents, &uri) });
    wire::send(Notification::new("textDocument/publishDiagnostics".to_owned(), params))
}
