//! The style of the Penn historical corpora, which CorpusSearch reads.

use super::items::{Item, replace_innermost};

/// Whether a node with this label is about the sentence, and no part of it.
pub(super) fn is_annotation(label: &str) -> bool {
    let name = label.split('-').next().unwrap_or(label);
    matches!(
        name,
        "ID" | "CODE" | "CODING" | "METADATA" | "VERSION" | "LEMMA"
    ) || label == "ALT-ORTHO"
}

/// Some clause has a label of that style, or some tree has an `ID` beside it in the outer bracket.
pub(super) fn recognizes(items: &[Item]) -> bool {
    let is_clause = |label: &str| label.starts_with("IP-MAT") || label.starts_with("IP-SUB");
    if items.iter().filter_map(Item::label).any(is_clause) {
        return true;
    }
    let mut open: Vec<&str> = Vec::new();
    for (position, item) in items.iter().enumerate() {
        match item {
            Item::Open(label) if label == "ID" && open == [""] => {
                // Programs have identifiers too, but beside other words.
                let follows_phrase = items[..position].ends_with(&[Item::Close, Item::Close]);
                let has_id = items
                    .get(position + 1)
                    .and_then(Item::word)
                    .is_some_and(|id| id.contains([',', '.']));
                if follows_phrase || has_id {
                    return true;
                }
                open.push(label);
            }
            Item::Open(label) => open.push(label),
            Item::Word(_) => {}
            Item::Close => {
                open.pop();
            }
        }
    }
    false
}

/// The "deep" form of the style has `(N (ORTHO cats) (META ...))`. Elsewhere, `META` holds the words of a title.
pub(super) fn without_ortho_nodes(mut items: Vec<Item>) -> Vec<Item> {
    if !items.iter().any(|item| item.label() == Some("ORTHO")) {
        return items;
    }
    for item in &mut items {
        if item.label() == Some("META") {
            *item = Item::Open("METADATA".to_owned());
        }
    }
    replace_innermost(items, |node| {
        let words = node.words.iter().map(|&word| Item::Word(word.to_owned()));
        (node.label == "ORTHO" && node.start > 0).then(|| words.collect())
    })
}
