//! `inet lsp`: the language service over the Language Server Protocol.

mod answers;
mod documents;
mod places;

use std::collections::BTreeSet;

use inet_workbench::service::Colour;
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::{Value, json};

use crate::args::Lsp;
use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};
use documents::Documents;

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
    let (connection, threads) = Connection::stdio();
    connection.initialize(capabilities()).map_err(broken)?;
    let (mut documents, mut outdated, mut is_shut_down) =
        (Documents::new(&args.reading), BTreeSet::new(), false);
    let send = |message: Message| connection.sender.send(message).map_err(broken);
    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                is_shut_down |= request.method == "shutdown";
                send(Message::Response(
                    match answers::answer(&mut documents, &request.method, &request.params) {
                        Some(Ok(result)) => {
                            Response { result: Some(result), ..Response::new_ok(request.id, ()) }
                        }
                        Some(Err(reason)) => {
                            Response::new_err(request.id, ErrorCode::RequestFailed as i32, reason)
                        }
                        None => Response::new_err(
                            request.id,
                            ErrorCode::MethodNotFound as i32,
                            request.method,
                        ),
                    },
                ))?;
            }
            Message::Notification(notice) if notice.method == "exit" => break,
            Message::Notification(notice) => {
                outdated.extend(documents.take(&notice.method, &notice.params))
            }
            Message::Response(_) => {}
        }
        // While the user types faster than a text is read, only its last version is.
        while let Some(uri) = connection.receiver.is_empty().then(|| outdated.pop_first()).flatten()
        {
            let params =
                json!({ "uri": uri, "diagnostics": answers::diagnostics(&mut documents, &uri) });
            send(Message::Notification(Notification::new(
                "textDocument/publishDiagnostics".to_owned(),
                params,
            )))?;
        }
    }
    drop(connection);
    threads.join().map_err(broken)?;
    if is_shut_down { Ok(()) } else { Err(Failure::silent(Status::Wrong)) }
}
