//! The ways in which treebanks write a word.

use super::items::{Innermost, Item, innermost, replace_innermost};
use crate::corpus::formats::{count, holds_for};
use crate::corpus::is_punctuation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaves {
    /// `(N cats)`
    Plain,
    /// `(N (cats))`
    Bracketed,
    /// `(N cats cat)`, as in CESS and AnCora.
    WithLemmas,
    /// `(N cats-cat)`, as in the Icelandic and Faroese historical corpora.
    WithJoinedLemmas,
}

fn is_bare_punctuation(node: &Innermost<'_>) -> bool {
    node.words.is_empty()
        && !node.label.is_empty()
        && !node.label.starts_with('*')
        && is_punctuation(node.label)
}

fn is_word_tag(label: &str) -> bool {
    matches!(
        label,
        "NN" | "NNS" | "NNP" | "NNPS" | "CD" | "JJ" | "LS" | "SYM" | "FW"
    )
}

/// Nodes without children are mostly words in small letters, and there are no words outside brackets.
fn are_bracketed(nodes: &[Innermost<'_>]) -> bool {
    let is_bare = |node: &&Innermost<'_>| {
        node.words.is_empty() && !node.label.is_empty() && !is_bare_punctuation(node)
    };
    let bare: Vec<&Innermost<'_>> = nodes.iter().filter(is_bare).collect();
    let with_words = count(nodes, |node| !node.words.is_empty());
    let is_word = |node: &&Innermost<'_>| {
        node.label.contains(char::is_alphanumeric) && !node.label.starts_with(char::is_uppercase)
    };
    let is_under_capital = |node: &&Innermost<'_>| {
        node.parent_if_alone
            .is_some_and(|label| label.starts_with(char::is_uppercase))
    };
    let is_capitalised_word = |node: &&Innermost<'_>| node.label.contains(char::is_lowercase);
    let look_like_words = holds_for(50, &bare, is_word)
        || (with_words == 0 && holds_for(50, &bare, is_capitalised_word));
    // Most words have a tag above them. Phrases such as `(NP the owl)` have none.
    let are_tagged = holds_for(50, &bare, is_under_capital)
        && holds_for(50, nodes, |node| node.parent_if_alone.is_some());
    bare.len() >= with_words && look_like_words && are_tagged
}

/// Nearly all leaves have two words, and often the second begins as the first does.
fn have_lemmas(nodes: &[Innermost<'_>], is_expected: bool) -> bool {
    const STEM_LETTERS: usize = 3;
    let mut leaves: Vec<&[&str]> = nodes.iter().map(|node| node.words.as_slice()).collect();
    leaves.retain(|words| words.first().is_some_and(|word| !word.starts_with('*')));
    let stem = |word: &str| {
        word.to_lowercase()
            .chars()
            .take(STEM_LETTERS)
            .collect::<Vec<char>>()
    };
    let share_stem = |words: &&[&str]| match words {
        [word, lemma, ..] => stem(word).len() == STEM_LETTERS && stem(word) == stem(lemma),
        _ => false,
    };
    // Unlike the `aaa aaa` of a formal language.
    let is_word = |word: &str| !word.chars().all(|letter| word.starts_with(letter));
    let has_word = leaves
        .iter()
        .any(|words| share_stem(words) && is_word(words[0]));
    let look_like_lemmas = has_word && holds_for(25, &leaves, share_stem);
    holds_for(90, &leaves, |words| words.len() >= 2) && (is_expected || look_like_lemmas)
}

fn have_joined_lemmas(nodes: &[Innermost<'_>]) -> bool {
    let mut words = Vec::new();
    for node in nodes {
        if let [word] = node.words[..]
            && word.starts_with(char::is_alphabetic)
            && !super::historical::is_annotation(node.label)
        {
            words.push(word);
        }
    }
    words.len() > 1 && holds_for(80, &words, |word| without_joined_lemma(word) != *word)
}

/// A hyphen in the word is in the lemma too, so the middle one parts them.
fn without_joined_lemma(word: &str) -> &str {
    let mut hyphens: Vec<usize> = word.match_indices('-').map(|(at, _)| at).collect();
    hyphens.retain(|&at| at > 0 && at + 1 < word.len());
    hyphens
        .get(hyphens.len().saturating_sub(1) / 2)
        .map_or(word, |&at| &word[..at])
}

impl Leaves {
    /// By the first trees of a file.
    pub(super) fn of(items: &[Item], extension: &str, is_historical: bool) -> Self {
        let nodes = innermost(items);
        let inside: usize = nodes.iter().map(|node| node.words.len()).sum();
        // Words beside phrases, as in `(VP eats (NP fish))`, have no convention.
        if 10 * inside < 9 * count(items, |item| item.word().is_some()) {
            Self::Plain
        } else if are_bracketed(&nodes) {
            Self::Bracketed
        } else if have_lemmas(&nodes, extension == "tbf") {
            Self::WithLemmas
        } else if is_historical && have_joined_lemmas(&nodes) {
            Self::WithJoinedLemmas
        } else {
            Self::Plain
        }
    }

    /// The tree with its words as `(N cats)`. In any style, `(,)` is a comma that is its own tag.
    pub(super) fn normalize(self, items: Vec<Item>) -> Vec<Item> {
        let leaf = |tag: &str, word: &str| {
            vec![
                Item::Open(tag.to_owned()),
                Item::Word(word.to_owned()),
                Item::Close,
            ]
        };
        replace_innermost(items, |node| match (self, node.words.as_slice()) {
            _ if node.label.is_empty() => None,
            (Self::Bracketed, words)
                if node.start > 0
                    && (node.parent_if_alone.is_some()
                        || (words.is_empty() && !is_bare_punctuation(node))) =>
            {
                let all = [node.label].into_iter().chain(words.iter().copied());
                Some(all.map(|word| Item::Word(word.to_owned())).collect())
            }
            _ if is_bare_punctuation(node) => Some(leaf(node.label, node.label)),
            // Only a word stands under a tag, so the brackets of `(NNP (CNN))` are the word's own.
            (_, []) if node.parent_if_alone.is_some_and(is_word_tag) => {
                Some(vec![Item::Word(format!("({})", node.label))])
            }
            (Self::WithLemmas, [word, _, ..]) => Some(leaf(node.label, word)),
            (Self::WithJoinedLemmas, [word]) => Some(leaf(node.label, without_joined_lemma(word))),
            _ => None,
        })
    }
}
