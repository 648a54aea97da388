//! Messages to and from the editor. `lsp-server` reads them. It writes only trees of JSON values,
//! which for a long list take longer to build than the whole text takes to read.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, sync_channel};

use lsp_server::{Message, RequestId};
use serde::Serialize;

/// How many messages may wait while one is answered.
const BACKLOG: usize = 64;

/// A piece of JSON.
pub(super) struct Json(String);

impl Json {
    pub(super) fn of(value: impl Serialize) -> Self {
        Self(serde_json::to_string(&value).expect("the keys of all our maps are strings"))
    }
}

/// The messages up to the first that is broken.
pub(super) fn incoming() -> Receiver<io::Result<Message>> {
    let (sender, receiver) = sync_channel(BACKLOG);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = Message::read(&mut input).transpose() {
            let is_broken = message.is_err();
            if sender.send(message).is_err() || is_broken {
                break;
            }
        }
    });
    receiver
}

pub(super) fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

pub(super) fn send_result(id: &RequestId, Json(result): Json) -> io::Result<()> {
    let body = format!(r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#, Json::of(id).0);
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
