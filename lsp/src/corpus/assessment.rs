//! The fit to a corpus, as figures, as a line of text and as findings.

use std::path::PathBuf;
use std::sync::Arc;

use grammar_dsl::Span;
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::ide::{Change, Figures, Fit};
use grammar_dsl::syntax::spelling::format_number;
use serde::Serialize;
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::settings::Settings;

/// A finding lists so many sentences, and so many stretches of rules are dimmed.
const MOST_LISTED: usize = 50;
const MOST_DIMMED: usize = 1000;

pub(crate) struct Assessment {
    pub(super) path: Option<PathBuf>,
    pub(super) outcome: Outcome,
}

pub(super) enum Outcome {
    Unreadable(String),
    /// The fault is the grammar's, and has a finding of its own.
    Unmeasured(String),
    Measured {
        fit: Arc<Fit>,
        saved: Option<Arc<Fit>>,
        is_partial: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    uri: Option<lsp::Url>,
    /// All of it in a line, with none of the user's text.
    pub(crate) title: String,
    #[serde(flatten)]
    pub(crate) figures: Option<Figures>,
    /// Since the last save.
    change: Option<Change>,
    error: Option<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Unparsed {
    pub(crate) sentence: String,
    location: Option<lsp::Location>,
    /// It had a parse at the last save.
    is_lost: bool,
}

impl Assessment {
    pub(crate) fn summary(&self) -> Summary {
        let uri = self
            .path
            .as_ref()
            .and_then(|path| lsp::Url::from_file_path(path).ok());
        let without_figures = |title: String, cause: &str| Summary {
            uri: uri.clone(),
            title,
            figures: None,
            change: None,
            error: Some(cause.to_owned()),
        };
        match &self.outcome {
            Outcome::Unreadable(cause) => {
                without_figures("The corpus cannot be read".to_owned(), cause)
            }
            Outcome::Unmeasured(cause) => without_figures(format!("No figures: {cause}"), cause),
            Outcome::Measured {
                fit,
                saved,
                is_partial,
            } => {
                let (figures, change) = (
                    fit.figures(),
                    saved.as_ref().map(|saved| fit.change_from(saved)),
                );
                Summary {
                    uri,
                    title: title(figures, change, *is_partial),
                    figures: Some(figures),
                    change,
                    error: None,
                }
            }
        }
    }

    /// The sentences without a parse; first those that had one at the last save.
    pub(crate) fn unparsed(&self, most: usize) -> Vec<Unparsed> {
        let Outcome::Measured { fit, saved, .. } = &self.outcome else {
            return Vec::new();
        };
        let listed =
            fit.unparsed(saved.as_deref())
                .into_iter()
                .take(most)
                .map(|(sentence, is_lost)| {
                    let start = lsp::Position::new(sentence.line.saturating_sub(1) as u32, 0);
                    let uri = lsp::Url::from_file_path(&*sentence.file).ok();
                    let location =
                        uri.map(|uri| lsp::Location::new(uri, lsp::Range::new(start, start)));
                    Unparsed {
                        sentence: sentence.words.join(" "),
                        location,
                        is_lost,
                    }
                });
        listed.collect()
    }

    pub(crate) fn findings(&self, snapshot: &Snapshot, settings: Settings) -> Vec<lsp::Diagnostic> {
        let pragma = snapshot.document().pragmas().corpus.unwrap_or_default();
        let finding = |span: Span,
                       severity: lsp::DiagnosticSeverity,
                       code: &str,
                       message: String| lsp::Diagnostic {
            severity: Some(severity),
            code: Some(lsp::NumberOrString::String(code.to_owned())),
            source: Some("pcfg".to_owned()),
            ..lsp::Diagnostic::new_simple(snapshot.range(span), message)
        };
        let (fit, saved) = match &self.outcome {
            Outcome::Unmeasured(_) => return Vec::new(),
            Outcome::Unreadable(cause) => {
                return vec![finding(
                    pragma,
                    lsp::DiagnosticSeverity::WARNING,
                    "unreadable-corpus",
                    cause.clone(),
                )];
            }
            Outcome::Measured { fit, saved, .. } => (fit, saved),
        };
        let (figures, unparsed) = (fit.figures(), self.unparsed(usize::MAX));
        let lost = saved
            .as_ref()
            .map_or(0, |saved| fit.change_from(saved).lost);
        let kinds = [
            (
                true,
                lost,
                lsp::DiagnosticSeverity::WARNING,
                "lost-sentences",
                "parsed at the last save, and no longer",
            ),
            (
                false,
                figures.sentences - figures.parsed - lost,
                lsp::DiagnosticSeverity::INFORMATION,
                "unparsed-sentences",
                "without a parse",
            ),
        ];
        let mut findings = Vec::new();
        for (is_lost, count, severity, code, says) in kinds.into_iter().filter(|kind| kind.1 > 0) {
            let related = unparsed
                .iter()
                .filter(|found| found.is_lost == is_lost)
                .take(MOST_LISTED)
                .filter_map(|found| {
                    Some(lsp::DiagnosticRelatedInformation {
                        location: found.location.clone()?,
                        message: found.sentence.clone(),
                    })
                });
            let message = format!("{} {says}", counted(count as usize, "corpus sentence"));
            findings.push(lsp::Diagnostic {
                related_information: Some(related.collect()),
                ..finding(pragma, severity, code, message)
            });
        }
        // With no parse at all, dimming everything would say nothing.
        if settings.dim_unused_rules && figures.parsed > 0 {
            findings.extend(
                fit.unused(snapshot.document())
                    .into_iter()
                    .take(MOST_DIMMED)
                    .map(|span| lsp::Diagnostic {
                        tags: Some(vec![lsp::DiagnosticTag::UNNECESSARY]),
                        ..finding(
                            span,
                            lsp::DiagnosticSeverity::HINT,
                            "unused-rule",
                            "no corpus sentence uses this".to_owned(),
                        )
                    }),
            );
        }
        findings
    }
}

/// `870 of 880 sentences parse (98.8%) · perplexity 2.61 · since the last save: 10 lost, perplexity −0.02`
fn title(
    Figures {
        sentences,
        parsed,
        perplexity,
        ..
    }: Figures,
    change: Option<Change>,
    is_partial: bool,
) -> String {
    let percent = (1000.0 * parsed as f64 / sentences as f64).floor() / 10.0;
    let first = if is_partial { "the first " } else { "" };
    let mut title = format!("{parsed} of {first}{sentences} sentences parse ({percent}%)");
    title.extend(
        perplexity.map(|perplexity| format!(" · perplexity {}", format_number(perplexity, 4))),
    );
    let Some(Change {
        gained,
        lost,
        perplexity,
        ..
    }) = change
    else {
        return title;
    };
    let signed = |rise: f64| {
        format!(
            "perplexity {}{}",
            if rise > 0.0 { '+' } else { '−' },
            format_number(rise.abs(), 2)
        )
    };
    let changes = [
        (gained > 0).then(|| format!("{gained} gained")),
        (lost > 0).then(|| format!("{lost} lost")),
        perplexity.filter(|&rise| rise != 0.0).map(signed),
    ];
    let changes: Vec<String> = changes.into_iter().flatten().collect();
    if changes.is_empty() {
        title
    } else {
        format!("{title} · since the last save: {}", changes.join(", "))
    }
}
