//! The playground: its page, and the answers to what the page asks. A server only carries them.
//!
//! It keeps no state. The page sends its text and its moves, and gets back SVG.

mod api;
mod examples;
mod view;

use inet_core::{Loader, ReadOptions, Syntax};
use serde::Serialize;

use crate::SYNTAXES;

const ASSETS: &[(&str, &str, &str)] = &[
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/main.js", "text/javascript", include_str!("page/main.js")),
    ("/editor.js", "text/javascript", include_str!("page/editor.js")),
    ("/canvas.js", "text/javascript", include_str!("page/canvas.js")),
    ("/backend.js", "text/javascript", include_str!("page/backend.js")),
    ("/dom.js", "text/javascript", include_str!("page/dom.js")),
    ("/motion.js", "text/javascript", include_str!("page/motion.js")),
    ("/player.js", "text/javascript", include_str!("page/player.js")),
    ("/storage.js", "text/javascript", include_str!("page/storage.js")),
    ("/link.js", "text/javascript", include_str!("page/link.js")),
];

/// The body of an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Content {
    /// Its media type, such as `text/html`.
    pub media_type: &'static str,
    /// Its text.
    pub text: String,
}

fn json(value: &impl Serialize) -> Content {
    let text = serde_json::to_string(value).expect("answers are plain data");
    Content { media_type: "application/json", text }
}

/// One playground. By default it opens with an example, and imports only the built-in library.
#[derive(Default)]
pub struct Playground {
    /// Whether programs are read with [`ReadOptions::derive`].
    pub derive: bool,
    file: Option<examples::Document>,
    loader: Option<Box<dyn Loader + Send + Sync>>,
}

impl Playground {
    /// A playground that opens with a file. `loader` finds what the page's text imports, and
    /// knows that text as `editor`.
    pub fn with_file(
        name: String,
        syntax: &dyn Syntax,
        source: String,
        loader: impl Loader + Send + Sync + 'static,
    ) -> Self {
        let file = examples::Document { name, syntax: syntax.name(), source };
        Self { derive: false, file: Some(file), loader: Some(Box::new(loader)) }
    }

    /// The answer to a GET of `path`, if there is such a page.
    pub fn get(&self, path: &str) -> Option<Content> {
        if path == "/api/start" {
            let syntaxes: Vec<&str> = SYNTAXES.iter().map(|syntax| syntax.name()).collect();
            let examples = examples::bundled();
            return Some(json(
                &serde_json::json!({ "syntaxes": syntaxes, "file": self.file, "examples": examples, "derive": self.derive }),
            ));
        }
        // The page names its parts relative to itself, and a link has no dot.
        let path = match path
            .strip_prefix("/playground")
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))
        {
            Some(rest) => {
                rest.rfind('/').filter(|_| rest.contains('.')).map_or("/", |last| &rest[last..])
            }
            None => path,
        };
        let asset = ASSETS.iter().find(|(own, ..)| *own == path);
        asset.map(|&(_, media_type, text)| Content { media_type, text: text.to_owned() })
    }

    /// The answer to a POST of `body` to `path`, if there is such a page, or what is wrong with
    /// the body. The work stops once `is_late` says so.
    pub fn post(
        &self,
        path: &str,
        body: &[u8],
        is_late: &dyn Fn() -> bool,
    ) -> Option<Result<Content, String>> {
        let mut options = ReadOptions::default();
        options.loader = self.loader.as_deref().map_or(options.loader, |loader| loader);
        options.derive = self.derive;
        let answer = match path {
            "/api/view" => serde_json::from_slice(body)
                .map(|query| json(&view::view(&query, options, is_late))),
            "/api/colours" => {
                serde_json::from_slice(body).map(|query| json(&api::colours(&query, options)))
            }
            "/api/format" => serde_json::from_slice(body).map(|query| json(&api::format(&query))),
            "/api/translate" => {
                serde_json::from_slice(body).map(|query| json(&api::translate(query, options)))
            }
            _ => return None,
        };
        Some(answer.map_err(|cause| cause.to_string()))
    }
}
