//! What a check reports.

use super::{Code, Fix, Severity};
use crate::language::Span;

/// One finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, as plain text on one line.
    pub message: String,
    /// Where.
    pub span: Span,
    /// Other places that are involved.
    pub related: Vec<Related>,
    /// Evidence or advice, as plain text. A note may be a drawing of several lines.
    pub notes: Vec<String>,
    /// Ways to mend it, the best first.
    pub fixes: Vec<Fix>,
}

/// Another place that a [`Diagnostic`] involves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// Where.
    pub span: Span,
    /// Its part in the finding.
    pub message: String,
}

impl Diagnostic {
    /// More related places than this help nobody.
    const MOST_RELATED: usize = 10;

    /// A finding as severe as its code can be. The runner lowers that to what the settings ask.
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(true).unwrap_or(Severity::Information),
            message: message.into(),
            span,
            related: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub(crate) fn with_related(
        mut self,
        spans: impl IntoIterator<Item = Span>,
        message: &str,
    ) -> Self {
        let room = Self::MOST_RELATED.saturating_sub(self.related.len());
        let related = |span: Span| Related {
            span,
            message: message.to_owned(),
        };
        self.related
            .extend(spans.into_iter().take(room).map(related));
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn with_fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.fixes.extend(fixes);
        self
    }
}
