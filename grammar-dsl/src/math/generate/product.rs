//! The product of a grammar and an automaton for some conditions (Bar-Hillel's construction).
//!
//! The automaton's state is the number of tokens so far. The product has a nonterminal `(A, p, q)`
//! for the trees of `A` whose words lead from state `p` to state `q`. A rule `A -> B C` becomes
//! `(A, p, q) -> (B, p, r) (C, r, q)` for each state `r` between, with the same weight. The
//! automaton is deterministic, so each tree that meets the conditions has exactly one counterpart.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::conditions::{ConditionError, Conditions};
use crate::math::transform::{MAX_RULES, binarized};
use crate::math::{
    Grammar, GrammarBuilder, NonterminalId, RuleId, Structure, Symbol, TerminalId, Tokens,
};

pub(super) struct Product {
    /// Its weights do not sum to 1.
    pub(super) grammar: Grammar,
    /// The original of each rule; `None` for those that only serve the construction.
    pub(super) originals: Vec<Option<RuleId>>,
}

impl Product {
    /// Makes only the nonterminals that the start symbol leads to.
    pub(super) fn of(original: &Grammar, conditions: &Conditions) -> Result<Self, ConditionError> {
        let tokens = Tokens::of(original);
        let prefix = tokens.printed(&conditions.prefix);
        let automaton = Automaton::new(conditions, &prefix);
        // A recursive rule alone becomes about as many rules as there are pairs of states.
        if automaton.last.saturating_mul(automaton.last) > MAX_RULES {
            return Err(ConditionError::TooLarge);
        }
        let binary = binarized(&original.normalized());
        let has_blank_words = tokens.split_words().any(|(_, parts)| parts.is_empty());
        let mut construction = Construction {
            automaton,
            has_blank_words,
            tokens,
            binary: &binary,
            structure: Structure::of_positive_rules(&binary),
            original_rule_count: original.rules().len(),
            nonterminals: IndexMap::default(),
            builder: GrammarBuilder::with_symbols_of(original),
            originals: Vec::new(),
        };
        let start = construction.add_start_symbol();
        // Adding the rules of one nonterminal appends those that they need.
        let mut next = 0;
        while let Some((&triple, &lhs)) = construction.nonterminals.get_index(next) {
            construction.add_rules_of(triple, lhs)?;
            next += 1;
        }
        Ok(Self {
            grammar: construction.builder.build(start),
            originals: construction.originals,
        })
    }
}

/// Counts words, from state 0 to `last`, and reads only the prefix at first.
#[derive(Clone, Copy)]
struct Automaton<'a> {
    prefix: &'a [TerminalId],
    /// The states from this one on accept.
    first_accepting: usize,
    last: usize,
    /// Whether the last state stands for that many words or more, and so leads back to itself.
    is_unbounded: bool,
}

impl<'a> Automaton<'a> {
    fn new(conditions: &Conditions, prefix: &'a [TerminalId]) -> Self {
        let shortest = conditions.min_length.max(prefix.len());
        Self {
            prefix,
            first_accepting: shortest,
            last: conditions.max_length.unwrap_or(shortest),
            is_unbounded: conditions.max_length.is_none(),
        }
    }

    /// Whether one word or more can lead from one state to the other, where `from <= to`.
    fn has_words_between(self, from: usize, to: usize) -> bool {
        from < to || (self.is_unbounded && from == self.last)
    }

    /// Whether these tokens do.
    fn reads(self, tokens: &[TerminalId], from: usize, to: usize) -> bool {
        let wanted = self.prefix.iter().skip(from);
        let fits_prefix = wanted.zip(tokens).all(|(wanted, token)| wanted == token);
        let mut end = from + tokens.len();
        if self.is_unbounded {
            end = end.min(self.last);
        }
        fits_prefix && end == to
    }

    /// The earliest triple that has the same trees. Past the prefix, and short of a last state that
    /// loops, only the number of words matters. Sharing those saves a factor of the length in
    /// rules.
    fn canonical(self, triple: Triple) -> Triple {
        if self.is_unbounded && triple.to == self.last {
            return triple;
        }
        let shift = triple.from.saturating_sub(self.prefix.len());
        Triple::new(triple.nonterminal, triple.from - shift, triple.to - shift)
    }
}

