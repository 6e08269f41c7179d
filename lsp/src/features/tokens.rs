//! Semantic tokens. An anchor is a read-only variable, which themes colour as a constant, with the
//! modifier `anchor`.

use std::sync::Arc;

use grammar_dsl::Span;
use grammar_dsl::ide::{self, Highlight};
use tower_lsp::lsp_types as lsp;

use crate::documents::{Snapshot, locked};

const TYPES: [&str; 7] = [
    "type", "string", "variable", "number", "operator", "keyword", "comment",
];
const MODIFIERS: [&str; 3] = ["definition", "readonly", "anchor"];

pub(crate) fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TYPES.map(lsp::SemanticTokenType::new).to_vec(),
        token_modifiers: MODIFIERS.map(lsp::SemanticTokenModifier::new).to_vec(),
    }
}

/// The position in [`TYPES`], and the set of [`MODIFIERS`].
fn style(highlight: Highlight) -> (u32, u32) {
    match highlight {
        Highlight::Definition => (0, 0b001),
        Highlight::Nonterminal => (0, 0),
        Highlight::Word => (1, 0),
        Highlight::Anchor => (2, 0b110),
        Highlight::Weight => (3, 0),
        Highlight::Operator => (4, 0),
        Highlight::Keyword => (5, 0),
        _ => (6, 0),
    }
}

/// The answers that the client may have: the one that it last named, and the latest two.
#[derive(Default)]
pub(crate) struct History {
    count: u64,
    answers: Vec<(String, Tokens)>,
}

type Tokens = Arc<[lsp::SemanticToken]>;

/// All tokens under a new id, and those of the answer that the client has.
pub(crate) fn full(
    snapshot: &Snapshot,
    previous: Option<&str>,
) -> (lsp::SemanticTokens, Option<Tokens>) {
    let mut tokens = encode(snapshot, None);
    let mut history = locked(&snapshot.session.tokens);
    let latest = history.count.to_string();
    history
        .answers
        .retain(|(id, _)| Some(id.as_str()) == previous || *id == latest);
    let earlier = history
        .answers
        .iter()
        .find(|(id, _)| Some(id.as_str()) == previous)
        .map(|(_, old)| Arc::clone(old));
    history.count += 1;
    let id = history.count.to_string();
    history
        .answers
        .push((id.clone(), tokens.data.as_slice().into()));
    tokens.result_id = Some(id);
    (tokens, earlier)
}

/// Only what has changed. Sending all of a large grammar's tokens would hold up the next key press.
pub(crate) fn delta(snapshot: &Snapshot, previous: &str) -> lsp::SemanticTokensFullDeltaResult {
    const NUMBERS_IN_A_TOKEN: usize = 5;
    let (lsp::SemanticTokens { result_id, data }, old) = match full(snapshot, Some(previous)) {
        (tokens, Some(old)) => (tokens, old),
        (tokens, None) => return tokens.into(),
    };
    let start = old.iter().zip(&data).take_while(|(a, b)| a == b).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(data[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let edit = lsp::SemanticTokensEdit {
        start: (NUMBERS_IN_A_TOKEN * start) as u32,
        delete_count: (NUMBERS_IN_A_TOKEN * (old.len() - start - end)) as u32,
        data: Some(data[start..data.len() - end].to_vec()),
    };
    lsp::SemanticTokensDelta {
        result_id,
        edits: vec![edit],
    }
    .into()
}

/// Walks the text once, since looking up each of a million tokens in the rope is slow.
pub(crate) fn encode(snapshot: &Snapshot, within: Option<lsp::Range>) -> lsp::SemanticTokens {
    let text = snapshot.document().text();
    let within = within.map_or(Span::new(0, text.len()), |range| snapshot.span(range));
    let width = |text: &str| text.encode_utf16().count() as u32;
    let (mut data, mut previous) = (Vec::new(), 0);
    for (span, highlight) in ide::highlights(snapshot.analysis(), within) {
        let ((token_type, token_modifiers_bitset), mut start) = (style(highlight), span.start);
        // A token may not cross lines.
        for piece in text[span.range()].split(['\n', '\r']) {
            if !piece.is_empty() {
                let passed = &text[previous..start];
                let delta_line =
                    (passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count()) as u32;
                let delta_start = width(passed.rsplit(['\n', '\r']).next().unwrap_or(passed));
                data.push(lsp::SemanticToken {
                    delta_line,
                    delta_start,
                    length: width(piece),
                    token_type,
                    token_modifiers_bitset,
                });
                previous = start;
            }
            start += piece.len() + 1;
        }
    }
    lsp::SemanticTokens {
        result_id: None,
        data,
    }
}
