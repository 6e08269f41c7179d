//! Gives rules their numbers, and finds those in use: by left-hand side, by a symbol, or by their right-hand sides.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rule::{Nonterminal, Rule, RuleId, Symbol};
use super::sparse_map::slot_mut;

/// A node in the trie of right-hand sides. Nodes are never removed.
#[derive(Clone, Debug, Default)]
struct TrieNode {
    /// The listed rules whose right-hand side ends here.
    rules: Vec<RuleId>,
    /// How many listed rules end here or below.
    listed: u32,
    /// One bit for each symbol that has followed, modulo 64. If a symbol's bit is not set, the node has no child for it,
    /// which saves most look-ups in the hash map.
    followers: u64,
}

/// Every rule that the search has met has a number. Only the *listed* ones are found by the look-ups.
#[derive(Clone, Debug)]
pub(crate) struct Rulebook {
    rules: IndexSet<Rule, FxBuildHasher>,
    /// For each nonterminal, its rules with only words on the right, and its other rules.
    lexical: Vec<Vec<RuleId>>,
    phrasal: Vec<Vec<RuleId>>,
    /// For each symbol's slot, the rules that have it on the right, each once.
    users: Vec<Vec<RuleId>>,
    nodes: Vec<TrieNode>,
    /// By the parent, and the symbol that leads from it.
    children: FxHashMap<(u32, Symbol), u32>,
}

impl Default for Rulebook {
    fn default() -> Self {
        Self {
            rules: IndexSet::default(),
            lexical: Vec::new(),
            phrasal: Vec::new(),
            users: Vec::new(),
            nodes: vec![TrieNode::default()],
            children: FxHashMap::default(),
        }
    }
}

impl std::ops::Index<RuleId> for Rulebook {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

impl Rulebook {
    /// The trie's node for the empty sequence.
    pub(crate) const ROOT: u32 = 0;

    /// The number of a rule, which gets one if it is new.
    pub(crate) fn intern(&mut self, rule: Rule) -> RuleId {
        RuleId::from_index(self.rules.insert_full(rule).0)
    }

    /// How many rules have a number.
    pub(crate) fn len(&self) -> usize {
        self.rules.len()
    }

    /// Takes back the latest numbers, which nothing may hold any more.
    pub(crate) fn truncate(&mut self, len: usize) {
        while self.rules.len() > len {
            self.rules.pop();
        }
    }

    /// Lets the look-ups find a rule that is not listed.
    pub(crate) fn list(&mut self, id: RuleId) {
        let rule = &self.rules[id.index()];
        let by_lhs = if rule.is_lexical() {
            &mut self.lexical
        } else {
            &mut self.phrasal
        };
        slot_mut(by_lhs, rule.lhs.index()).push(id);
        let mut node = Self::ROOT;
        for &symbol in &rule.rhs {
            let users = slot_mut(&mut self.users, symbol.slot());
            if users.last() != Some(&id) {
                users.push(id);
            }
            self.nodes[node as usize].followers |= follower_bit(symbol);
            node = *self.children.entry((node, symbol)).or_insert_with(|| {
                self.nodes.push(TrieNode::default());
                self.nodes.len() as u32 - 1
            });
            self.nodes[node as usize].listed += 1;
        }
        self.nodes[node as usize].rules.push(id);
    }

    pub(crate) fn unlist(&mut self, id: RuleId) {
        let rule = &self.rules[id.index()];
        let by_lhs = if rule.is_lexical() {
            &mut self.lexical
        } else {
            &mut self.phrasal
        };
        remove(&mut by_lhs[rule.lhs.index()], id);
        let mut node = Self::ROOT;
        for &symbol in &rule.rhs {
            remove(&mut self.users[symbol.slot()], id);
            node = self.children[&(node, symbol)];
            self.nodes[node as usize].listed -= 1;
        }
        remove(&mut self.nodes[node as usize].rules, id);
    }

    /// A nonterminal's rules that have only words on the right.
    pub(crate) fn lexical_rules(&self, lhs: Nonterminal) -> &[RuleId] {
        self.lexical.get(lhs.index()).map_or(&[], Vec::as_slice)
    }

    /// Its other rules.
    pub(crate) fn phrase_rules(&self, lhs: Nonterminal) -> &[RuleId] {
        self.phrasal.get(lhs.index()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn rules_of(&self, lhs: Nonterminal) -> impl Iterator<Item = RuleId> + Clone + '_ {
        self.phrase_rules(lhs)
            .iter()
            .chain(self.lexical_rules(lhs))
            .copied()
    }

    pub(crate) fn rule_count(&self, lhs: Nonterminal) -> usize {
        self.phrase_rules(lhs).len() + self.lexical_rules(lhs).len()
    }

    /// Every nonterminal that has ever had a listed rule is below this.
    pub(crate) fn nonterminal_bound(&self) -> usize {
        self.lexical.len().max(self.phrasal.len())
    }

    /// The nonterminals that have listed rules.
    pub(crate) fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> + Clone + '_ {
        (0..self.nonterminal_bound())
            .map(Nonterminal::from_index)
            .filter(|&lhs| self.rule_count(lhs) > 0)
    }

    pub(crate) fn listed(&self) -> impl Iterator<Item = RuleId> + Clone + '_ {
        self.nonterminals().flat_map(|lhs| self.rules_of(lhs))
    }

    /// The rules with a symbol on the right.
    pub(crate) fn users(&self, symbol: impl Into<Symbol>) -> &[RuleId] {
        self.users
            .get(symbol.into().slot())
            .map_or(&[], Vec::as_slice)
    }

    /// Some rules, among which are all that hold this sequence.
    pub(crate) fn possible_users(&self, sequence: &[Symbol]) -> &[RuleId] {
        sequence
            .iter()
            .map(|&symbol| self.users(symbol))
            .min_by_key(|users| users.len())
            .unwrap_or_default()
    }

    /// The rules with just this right-hand side.
    pub(crate) fn rules_with_rhs(&self, rhs: &[Symbol]) -> &[RuleId] {
        let node = rhs
            .iter()
            .try_fold(Self::ROOT, |node, &symbol| self.child(node, symbol));
        node.map_or(&[], |node| self.rules_at(node))
    }

    /// Every nonterminal with a listed rule has a slot below this.
    pub(crate) fn slot_count(&self) -> usize {
        Symbol::from(Nonterminal::from_index(self.nonterminal_bound())).slot()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node after one more symbol, if a listed rule goes that way.
    pub(crate) fn child(&self, node: u32, symbol: Symbol) -> Option<u32> {
        if self.nodes[node as usize].followers & follower_bit(symbol) == 0 {
            return None;
        }
        let child = *self.children.get(&(node, symbol))?;
        (self.nodes[child as usize].listed > 0).then_some(child)
    }

    pub(crate) fn has_children(&self, node: u32) -> bool {
        let node = &self.nodes[node as usize];
        node.listed as usize > node.rules.len()
    }

    pub(crate) fn rules_at(&self, node: u32) -> &[RuleId] {
        &self.nodes[node as usize].rules
    }
}

fn follower_bit(symbol: Symbol) -> u64 {
    1 << (symbol.slot() % 64)
}

/// Searches from the end, since the latest rules are the likeliest to go.
fn remove(list: &mut Vec<RuleId>, id: RuleId) {
    if let Some(position) = list.iter().rposition(|&other| other == id) {
        list.swap_remove(position);
    }
}
