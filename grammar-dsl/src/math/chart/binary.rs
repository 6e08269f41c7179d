//! A grammar with at most two symbols in a rule. Beginnings of longer rules become shared items.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dense::Dense;
use crate::math::structure::components;
use crate::math::{Grammar, NonterminalId, RuleId, Structure, Symbol, TerminalId};

/// What a chart cell can hold: the nonterminals, then the words of long rules, then rule beginnings.
pub(super) type Item = usize;

/// `parent` from `left` and `right`. It completes a rule, or else makes a longer beginning.
#[derive(Clone, Copy, Debug)]
pub(super) struct Join {
    pub(super) left: Item,
    pub(super) right: Item,
    pub(super) parent: Item,
    pub(super) rule: Option<RuleId>,
}

/// The joins that have the same two children.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub(super) children: (Item, Item),
    pub(super) joins: Range<usize>,
    /// Their parents are consecutive, so they apply as one vector operation.
    pub(super) is_run: bool,
    pub(super) first_parent: Item,
}

/// `parent` over the same words as `child`: by a unary rule, or by a join whose other side is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Climb {
    pub(super) child: Item,
    pub(super) parent: Item,
    pub(super) rule: Option<RuleId>,
    pub(super) empty: Option<Item>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Binary {
    /// The items below this are whole symbols, which alone can be right children.
    pub(super) symbols: usize,
    pub(super) items: usize,
    /// The item of each word that stands in a long rule.
    pub(super) word_items: FxHashMap<TerminalId, Item>,
    /// For each word, the rules that are that word alone.
    pub(super) lexical: Vec<Vec<RuleId>>,
    /// In order of their children.
    pub(super) joins: Vec<Join>,
    pub(super) pairs: Vec<Pair>,
    /// The right child of each pair, and for each item the pairs that it begins.
    pub(super) rights: Vec<u32>,
    pub(super) pairs_from: Vec<Range<usize>>,
    /// For each item, the joins that make it, the likeliest first, and its rules of fewer than two symbols.
    pub(super) joins_to: Vec<Vec<usize>>,
    pub(super) short_rules: Vec<Vec<RuleId>>,
    pub(super) nullable: Vec<bool>,
    /// For each item, the climbs from it.
    pub(super) climbs: Vec<Vec<Climb>>,
    /// The items with climbs, in groups that climb to each other. A group comes before those above it.
    pub(super) levels: Vec<Vec<Item>>,
    /// Set if full tables suit this grammar better than lists of what each cell holds.
    pub(super) dense: Option<Dense>,
}

impl Binary {
    /// Leaves out the rules that occur in no sentence.
    pub(super) fn new(grammar: &Grammar) -> Self {
        let structure = Structure::of_positive_rules(grammar);
        let rules = || {
            grammar
                .rule_ids()
                .filter(|&id| structure.is_useful(id))
                .map(|id| (id, grammar.rule(id)))
        };
        let mut binary = Self {
            symbols: grammar.nonterminals().len(),
            ..Self::default()
        };
        for word in rules()
            .filter(|(_, rule)| rule.rhs.len() > 1)
            .flat_map(|(_, rule)| rule.terminals())
        {
            binary.word_items.entry(word).or_insert(binary.symbols);
            binary.symbols = grammar.nonterminals().len() + binary.word_items.len();
        }
        binary.nullable = (0..binary.symbols)
            .map(|item| {
                item < grammar.nonterminals().len()
                    && structure.is_nullable(NonterminalId::from_index(item))
            })
            .collect();
        binary.lexical = vec![Vec::new(); grammar.terminals().len()];
        binary.short_rules = vec![Vec::new(); grammar.nonterminals().len()];

        let mut beginnings: FxHashMap<(Item, Item), Item> = FxHashMap::default();
        let mut unary: Vec<Climb> = Vec::new();
        for (id, rule) in rules() {
            let (parent, rule_id) = (rule.lhs.index(), Some(id));
            match *rule.rhs {
                [first, ref middle @ .., last] => {
                    let left = middle.iter().fold(binary.item(first), |left, &symbol| {
                        let right = binary.item(symbol);
                        *beginnings
                            .entry((left, right))
                            .or_insert_with(|| binary.add_beginning(left, right))
                    });
                    binary.joins.push(Join {
                        left,
                        right: binary.item(last),
                        parent,
                        rule: rule_id,
                    });
                    continue;
                }
                [Symbol::Terminal(word)] => binary.lexical[word.index()].push(id),
                [Symbol::Nonterminal(child)] => unary.push(Climb {
                    child: child.index(),
                    parent,
                    rule: rule_id,
                    empty: None,
                }),
                [] => {}
            }
            if rule.terminals().next().is_none() {
                binary.short_rules[parent].push(id);
            }
        }
        binary.items = binary.nullable.len();
        binary.index_joins();
        let weight = |index: usize| {
            binary.joins[index]
                .rule
                .map_or(1.0, |id| grammar.rule(id).weight)
        };
        binary
            .joins_to
            .iter_mut()
            .for_each(|joins| joins.sort_by(|&a, &b| weight(b).total_cmp(&weight(a))));
        binary.index_climbs(unary);
        binary.dense = Dense::suiting(&binary);
        binary
    }

    fn item(&self, symbol: Symbol) -> Item {
        match symbol {
            Symbol::Nonterminal(id) => id.index(),
            Symbol::Terminal(word) => self.word_items[&word],
        }
    }

    fn add_beginning(&mut self, left: Item, right: Item) -> Item {
        let parent = self.nullable.len();
        self.nullable
            .push(self.nullable[left] && self.nullable[right]);
        self.joins.push(Join {
            left,
            right,
            parent,
            rule: None,
        });
        parent
    }

    fn index_joins(&mut self) {
        self.joins
            .sort_by_key(|join| (join.left, join.right, join.parent));
        (self.pairs_from, self.joins_to) = (vec![0..0; self.items], vec![Vec::new(); self.items]);
        self.joins
            .iter()
            .enumerate()
            .for_each(|(index, join)| self.joins_to[join.parent].push(index));
        for same in self
            .joins
            .chunk_by(|a, b| (a.left, a.right) == (b.left, b.right))
        {
            let (first, from) = (
                self.pairs.last().map_or(0, |pair| pair.joins.end),
                &mut self.pairs_from[same[0].left],
            );
            *from = if Range::is_empty(from) {
                self.pairs.len()
            } else {
                from.start
            }..self.pairs.len() + 1;
            let is_run = same.len() >= 4
                && same
                    .windows(2)
                    .all(|two| two[0].parent + 1 == two[1].parent && two[1].parent < self.symbols);
            let children = (same[0].left, same[0].right);
            self.pairs.push(Pair {
                children,
                joins: first..first + same.len(),
                is_run,
                first_parent: same[0].parent,
            });
            self.rights.push(same[0].right as u32);
        }
    }

    fn index_climbs(&mut self, mut climbs: Vec<Climb>) {
        for &Join {
            left,
            right,
            parent,
            rule,
        } in &self.joins
        {
            let sides = [(left, right), (right, left)]
                .into_iter()
                .filter(|&(_, other)| self.nullable[other]);
            climbs.extend(sides.map(|(child, other)| Climb {
                child,
                parent,
                rule,
                empty: Some(other),
            }));
        }
        self.levels = components(
            self.items,
            climbs.iter().map(|climb| (climb.parent, climb.child)),
        );
        self.climbs = vec![Vec::new(); self.items];
        climbs
            .into_iter()
            .for_each(|climb| self.climbs[climb.child].push(climb));
        self.levels
            .retain(|level| !self.climbs[level[0]].is_empty());
    }
}
