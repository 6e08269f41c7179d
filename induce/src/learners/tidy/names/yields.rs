//! What each nonterminal commonly yields.

use std::collections::BTreeSet;

use grammar_dsl::{Grammar, NonterminalId};
use indexmap::IndexMap;

use super::pieces::{Distribution, Reader, characters_of};
use super::spelling::is_spellable;
use crate::learners::tidy::is_word_list;

/// A nonterminal's common yields.
#[derive(Default)]
pub(super) struct Yields {
    /// Each yield with its probability, the likeliest first.
    pub(super) all: Distribution,
    /// For each piece, the probability that a yield has it.
    pub(super) presence: IndexMap<String, f64>,
    /// The first and last of its characters, like `1-9`, if they are known by their category.
    pub(super) range: Option<String>,
}

impl Yields {
    pub(super) fn presence_of(&self, piece: &str) -> f64 {
        self.presence.get(piece).copied().unwrap_or(0.0)
    }

    /// The likeliest yield that is not empty.
    pub(super) fn typical(&self) -> &[String] {
        self.all
            .keys()
            .find(|pieces| !pieces.is_empty())
            .map_or(&[], Vec::as_slice)
    }

    pub(super) fn can_be_empty(&self) -> bool {
        self.all.keys().any(Vec::is_empty)
    }
}

/// The yields of every nonterminal.
pub(super) fn yields_of(grammar: &Grammar) -> Vec<Yields> {
    let reader = Reader::new(grammar);
    let categories: BTreeSet<&str> = reader.categories.iter().flatten().copied().collect();
    let yields = |id: NonterminalId| {
        let has_category = reader.categories[id.index()].is_some();
        let mut all = if is_word_list(grammar, id) && !has_category {
            reader.members(id)
        } else {
            reader.drawn(id)
        };
        // Of equally likely yields, the shorter comes first.
        all.sort_by(|a, share_a, b, share_b| {
            share_b.total_cmp(share_a).then(a.len().cmp(&b.len()))
        });
        let mut presence = presence_in(&all);
        for category in &categories {
            merge_singular_into_plural(&mut presence, category);
        }
        let range = if has_category {
            range_of(&characters_of(grammar, id))
        } else {
            None
        };
        Yields {
            all,
            presence,
            range,
        }
    };
    grammar.nonterminals().map(yields).collect()
}

/// For each piece, the probability that a yield has it at least once.
fn presence_in(yields: &Distribution) -> IndexMap<String, f64> {
    let mut presence: IndexMap<String, f64> = IndexMap::new();
    for (pieces, share) in yields {
        for (position, piece) in pieces.iter().enumerate() {
            if !pieces[..position].contains(piece) {
                *presence.entry(piece.clone()).or_default() += share;
            }
        }
    }
    presence
}

/// What yields one digit or several is known by `digits` alone.
fn merge_singular_into_plural(presence: &mut IndexMap<String, f64>, category: &str) {
    if let Some(plural) = presence.get_index_of(&format!("{category}s"))
        && let Some(&singular) = presence.get(category)
    {
        presence[plural] = f64::min(presence[plural] + singular, 1.0);
        presence.shift_remove(category);
    }
}

fn range_of(characters: &[char]) -> Option<String> {
    let spellable = characters
        .iter()
        .filter(|&&character| is_spellable(character));
    let first = spellable.clone().min()?;
    let last = spellable.max()?;
    Some(format!("{first}-{last}"))
}
