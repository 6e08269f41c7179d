//! The grammar that the user wants to go on from.

use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Structure};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::model::{GivenRule, Nonterminal, Rule, Symbol};
use super::output::UNEXPLAINED;
use crate::learners::LearnError;
use crate::learners::common::saved;

pub(super) struct Saved<'a> {
    pub(super) written: &'a Grammar,
    /// The nonterminals of `written` that go into the result as they are.
    pub(super) verbatim: Vec<NonterminalId>,
    /// Those of them that can be empty.
    pub(super) optional: Vec<NonterminalId>,
    /// Without empty rules, useless symbols and unexplained sentences.
    searched: Grammar,
    /// How often each rule of that is expected in the corpus.
    expected: Vec<f64>,
}

impl<'a> Saved<'a> {
    pub(super) fn new(
        written: &'a Grammar,
        kept: &[String],
        sentences: usize,
    ) -> Result<Self, LearnError> {
        let explained = without_unexplained(written, kept);
        let (searched, expected) = saved::with_counts(&explained, sentences as f64)?;
        let structure = Structure::of(written);
        let mut verbatim: Vec<NonterminalId> = kept
            .iter()
            .filter_map(|name| written.find_nonterminal(name))
            .collect();
        verbatim.sort_unstable();
        verbatim.dedup();
        // The search has no empty rules and no useless symbols, so it cannot stand in for such a part of a kept rule.
        let mut seen: FxHashSet<NonterminalId> = verbatim.iter().copied().collect();
        let mut next = 0;
        while let Some(&lhs) = verbatim.get(next) {
            next += 1;
            for child in written
                .rules_of(lhs)
                .iter()
                .flat_map(|&rule| written.rule(rule).nonterminals())
            {
                let is_beyond_search = structure.is_nullable(child)
                    || searched.find_nonterminal(written.name(child)).is_none();
                if is_beyond_search && seen.insert(child) {
                    verbatim.push(child);
                }
            }
        }
        let optional = verbatim
            .iter()
            .copied()
            .filter(|&id| structure.is_nullable(id))
            .collect();
        Ok(Self {
            written,
            verbatim,
            optional,
            searched,
            expected,
        })
    }

    /// The names of its nonterminals, the start symbol first.
    pub(super) fn names(&self) -> IndexSet<String> {
        let searched = std::iter::once(self.searched.start()).chain(self.searched.nonterminals());
        let names = searched.map(|id| self.searched.name(id));
        names
            .chain(self.verbatim.iter().map(|&id| self.written.name(id)))
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn is_verbatim(&self, name: &str) -> bool {
        self.written
            .find_nonterminal(name)
            .is_some_and(|id| self.verbatim.contains(&id))
    }

    /// Its distinct rules. The first `corpus_words` of the vocabulary are the corpus's, and it gets any others.
    pub(super) fn rules(
        &self,
        names: &IndexSet<String>,
        vocabulary: &mut GrammarBuilder,
        corpus_words: usize,
    ) -> Vec<GivenRule> {
        let grammar = &self.searched;
        let number =
            |id| Nonterminal::from_index(names.get_index_of(grammar.name(id)).unwrap_or_default());
        let mut rules: IndexMap<Rule, GivenRule> = IndexMap::new();
        for (written, &expected) in grammar.rules().iter().zip(&self.expected) {
            let symbol = |symbol: &grammar_dsl::Symbol| match *symbol {
                grammar_dsl::Symbol::Nonterminal(id) => number(id).into(),
                grammar_dsl::Symbol::Terminal(id) => {
                    Symbol::of_word(vocabulary.terminal(grammar.word(id)).index())
                }
            };
            let rule = Rule {
                lhs: number(written.lhs),
                rhs: written.rhs.iter().map(symbol).collect(),
            };
            if rule.is_idle() {
                continue;
            }
            let has_new_word = rule
                .rhs
                .iter()
                .any(|symbol| symbol.word().is_some_and(|word| word >= corpus_words));
            let is_permanent = has_new_word || self.is_verbatim(grammar.name(written.lhs));
            let given = rules.entry(rule.clone()).or_insert(GivenRule {
                rule,
                expected: 0.0,
                probability: 0.0,
                is_permanent,
            });
            given.expected += expected;
            given.probability += written.weight;
        }
        rules.into_values().collect()
    }
}

/// An earlier run's unexplained sentences get another chance to be explained.
fn without_unexplained(grammar: &Grammar, kept: &[String]) -> Grammar {
    let is_a_list = |&id: &NonterminalId| {
        let has_only_words = grammar
            .rules_of(id)
            .iter()
            .all(|&rule| grammar.rule(rule).nonterminals().next().is_none());
        has_only_words && id != grammar.start() && !kept.iter().any(|name| name == UNEXPLAINED)
    };
    match grammar.find_nonterminal(UNEXPLAINED).filter(is_a_list) {
        Some(list) if grammar.rules_of(grammar.start()).len() > 1 => {
            grammar.filtered(|_, rule| rule.lhs != grammar.start() || *rule.rhs != [list.into()])
        }
        _ => grammar.clone(),
    }
}
