//! A partial parse: the fewest fragments that cover a sentence, and of those the most probable.
//!
//! The best cover of the first `end` words is the best cover of some shorter beginning, followed by
//! one fragment. So the covers are found from left to right, like a shortest path.

use super::binary::Item;
use super::choices::{Forest, Goal};
use super::k_best::best_tree;
use crate::math::{Node, Tree};

/// The best cover of the words up to some position.
#[derive(Clone, Copy)]
struct Cover {
    fragments: u32,
    /// Minus the sum of the fragments' log probabilities.
    cost: f64,
    /// The last fragment, or `None` for a bare word.
    last: Option<Goal>,
}

impl Cover {
    const OF_NO_WORDS: Self = Self {
        fragments: 0,
        cost: 0.0,
        last: None,
    };

    fn is_better_than(&self, other: &Self) -> bool {
        let by_number = self.fragments.cmp(&other.fragments);
        by_number.then(self.cost.total_cmp(&other.cost)).is_lt()
    }
}

/// The fragments under one root, which has the start symbol's label. Each is of a nonterminal that
/// `is_fragment` accepts, or else a word by itself. Returns `None` if a
/// fragment is too large to build.
pub(super) fn cover(forest: Forest<'_>, is_fragment: impl Fn(Item) -> bool) -> Option<Tree> {
    let mut covers = vec![Cover::OF_NO_WORDS];
    for _ in forest.words {
        covers.push(next_cover(forest, &covers, &is_fragment));
    }

    let mut fragments_backwards: Vec<Tree> = Vec::new();
    let mut end = forest.words.len();
    while end > 0 {
        if let Some(goal) = covers[end].last {
            fragments_backwards.push(best_tree(forest, goal)?);
            end = goal.start;
        } else {
            end -= 1;
            let word = Node::Leaf(forest.words[end].into());
            fragments_backwards.push(Tree::from_preorder(vec![word]));
        }
    }

    let mut nodes = vec![Node::Group {
        label: forest.prepared.grammar.start(),
        children: fragments_backwards.len() as u32,
    }];
    for fragment in fragments_backwards.iter().rev() {
        nodes.extend_from_slice(fragment.nodes());
    }
    Some(Tree::from_preorder(nodes))
}

/// The best cover of one more word, given those of all shorter beginnings.
fn next_cover(forest: Forest<'_>, covers: &[Cover], is_fragment: impl Fn(Item) -> bool) -> Cover {
    let end = covers.len();
    let mut best: Option<Cover> = None;
    for (start, before) in covers.iter().enumerate() {
        for &(item, log_prob) in &forest.chart.cell(start, end).items {
            if !is_fragment(item) {
                continue;
            }
            let cover = Cover {
                fragments: before.fragments + 1,
                cost: before.cost - log_prob.0,
                last: Some(Goal { item, start, end }),
            };
            if best.is_none_or(|best| cover.is_better_than(&best)) {
                best = Some(cover);
            }
        }
    }

    // A bare word costs nothing, so it would win every tie. It is taken only to save a fragment.
    let before = covers[end - 1];
    let with_bare_word = Cover {
        fragments: before.fragments + 1,
        cost: before.cost,
        last: None,
    };
    match best {
        Some(best) if best.fragments <= with_bare_word.fragments => best,
        _ => with_bare_word,
    }
}
