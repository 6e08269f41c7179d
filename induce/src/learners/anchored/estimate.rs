//! A weighted grammar over anchored nonterminals, while it is being estimated.

use grammar_dsl::{Grammar, Symbol, TerminalId};

use crate::corpus::Corpus;
use crate::learners::common::rules::{Rule, RuleCounts};
use crate::learners::common::shortest::{Chart, FixedTrie};
use crate::learners::common::symbols::{Kind, Nonterminal, Numbering, Sym};

/// The right-hand side of each rule is one word, or a string of nonterminals without the start symbol (section 4).
/// Only the last pass adds others, for the sentences that have no parse.
///
/// The weights begin in the bottom-up form of section 2.1, and re-estimation turns them into expected counts. A
/// rule is dropped by setting its weight to 0, so that all rules keep their positions.
pub(super) struct Estimate {
    numbering: Numbering,
    /// The anchor of each nonterminal after the start symbol. Elsewhere an anchor is named by its position here.
    pub(super) anchors: Vec<TerminalId>,
    pub(super) weights: RuleCounts,
}

impl Estimate {
    pub(super) fn new(corpus: &Corpus, anchors: Vec<TerminalId>) -> Self {
        Self {
            numbering: Numbering::of(corpus),
            anchors,
            weights: RuleCounts::default(),
        }
    }

    pub(super) fn start(&self) -> Nonterminal {
        self.numbering.start()
    }

    /// The paper's `[[a]]`, for the anchor at a position.
    pub(super) fn nonterminal_of(&self, anchor: usize) -> Nonterminal {
        self.numbering.nonterminal(1 + anchor)
    }

    /// The same for a string of anchors.
    pub(super) fn symbols_of(&self, anchors: &[usize]) -> Vec<Sym> {
        let symbol = |&anchor: &usize| self.nonterminal_of(anchor).symbol();
        anchors.iter().map(symbol).collect()
    }

    /// The start symbol, and then the nonterminal of each anchor.
    pub(super) fn nonterminals(&self) -> Vec<Nonterminal> {
        (0..=self.anchors.len())
            .map(|position| self.numbering.nonterminal(position))
            .collect()
    }

    /// Where a nonterminal is in [`Self::nonterminals`].
    pub(super) fn position(&self, nonterminal: Nonterminal) -> usize {
        self.numbering.position(nonterminal)
    }

    /// The word of a lexical rule, or `None` for any other rule.
    pub(super) fn word_of(&self, rule: &Rule) -> Option<TerminalId> {
        self.numbering.as_word(rule.rhs[0])
    }

    /// With the weights as they are. Rules keep their positions.
    pub(super) fn grammar(&self, corpus: &Corpus) -> Grammar {
        let mut builder = corpus.grammar_builder();
        let start = builder.nonterminal("S");
        let mut ids = vec![start];
        for &anchor in &self.anchors {
            ids.push(builder.fresh_nonterminal(&format!("A_{}", corpus.word(anchor))));
        }
        let in_grammar = |&symbol: &Sym| match self.numbering.kind(symbol) {
            Kind::Word(word) => Symbol::Terminal(word),
            Kind::Nonterminal(nonterminal) => Symbol::Nonterminal(ids[self.position(nonterminal)]),
        };
        for (rule, weight) in self.weights.iter() {
            let lhs = ids[self.position(rule.lhs)];
            builder.add_rule(lhs, rule.rhs.iter().map(in_grammar), weight);
        }
        builder.build(start)
    }

    /// The same with relative frequencies, which makes sense once the weights are counts.
    pub(super) fn probabilities(&self, corpus: &Corpus) -> Grammar {
        self.grammar(corpus).normalized()
    }

    /// The rules that have not been dropped, at no cost, for asking what they derive.
    pub(super) fn trie(&self) -> FixedTrie {
        let cost = |weight: f64| if weight > 0.0 { 0.0 } else { f64::INFINITY };
        FixedTrie::new(
            self.weights
                .iter()
                .map(|(rule, weight)| (rule, cost(weight))),
        )
    }

    /// Drops, one after another, each of these rules that the others derive (Definition 4).
    pub(super) fn drop_redundant(&mut self, positions: impl IntoIterator<Item = usize>) {
        let mut trie = self.trie();
        let mut chart = Chart::default();
        let mut redundant_lexical_rules = Vec::new();
        for position in positions {
            let is_in_use = self.weights[position] > 0.0;
            if !is_in_use {
                continue;
            }
            let rule = self.weights.rule(position);
            chart.fill(&trie, &rule.rhs, rule.rhs.len(), Some(position as u32));
            if !chart.derives(rule.lhs.symbol()) {
                continue;
            }
            if self.word_of(rule).is_some() {
                // Without unary cycles no two lexical rules make each other redundant, so the trie can stay.
                redundant_lexical_rules.push(position);
            } else {
                self.weights[position] = 0.0;
                trie = self.trie();
            }
        }
        for position in redundant_lexical_rules {
            self.weights[position] = 0.0;
        }
    }
}
