//! Trees whose branches may cross, as disco-dop writes them: each word has its position, as in `(VB 2=go)`.

use super::items::Item;
use crate::corpus::formats::graphs::Node;

/// The tree as a graph, if its words are numbered from 0 or 1, each number once.
pub(super) fn graph_of(items: &[Item]) -> Option<Vec<Node>> {
    let mut phrases = Vec::new();
    let mut words: Vec<(usize, Node)> = Vec::new();
    // For each open node, the phrase that its children hang from. The root is none.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut rest = items;
    while let [first, after @ ..] = rest {
        let parent = open.last().copied().flatten();
        let node = |label: &str, word: Option<&str>| Node {
            word: word.map(str::to_owned),
            label: label.to_owned(),
            parent,
            ..Node::default()
        };
        rest = after;
        match (first, after) {
            (Item::Open(tag), [Item::Word(leaf), Item::Close, after_leaf @ ..]) => {
                let (position, word) = leaf.split_once('=')?;
                words.push((position.parse().ok()?, node(tag, Some(word))));
                rest = after_leaf;
            }
            (Item::Open(label), _)
                if parent.is_none() && matches!(label.as_str(), "" | "ROOT" | "TOP" | "VROOT") =>
            {
                open.push(None);
            }
            (Item::Open(label), _) => {
                open.push(Some(phrases.len()));
                phrases.push(node(label, None));
            }
            (Item::Word(_), _) => return None,
            (Item::Close, _) => {
                open.pop();
            }
        }
    }
    words.sort_by_key(|&(position, _)| position);
    let first = words
        .first()
        .map(|&(position, _)| position)
        .filter(|&first| first <= 1)?;
    let are_in_a_row = words
        .iter()
        .zip(first..)
        .all(|(&(position, _), expected)| position == expected);
    phrases.extend(words.into_iter().map(|(_, word)| word));
    are_in_a_row.then_some(phrases)
}
