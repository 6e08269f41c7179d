//! The grammar that the user wants to go on from.

use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Structure};
use indexmap::{IndexMap, IndexSet};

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
        let verbatim = verbatim_nonterminals(written, &structure, &searched, kept);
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
        let mut rules: IndexMap<Rule, GivenRule> = IndexMap::new();
        for (written, &expected) in self.searched.rules().iter().zip(&self.expected) {
            let rule = self.encoded(written, names, vocabulary);
            if rule.is_self_loop() {
                continue;
            }
            let mut words = rule.rhs.iter().filter_map(|symbol| symbol.word());
            let has_new_word = words.any(|word| word >= corpus_words);
            let is_permanent = has_new_word || self.is_verbatim(self.searched.name(written.lhs));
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

    /// One of its rules in the search's symbols. `names` has all of [`Self::names`].
    fn encoded(
        &self,
        rule: &grammar_dsl::Rule,
        names: &IndexSet<String>,
        vocabulary: &mut GrammarBuilder,
    ) -> Rule {
        let grammar = &self.searched;
        let nonterminal = |id: NonterminalId| {
            let index = names.get_index_of(grammar.name(id));
            Nonterminal::from_index(index.unwrap_or_default())
        };
        let symbol = |symbol: &grammar_dsl::Symbol| match *symbol {
            grammar_dsl::Symbol::Nonterminal(id) => nonterminal(id).into(),
            grammar_dsl::Symbol::Terminal(id) => {
                Symbol::of_word(vocabulary.terminal(grammar.word(id)).index())
            }
        };
        Rule {
            lhs: nonterminal(rule.lhs),
            rhs: rule.rhs.iter().map(symbol).collect(),
        }
    }
}

/// The `kept` nonterminals, and those below them that the search cannot stand in for, since it has no empty rules and
/// no useless symbols.
fn verbatim_nonterminals(
    written: &Grammar,
    structure: &Structure,
    searched: &Grammar,
    kept: &[String],
) -> Vec<NonterminalId> {
    let mut kept: Vec<NonterminalId> = kept
        .iter()
        .filter_map(|name| written.find_nonterminal(name))
        .collect();
    kept.sort_unstable();
    let is_beyond_search = |&id: &NonterminalId| {
        structure.is_nullable(id) || searched.find_nonterminal(written.name(id)).is_none()
    };
    // The set is also the queue of a breadth-first search.
    let mut verbatim: IndexSet<NonterminalId> = kept.into_iter().collect();
    let mut next = 0;
    while let Some(&lhs) = verbatim.get_index(next) {
        next += 1;
        for &rule in written.rules_of(lhs) {
            verbatim.extend(written.rule(rule).nonterminals().filter(is_beyond_search));
        }
    }
    verbatim.into_iter().collect()
}

/// An earlier run's unexplained sentences get another chance to be explained.
fn without_unexplained(grammar: &Grammar, kept: &[String]) -> Grammar {
    let Some(list) = grammar.find_nonterminal(UNEXPLAINED) else {
        return grammar.clone();
    };
    let start = grammar.start();
    let has_only_words = grammar
        .rules_of(list)
        .iter()
        .all(|&rule| grammar.rule(rule).nonterminals().next().is_none());
    let is_kept = kept.iter().any(|name| name == UNEXPLAINED);
    let has_other_sentences = list != start && grammar.rules_of(start).len() > 1;
    if has_only_words && !is_kept && has_other_sentences {
        grammar.filtered(|_, rule| rule.lhs != start || *rule.rhs != [list.into()])
    } else {
        grammar.clone()
    }
}
