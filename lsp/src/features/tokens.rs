//! Semantic tokens. An anchor is a read-only variable, which themes colour as a constant, with the
//! modifier `anchor`.

use grammar_dsl::Span;
use grammar_dsl::ide::{self, Highlight};
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::lock::locked;
use crate::peer::Peer;

/// A token names its type by its position here.
const TYPES: [&str; 7] = [
    "type", "string", "variable", "number", "operator", "keyword", "comment",
];
const TYPE: u32 = 0;
const STRING: u32 = 1;
const VARIABLE: u32 = 2;
const NUMBER: u32 = 3;
const OPERATOR: u32 = 4;
const KEYWORD: u32 = 5;
const COMMENT: u32 = 6;

/// A token has one bit for each of these.
const MODIFIERS: [&str; 3] = ["definition", "readonly", "anchor"];
const PLAIN: u32 = 0;
const DEFINITION: u32 = 1 << 0;
const READONLY: u32 = 1 << 1;
const ANCHOR: u32 = 1 << 2;

/// The protocol sends tokens as a flat list of numbers, and an edit counts in those.
const NUMBERS_IN_A_TOKEN: usize = 5;
const LINE_BREAKS: [char; 2] = ['\n', '\r'];

pub(crate) fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TYPES.map(lsp::SemanticTokenType::new).to_vec(),
        token_modifiers: MODIFIERS.map(lsp::SemanticTokenModifier::new).to_vec(),
    }
}

/// The type and the modifiers.
fn style(highlight: Highlight) -> (u32, u32) {
    match highlight {
        Highlight::Definition => (TYPE, DEFINITION),
        Highlight::Nonterminal => (TYPE, PLAIN),
        Highlight::Word => (STRING, PLAIN),
        Highlight::Anchor => (VARIABLE, READONLY | ANCHOR),
        Highlight::Weight => (NUMBER, PLAIN),
        Highlight::Operator => (OPERATOR, PLAIN),
        Highlight::Keyword => (KEYWORD, PLAIN),
        _ => (COMMENT, PLAIN),
    }
}

/// The types and the modifiers that a client knows, with one bit for each.
#[derive(Clone, Copy)]
pub(crate) struct Palette {
    types: u32,
    modifiers: u32,
}

impl Palette {
    /// A client that lists none, and asks for tokens all the same, goes by the legend.
    pub(crate) fn of(peer: &Peer) -> Self {
        let known = |pointer: &str, names: &[&str]| {
            let mut bits = 0;
            for (index, name) in names.iter().enumerate() {
                if peer.list(pointer).is_empty() || peer.lists(pointer, name) {
                    bits |= 1 << index;
                }
            }
            bits
        };
        Self {
            types: known("/textDocument/semanticTokens/tokenTypes", &TYPES),
            // Clients list only the standard modifiers, even those whose themes can style ours.
            modifiers: known("/textDocument/semanticTokens/tokenModifiers", &MODIFIERS) | ANCHOR,
        }
    }

    /// `None` if the client has no type for it.
    fn style(self, highlight: Highlight) -> Option<(u32, u32)> {
        let (token_type, modifiers) = style(highlight);
        if self.types & (1 << token_type) != 0 {
            Some((token_type, modifiers & self.modifiers))
        } else if highlight == Highlight::Anchor {
            self.style(Highlight::Word)
        } else {
            None
        }
    }
}

/// All tokens, under a new id.
pub(crate) fn full(snapshot: &Snapshot, palette: Palette) -> lsp::SemanticTokens {
    let mut tokens = encode(snapshot, palette, None);
    tokens.result_id = Some(locked(&snapshot.session.tokens).add(&tokens.data, None));
    tokens
}

/// Only what has changed. Sending all of a large grammar's tokens would hold up the next key press.
pub(crate) fn delta(
    snapshot: &Snapshot,
    palette: Palette,
    previous: &str,
) -> lsp::SemanticTokensFullDeltaResult {
    let data = encode(snapshot, palette, None).data;
    let mut history = locked(&snapshot.session.tokens);
    let old = history.get(previous);
    let result_id = Some(history.add(&data, Some(previous)));
    drop(history);
    match old {
        Some(old) => {
            let edits = vec![difference(&old, &data)];
            lsp::SemanticTokensDelta { result_id, edits }.into()
        }
        None => lsp::SemanticTokens { result_id, data }.into(),
    }
}

/// One edit, which replaces all between the common prefix and the common suffix.
fn difference(old: &[lsp::SemanticToken], new: &[lsp::SemanticToken]) -> lsp::SemanticTokensEdit {
    let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let old = &old[prefix..];
    let new = &new[prefix..];
    let from_the_end = old.iter().rev().zip(new.iter().rev());
    let suffix = from_the_end.take_while(|(a, b)| a == b).count();
    lsp::SemanticTokensEdit {
        start: (NUMBERS_IN_A_TOKEN * prefix) as u32,
        delete_count: (NUMBERS_IN_A_TOKEN * (old.len() - suffix)) as u32,
        data: Some(new[..new.len() - suffix].to_vec()),
    }
}

/// Walks the text once, since looking up each of a million tokens in the rope is slow.
pub(crate) fn encode(
    snapshot: &Snapshot,
    palette: Palette,
    within: Option<lsp::Range>,
) -> lsp::SemanticTokens {
    let text = snapshot.document().text();
    let within = match within {
        Some(range) => snapshot.span(range),
        None => Span::new(0, text.len()),
    };
    let mut data = Vec::new();
    let mut previous_start = 0;
    for (span, highlight) in ide::highlights(snapshot.analysis(), within) {
        let Some((token_type, token_modifiers_bitset)) = palette.style(highlight) else {
            continue;
        };
        let mut start = span.start;
        // A token may not cross lines.
        for piece in text[span.range()].split(LINE_BREAKS) {
            if !piece.is_empty() {
                // A token's place is given from the start of the one before it.
                let passed = &text[previous_start..start];
                let passed_on_this_line = passed.rsplit(LINE_BREAKS).next().unwrap_or(passed);
                data.push(lsp::SemanticToken {
                    delta_line: count_line_breaks(passed),
                    delta_start: utf16_length(passed_on_this_line),
                    length: utf16_length(piece),
                    token_type,
                    token_modifiers_bitset,
                });
                previous_start = start;
            }
            start += piece.len() + 1;
        }
    }
    lsp::SemanticTokens {
        result_id: None,
        data,
    }
}

/// `\r\n` is one.
fn count_line_breaks(text: &str) -> u32 {
    (text.matches(LINE_BREAKS).count() - text.matches("\r\n").count()) as u32
}

fn utf16_length(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}
