//! A tree as it is written, before any convention of its treebank is applied.

use super::lexer::{Piece, Token};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    /// The label is empty if there is none.
    Open(String),
    Word(String),
    Close,
}

/// A node that has no nodes below it.
pub(super) struct Innermost<'a> {
    pub(super) label: &'a str,
    pub(super) words: Vec<&'a str>,
    /// The position of its `Open`.
    pub(super) start: usize,
    /// The label of its parent, if it is an only child.
    pub(super) parent_if_alone: Option<&'a str>,
}

pub(super) fn items_of(tokens: impl IntoIterator<Item = Token>) -> Vec<Item> {
    let mut items = Vec::new();
    let mut wants_label = false;
    for token in tokens {
        let is_open = token.piece == Piece::Open;
        match (token.piece, items.last_mut()) {
            (Piece::Open, _) => items.push(Item::Open(String::new())),
            (Piece::Close, _) => items.push(Item::Close),
            (Piece::Text(text), Some(Item::Open(label))) if wants_label => *label = text,
            (Piece::Text(word), _) => items.push(Item::Word(word)),
        }
        wants_label = is_open;
    }
    items
}

impl Item {
    pub(super) fn label(&self) -> Option<&str> {
        match self {
            Self::Open(label) => Some(label),
            _ => None,
        }
    }

    pub(super) fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            _ => None,
        }
    }
}

/// The node that opens at `start`, if it is innermost.
fn innermost_at(items: &[Item], start: usize) -> Option<Innermost<'_>> {
    let label = items[start].label()?;
    let words: Vec<&str> = items[start + 1..].iter().map_while(Item::word).collect();
    let end = start + words.len() + 1;
    let label_before = items[..start].last().and_then(Item::label);
    (items.get(end) == Some(&Item::Close)).then(|| Innermost {
        label,
        words,
        start,
        parent_if_alone: label_before.filter(|_| items.get(end + 1) == Some(&Item::Close)),
    })
}

pub(super) fn innermost(items: &[Item]) -> Vec<Innermost<'_>> {
    (0..items.len())
        .filter_map(|start| innermost_at(items, start))
        .collect()
}

/// Puts other items in the place of each innermost node for which `replacement` has some.
pub(super) fn replace_innermost(
    items: Vec<Item>,
    replacement: impl Fn(&Innermost<'_>) -> Option<Vec<Item>>,
) -> Vec<Item> {
    let mut changes = Vec::new();
    for node in innermost(&items) {
        if let Some(new) = replacement(&node) {
            changes.push((node.start, node.words.len() + 2, new));
        }
    }
    let mut replaced = Vec::new();
    let mut old = items.into_iter();
    let mut position = 0;
    for (start, length, new) in changes {
        replaced.extend(old.by_ref().take(start - position));
        old.nth(length - 1);
        replaced.extend(new);
        position = start + length;
    }
    replaced.extend(old);
    replaced
}
