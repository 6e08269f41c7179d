//! A cluster of sequences, which may become a nonterminal.

use super::information::Information;
use super::sequences::Sequence;

/// How many of its members a cluster's description names.
const MEMBERS_SHOWN: usize = 3;

/// Sequences with like contexts.
pub(super) struct Cluster<'a> {
    /// The most frequent first.
    pub(super) members: Vec<&'a Sequence>,
    pub(super) information: Information,
    /// The description length that rewriting them saves, in nats.
    pub(super) saving: f64,
}

impl Cluster<'_> {
    /// Whether it is a constituent, and would shorten the corpus.
    pub(super) fn is_worth_rules(&self) -> bool {
        self.information.is_valid() && self.saving > 0.0
    }

    /// A row of the paper's Table 4. `names` has those of the tags, so the members must hold no nonterminal.
    pub(super) fn description(&self, names: &[&str]) -> String {
        let verdict = if self.information.is_valid() {
            "valid"
        } else {
            "rejected"
        };
        let mut shown = Vec::new();
        for member in self.members.iter().take(MEMBERS_SHOWN) {
            let tags: Vec<&str> = member
                .symbols
                .iter()
                .map(|tag| names[tag.index()])
                .collect();
            shown.push(tags.join(" "));
        }
        format!(
            "cluster {verdict}, MI {:.3} against {:.3} expected: {}",
            self.information.actual,
            self.information.expected,
            shown.join("; ")
        )
    }
}
