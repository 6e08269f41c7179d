//! Answers requests from one snapshot. These run off the I/O task.

use std::collections::HashMap;

use grammar_dsl::diagnostics::{Diagnostic, Fix, Safety, Settings, Stage};
use grammar_dsl::ide::{self, Generated, RequestError};
use grammar_dsl::{Cancel, Span, format_edits, random};
use serde::Deserialize;
use serde_json::json;
use tower_lsp::lsp_types as lsp;

use crate::diagnostics::to_protocol;
use crate::documents::Snapshot;
use crate::positions::{offset, range, text_edits};

pub(crate) const GENERATE: &str = "pcfg.generate";
pub(crate) const PARSE: &str = "pcfg.parse";

#[derive(Debug, Deserialize)]
pub(crate) struct ParseRequest {
    pub(crate) uri: lsp::Url,
    pub(crate) sentence: String,
}

#[derive(Debug, Deserialize)]
pub(crate) struct GenerateRequest {
    pub(crate) uri: lsp::Url,
    symbol: Option<String>,
    /// Without a symbol, the caret chooses one.
    position: Option<lsp::Position>,
    pub(crate) count: Option<usize>,
    seed: Option<u64>,
    /// The request comes from a code lens, whose result clients do not show.
    #[serde(default)]
    pub(crate) show: bool,
}

pub(crate) fn generate(snapshot: &Snapshot, request: &GenerateRequest) -> Result<Generated, RequestError> {
    let analysis = snapshot.analysis();
    let at_caret = |position: lsp::Position| {
        analysis.grammar().name(ide::symbol_at(analysis.document(), offset(&snapshot.rope, position)))
    };
    let symbol = request.symbol.as_deref().or(request.position.map(at_caret));
    ide::generate(analysis, symbol, request.count.unwrap_or(10), request.seed.unwrap_or_else(random::fresh_seed))
}

pub(crate) fn hover(snapshot: &Snapshot, position: lsp::Position) -> Option<lsp::Hover> {
    let hover = ide::hover(snapshot.analysis(), offset(&snapshot.rope, position))?;
    let contents =
        lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: hover.markdown });
    Some(lsp::Hover { contents, range: Some(range(&snapshot.rope, hover.span)) })
}

pub(crate) fn formatting(snapshot: &Snapshot) -> Vec<lsp::TextEdit> {
    text_edits(&snapshot.rope, format_edits(snapshot.analysis().document().syntax()))
}

/// One lens above the first rule of each nonterminal.
pub(crate) fn code_lenses(snapshot: &Snapshot) -> Vec<lsp::CodeLens> {
    let (document, grammar) = (snapshot.analysis().document(), snapshot.analysis().grammar());
    let definitions = grammar.nonterminals().filter_map(|id| document.definition(id));
    let lenses = definitions.map(|statement| {
        let argument = json!({ "uri": snapshot.uri, "symbol": grammar.name(statement.lhs), "show": true });
        let command = lsp::Command::new("Generate Sentences".to_owned(), GENERATE.to_owned(), Some(vec![argument]));
        lsp::CodeLens { range: range(&snapshot.rope, statement.lhs_span), command: Some(command), data: None }
    });
    lenses.collect()
}

pub(crate) fn quick_fixes(snapshot: &Snapshot, selection: lsp::Range) -> Vec<lsp::CodeActionOrCommand> {
    let analysis = snapshot.analysis();
    snapshot.quick_findings.get_or_init(|| {
        analysis.diagnostics_of(Stage::Quick, &Settings::default(), &Cancel::new()).unwrap_or_default()
    });
    let selected = Span::new(offset(&snapshot.rope, selection.start), offset(&snapshot.rope, selection.end));
    let action = |finding: &Diagnostic, fix: &Fix| {
        let edits = text_edits(&snapshot.rope, fix.edits(analysis.document()));
        lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
            title: fix.title().to_owned(),
            kind: Some(lsp::CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![to_protocol(snapshot, finding)]),
            edit: Some(lsp::WorkspaceEdit::new(HashMap::from([(snapshot.uri.clone(), edits)]))),
            is_preferred: Some(fix.safety() == Safety::KeepsLanguage),
            ..lsp::CodeAction::default()
        })
    };
    let touched =
        snapshot.findings().filter(|finding| finding.span.start <= selected.end && selected.start <= finding.span.end);
    touched.flat_map(|finding| finding.fixes.iter().map(move |fix| action(finding, fix))).collect()
}
