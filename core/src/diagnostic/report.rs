//! A diagnostic as `miette` sees it.

use std::fmt::{self, Display};

use indexmap::IndexMap;
use miette::{LabeledSpan, SourceCode};

use super::excerpt::{Excerpt, printable};
use crate::{Diagnostic, Severity, Sources};

/// Names come from the user and can be of any length.
const LONGEST_TEXT: usize = 600;

#[derive(Debug)]
pub(super) struct Report {
    diagnostic: Diagnostic,
    excerpt: Excerpt,
    labels: Vec<LabeledSpan>,
}

impl Report {
    pub(super) fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let mut by_source: IndexMap<_, Vec<_>> = IndexMap::new();
        for (index, (span, text)) in diagnostic.labels.iter().enumerate() {
            by_source.entry(span.source()).or_default().push((*span, index == 0, text));
        }
        let (mut excerpt, mut labels) = (Excerpt::default(), Vec::new());
        for mut places in by_source.into_values() {
            places.sort();
            for (span, is_main, text) in places {
                let (text, range) = (Some(shortened(text)), excerpt.include(span, sources));
                labels.push(if is_main {
                    LabeledSpan::new_primary_with_span(text, range)
                } else {
                    LabeledSpan::new_with_span(text, range)
                });
            }
        }
        Self { diagnostic: diagnostic.clone(), excerpt, labels }
    }
}

fn shortened(text: &str) -> String {
    let mut short: String = text.chars().take(LONGEST_TEXT).map(printable).collect();
    if text.chars().nth(LONGEST_TEXT).is_some() {
        short.push('…');
    }
    short
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(&self.diagnostic.message))
    }
}

impl std::error::Error for Report {}

impl miette::Diagnostic for Report {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        let kind = match self.diagnostic.severity {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        Some(Box::new(format!("{kind}[{}]", self.diagnostic.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.severity {
            Severity::Note => miette::Severity::Advice,
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(shortened(self.diagnostic.help.as_ref()?)))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}
