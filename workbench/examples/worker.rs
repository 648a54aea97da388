//! The playground as a WebAssembly module, which `site/worker.js` loads.
//!
//! The page writes a path, a line break and a body into the buffer, and reads the answer from there.

#![cfg(target_family = "wasm")]
// Exporting a name and importing the clock count as unsafe; no pointer is followed here.
#![allow(unsafe_code)]

use std::cell::RefCell;

use inet_workbench::limits::{REQUEST_BYTES, REQUEST_SECONDS};
use inet_workbench::playground::Playground;

thread_local!(static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

#[link(wasm_import_module = "clock")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
}

/// Gives the buffer a length, and tells where it is.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|bytes| {
        bytes.resize(length, 0);
        bytes.as_mut_ptr()
    })
}

/// Replaces the request by its answer, or by why it is refused, and gives that length.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let request = String::from_utf8_lossy(&BUFFER.take()).into_owned();
    let (path, body) = request.split_once('\n').unwrap_or_default();
    let (playground, deadline) =
        (Playground::default(), milliseconds() + 1000.0 * REQUEST_SECONDS.max as f64);
    let outcome = match body.len() {
        0 => playground.get(path).map(Ok),
        length if length > REQUEST_BYTES.max => Some(Err(REQUEST_BYTES.exceeded().message)),
        _ => playground.post(path, body.as_bytes(), &|| milliseconds() >= deadline),
    };
    let text = outcome.map_or("there is no such page".to_owned(), |own| {
        own.map_or_else(|reason| reason, |content| content.text)
    });
    let length = text.len();
    BUFFER.set(text.into_bytes());
    length
}