/// A nonterminal of the binary grammar, between two states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Triple {
    nonterminal: NonterminalId,
    from: usize,
    to: usize,
}

impl Triple {
    fn new(nonterminal: NonterminalId, from: usize, to: usize) -> Self {
        Self {
            nonterminal,
            from,
            to,
        }
    }
}

struct Construction<'a> {
    automaton: Automaton<'a>,
    tokens: Tokens<'a>,
    /// Whether some word is printed as no token, so that a tree with words may read nothing.
    has_blank_words: bool,
    /// The original's rules under their own ids, followed by those that splitting them added.
    binary: &'a Grammar,
    structure: Structure,
    original_rule_count: usize,
    /// The product's nonterminal for each canonical triple, in the order of their first use.
    nonterminals: IndexMap<Triple, NonterminalId, FxBuildHasher>,
    builder: GrammarBuilder,
    originals: Vec<Option<RuleId>>,
}

impl Construction<'_> {
    /// The start symbol has a rule for each accepting state.
    fn add_start_symbol(&mut self) -> NonterminalId {
        let start = self.builder.fresh_nonterminal("#top");
        for accepting in self.automaton.first_accepting..=self.automaton.last {
            let sentence = self.symbol_for(Triple::new(self.binary.start(), 0, accepting));
            self.builder.add_rule(start, [sentence], 1.0);
            self.originals.push(None);
        }
        start
    }

    fn add_rules_of(&mut self, triple: Triple, lhs: NonterminalId) -> Result<(), ConditionError> {
        for &rule in self.binary.rules_of(triple.nonterminal) {
            if !self.structure.is_useful(rule) {
                continue;
            }
            self.add_counterparts(rule, triple, lhs);
            if self.originals.len() > MAX_RULES {
                return Err(ConditionError::TooLarge);
            }
        }
        Ok(())
    }

    /// Adds a rule for each way in which `rule` can lead between the triple's states.
    fn add_counterparts(&mut self, rule: RuleId, triple: Triple, lhs: NonterminalId) {
        let Triple { from, to, .. } = triple;
        match *self.binary.rule(rule).rhs {
            [Symbol::Nonterminal(left), Symbol::Nonterminal(right)] => {
                for between in from..=to {
                    let left = Triple::new(left, from, between);
                    let right = Triple::new(right, between, to);
                    if self.may_have_trees(left) && self.may_have_trees(right) {
                        let rhs = [self.symbol_for(left), self.symbol_for(right)];
                        self.add_counterpart(rule, lhs, &rhs);
                    }
                }
            }
            [Symbol::Nonterminal(child)] => {
                let rhs = [self.symbol_for(Triple::new(child, from, to))];
                self.add_counterpart(rule, lhs, &rhs);
            }
            [Symbol::Terminal(word)]
                if self.automaton.reads(self.tokens.parts_of(&word), from, to) =>
            {
                self.add_counterpart(rule, lhs, &[word.into()]);
            }
            [] if from == to => self.add_counterpart(rule, lhs, &[]),
            _ => {}
        }
    }

    fn add_counterpart(&mut self, rule: RuleId, lhs: NonterminalId, rhs: &[Symbol]) {
        let weight = self.binary.rule(rule).weight;
        self.builder.add_rule(lhs, rhs.iter().copied(), weight);
        let is_original = rule.index() < self.original_rule_count;
        self.originals.push(is_original.then_some(rule));
    }

    fn may_have_trees(&self, triple: Triple) -> bool {
        self.automaton.has_words_between(triple.from, triple.to)
            || self.structure.is_nullable(triple.nonterminal)
            || self.has_blank_words
    }

    /// The triple's nonterminal, added if it is new.
    fn symbol_for(&mut self, triple: Triple) -> Symbol {
        let number = self.nonterminals.len();
        let id = self
            .nonterminals
            .entry(self.automaton.canonical(triple))
            .or_insert_with(|| self.builder.fresh_nonterminal(&format!("#{number}")));
        Symbol::from(*id)
    }
}
