//! Shows diagnostics: for a terminal, with the source line underlined, and as JSON.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use grammar_dsl::diagnostics::{Diagnostic, Safety, Severity};
use grammar_dsl::{LineIndex, Span};
use pcfg_induce::files::Source;
use serde::Serialize;

use crate::visible::visible;

/// Renders the diagnostics of one file.
pub(crate) struct Report<'a> {
    file: String,
    text: &'a str,
    lines: LineIndex<'a>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
}

#[derive(Debug, Serialize)]
pub(crate) struct Finding {
    pub(crate) file: String,
    pub(crate) code: &'static str,
    pub(crate) severity: &'static str,
    pub(crate) message: String,
    #[serde(flatten)]
    pub(crate) place: Place,
    pub(crate) related: Vec<RelatedPlace>,
    pub(crate) notes: Vec<String>,
    pub(crate) fixes: Vec<OfferedFix>,
}

#[derive(Debug, Serialize)]
pub(crate) struct RelatedPlace {
    pub(crate) message: String,
    #[serde(flatten)]
    pub(crate) place: Place,
}

#[derive(Debug, Serialize)]
pub(crate) struct OfferedFix {
    title: String,
    keeps_language: bool,
}

impl<'a> Report<'a> {
    pub(crate) fn new(source: &Source, text: &'a str) -> Self {
        Self {
            file: source.to_string(),
            text,
            lines: LineIndex::new(text),
        }
    }

    /// The text has colour codes, which `anstream` drops where they do not belong.
    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> String {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            _ => Level::INFO,
        };
        let primary = (diagnostic.span, AnnotationKind::Primary, None);
        let related = diagnostic.related.iter().map(|place| {
            (
                place.span,
                AnnotationKind::Context,
                Some(place.message.as_str()),
            )
        });
        let marks: Vec<(Span, AnnotationKind, Option<&str>)> =
            std::iter::once(primary).chain(related).collect();
        let whole = marks
            .iter()
            .map(|mark| mark.0)
            .fold(diagnostic.span, Span::cover);
        let first_line = self.lines.line(whole.start);
        let last_line = self.lines.line(whole.end);
        let shown = whole
            .cover(self.lines.line_span(first_line))
            .cover(self.lines.line_span(last_line));
        let annotations = marks.into_iter().map(|(span, kind, label)| {
            kind.span(span.start - shown.start..span.end - shown.start)
                .label(label)
        });
        let snippet = Snippet::source(with_line_feeds(&self.text[shown.range()]))
            .line_start(first_line)
            .path(visible(&self.file));

        let notes = diagnostic
            .notes
            .iter()
            .map(|note| Level::NOTE.message(visible(note)));
        let fixes = diagnostic.fixes.iter().map(|fix| {
            let how = if fix.safety() == Safety::KeepsLanguage {
                "fix"
            } else {
                "possible fix"
            };
            Level::HELP.with_name(how).message(visible(fix.title()))
        });
        let title = level
            .primary_title(visible(&diagnostic.message))
            .id(diagnostic.code.name());
        let group = title
            .element(snippet.annotations(annotations))
            .elements(notes)
            .elements(fixes);
        Renderer::styled().render(&[group]) + "\n"
    }

    pub(crate) fn finding(&self, diagnostic: &Diagnostic) -> Finding {
        let related = diagnostic.related.iter();
        let fixes = diagnostic.fixes.iter();
        Finding {
            file: self.file.clone(),
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: diagnostic.message.clone(),
            place: self.place(diagnostic.span),
            related: related
                .map(|other| RelatedPlace {
                    message: other.message.clone(),
                    place: self.place(other.span),
                })
                .collect(),
            notes: diagnostic.notes.clone(),
            fixes: fixes
                .map(|fix| OfferedFix {
                    title: fix.title().to_owned(),
                    keeps_language: fix.safety() == Safety::KeepsLanguage,
                })
                .collect(),
        }
    }

    fn place(&self, span: Span) -> Place {
        let (line, column) = self.lines.position(span.start);
        let (end_line, end_column) = self.lines.position(span.end);
        Place {
            line,
            column,
            end_line,
            end_column,
        }
    }
}

/// The renderer does not know a lone CR as a line end. Offsets stay as they are.
fn with_line_feeds(text: &str) -> String {
    let pieces: Vec<String> = text
        .split("\r\n")
        .map(|piece| piece.replace('\r', "\n"))
        .collect();
    pieces.join("\r\n")
}
