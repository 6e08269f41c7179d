//! Phrases that messages share.

use crate::math::{Grammar, NonterminalId};

/// Lists name this many items, and count the rest.
const LISTED: usize = 5;

/// `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `A`, `A and B`, `A, B, C, D, E and 7 more`.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let total = items.len();
    let mut shown: Vec<String> = items.take(LISTED).collect();
    let last = if total > LISTED {
        Some(format!("{} more", total - LISTED))
    } else {
        shown.pop()
    };
    match last {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(crate) fn listed_names(grammar: &Grammar, ids: &[NonterminalId]) -> String {
    listed(ids.iter().map(|&id| grammar.symbol_text(id)))
}

/// The start of a text that may be long.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let text = text.trim();
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
