//! Inlay hints and code lenses.

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Span, ide};
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use crate::commands;
use crate::documents::Snapshot;
use crate::positions::position;
use crate::settings::Settings;

/// Clients fetch all lenses after every edit. With more nonterminals, that would hold up the diagnostics.
const MOST_NONTERMINALS_WITH_LENSES: usize = 2000;

pub(crate) fn hints(
    snapshot: &Snapshot,
    range: lsp::Range,
    settings: Settings,
) -> Vec<lsp::InlayHint> {
    let within = snapshot.span(range);
    let implied = settings
        .implied_probabilities
        .then(|| ide::implied_probabilities(snapshot.document(), within));
    let counts = settings
        .expected_counts
        .then(|| ide::expected_counts(snapshot.analysis(), within));
    let kinds = [
        (implied, "The probability of this alternative"),
        (counts, "Expected uses in the tree of a sentence"),
    ];
    let mut all = Vec::new();
    for (hints, tooltip) in kinds {
        all.extend(hints.into_iter().flatten().map(|hint| lsp::InlayHint {
            position: position(&snapshot.rope, hint.offset),
            label: hint.label.into(),
            kind: None,
            text_edits: None,
            tooltip: Some(tooltip.to_owned().into()),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }));
    }
    all.sort_by_key(|hint| hint.position);
    all
}

/// No title holds the user's text, in which some clients would draw icons.
pub(crate) fn lenses(snapshot: &Snapshot, settings: Settings) -> Vec<lsp::CodeLens> {
    let (analysis, document, grammar) = (
        snapshot.analysis(),
        snapshot.document(),
        snapshot.analysis().grammar(),
    );
    let mut lenses = Vec::new();
    let mut add = |span: Span, title: &str, name: &str, argument: Value| {
        let command = Some(commands::shown(snapshot, title, name, argument));
        lenses.push(lsp::CodeLens {
            range: snapshot.range(span),
            command,
            data: None,
        });
    };
    if let Some((span, summary)) = document
        .pragmas()
        .corpus
        .zip(snapshot.session.corpus.summary())
        .filter(|_| settings.corpus_lens)
    {
        add(span, &summary.title, commands::CORPUS, json!({}));
        if summary.figures.is_some() {
            add(span, "Re-train", commands::RETRAIN, json!({}));
        }
    }
    if settings.test_lens && analysis.errors().is_empty() {
        for test in ide::test_results(analysis, &snapshot.stale)
            .iter()
            .flat_map(|tests| tests.iter())
        {
            let title = if test.failure.is_none() {
                "✓ passes"
            } else {
                "✗ fails"
            };
            add(
                test.span,
                title,
                commands::PARSE,
                json!({ "sentence": test.sentence }),
            );
        }
    } else if settings.test_lens {
        document
            .pragmas()
            .tests
            .iter()
            .for_each(|test| add(test.span, "not run", commands::TESTS, json!({})));
    }
    let defined = grammar
        .nonterminals()
        .filter_map(|id| document.definition(id));
    for statement in
        defined.filter(|_| grammar.nonterminals().len() <= MOST_NONTERMINALS_WITH_LENSES)
    {
        let (id, span) = (statement.lhs, statement.lhs_span);
        if settings.generate_lens {
            add(
                span,
                "Generate Sentences",
                commands::GENERATE,
                json!({ "symbol": grammar.name(id) }),
            );
        }
        if settings.uses_lens {
            let uses = ide::use_count(analysis, id.into());
            let title = if uses == 0 && id == grammar.start() {
                "start symbol".to_owned()
            } else {
                counted(uses, "use")
            };
            add(
                span,
                &title,
                commands::USES,
                json!({ "symbol": grammar.name(id) }),
            );
        }
    }
    lenses
}
