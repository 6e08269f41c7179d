//! Findings in the protocol's terms, and those that stay on show while newer ones are worked out.

use grammar_dsl::diagnostics::{Code, Diagnostic, Severity};
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::positions::{moved, range};

/// The latest slow findings. They follow the edits until they are replaced, so that nothing flickers.
#[derive(Default)]
pub(crate) struct Standing {
    pub(crate) deep: Vec<lsp::Diagnostic>,
    pub(crate) corpus: Vec<lsp::Diagnostic>,
}

impl Standing {
    pub(crate) fn all(&self) -> impl Iterator<Item = &lsp::Diagnostic> {
        self.deep.iter().chain(&self.corpus)
    }

    /// Moves each finding with its text, and drops those whose text is gone.
    pub(crate) fn follow_edit(&mut self, uri: &lsp::Url, old: lsp::Range, new_end: lsp::Position) {
        let follow = |range: &mut lsp::Range| {
            let start = if range.start == old.end {
                new_end
            } else {
                moved(range.start, old, new_end)
            };
            *range = lsp::Range::new(start, moved(range.end, old, new_end).max(start));
        };
        for findings in [&mut self.deep, &mut self.corpus] {
            findings.retain_mut(|finding| {
                let related = finding
                    .related_information
                    .iter_mut()
                    .flatten()
                    .map(|related| &mut related.location);
                related
                    .filter(|location| location.uri == *uri)
                    .for_each(|location| follow(&mut location.range));
                follow(&mut finding.range);
                finding.range.start != finding.range.end
            });
        }
    }
}

pub(crate) fn to_protocol(snapshot: &Snapshot, finding: &Diagnostic) -> lsp::Diagnostic {
    let related = finding
        .related
        .iter()
        .map(|related| lsp::DiagnosticRelatedInformation {
            location: lsp::Location::new(snapshot.uri.clone(), range(&snapshot.rope, related.span)),
            message: related.message.clone(),
        });
    let lines = std::iter::once(&finding.message).chain(&finding.notes);
    lsp::Diagnostic {
        range: range(&snapshot.rope, finding.span),
        severity: Some(match finding.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            _ => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.name().to_owned())),
        source: Some("pcfg".to_owned()),
        message: lines.map(String::as_str).collect::<Vec<&str>>().join("\n"),
        related_information: Some(related.collect()),
        tags: (finding.code == Code::Unreachable).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..lsp::Diagnostic::default()
    }
}
