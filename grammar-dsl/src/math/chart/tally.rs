//! Expected counts as the kernels gather them, and their conversion to the grammar's own rules.

use super::binary::BinaryGrammar;
use super::dense_layout::DenseLayout;
use super::prepared::Prepared;
use crate::math::expectation::{Expectations, inside_weights};
use crate::math::{Grammar, GrammarBuilder, NonterminalId, RuleId};

/// Expected counts over some sentences. Each use of a rule is in exactly one of the four fields.
/// All four are sums over sentences, so they are converted only once, at the end.
pub(crate) struct Tally {
    /// Uses that were counted directly, for each of the grammar's own rules.
    pub(super) rules: Vec<f64>,
    /// For each binary rule, its uses in which both children have words.
    pub(super) binary_rules: Vec<f64>,
    /// Takes the place of `binary_rules` where the dense kernel has a matrix: the derivative of the
    /// log likelihood by each of its entries.
    pub(super) matrix_gradient: Vec<f64>,
    /// For each item, how often it is the root of an empty subtree that is not part of a larger
    /// one.
    pub(super) empty_roots: Vec<f64>,
}

impl Tally {
    pub(super) fn new(prepared: Prepared<'_>) -> Self {
        let matrix_size = prepared.dense.map_or(0, DenseLayout::matrix_size);
        Self {
            rules: vec![0.0; prepared.grammar.rules().len()],
            binary_rules: vec![0.0; prepared.binary.rules.len()],
            matrix_gradient: vec![0.0; matrix_size],
            empty_roots: vec![0.0; prepared.binary.item_count],
        }
    }

    /// How many numbers it holds, which is at least 1.
    pub(crate) fn size(&self) -> usize {
        let of_rules = self.rules.len() + self.binary_rules.len() + self.matrix_gradient.len();
        of_rules + self.empty_roots.len()
    }

    /// Adds uses of a rule in a best tree. Its copies share them, in proportion to their weights.
    pub(super) fn add_uses(&mut self, grammar: &Grammar, id: RuleId, times: f64) {
        let Some(copies) = grammar.copies_of(id) else {
            self.rules[id.index()] += times;
            return;
        };
        let total = grammar.weight_with_copies(id);
        for &copy in copies {
            self.rules[copy.index()] += times * grammar.rule(copy).weight / total;
        }
    }

    /// Adds the counts of other sentences.
    pub(crate) fn absorb(&mut self, other: &Self) {
        add_each(&mut self.rules, &other.rules);
        add_each(&mut self.binary_rules, &other.binary_rules);
        add_each(&mut self.matrix_gradient, &other.matrix_gradient);
        add_each(&mut self.empty_roots, &other.empty_roots);
    }

    /// The count of each rule of the grammar.
    pub(super) fn into_rule_counts(mut self, prepared: Prepared<'_>) -> Vec<f64> {
        let Prepared {
            grammar,
            binary,
            dense,
        } = prepared;
        self.convert_binary_rules(binary);
        if let Some(layout) = dense {
            self.convert_gradient(grammar, binary, layout);
        }
        self.convert_empty_prefixes(binary);
        self.convert_empty_nonterminals(grammar);
        self.rules
    }

    fn convert_binary_rules(&mut self, binary: &BinaryGrammar) {
        for (rule, count) in binary.rules.iter().zip(&self.binary_rules) {
            if let Some(id) = rule.original {
                self.rules[id.index()] += count;
            }
        }
    }

    /// A tree that uses a rule of weight `w` `k` times has the factor `w^k`, and `w d/dw` of that
    /// is `k w^k`. Summed over the trees and divided by their total `P`, this says that the
    /// expected count is `w × d(ln P)/dw`.
    fn convert_gradient(&mut self, grammar: &Grammar, binary: &BinaryGrammar, layout: DenseLayout) {
        for entry in layout.entries(binary) {
            if let Some(id) = binary.rules[entry.rule].original {
                let derivative = self.matrix_gradient[entry.position];
                self.rules[id.index()] += derivative * grammar.rule(id).weight;
            }
        }
    }

    /// An empty prefix is two empty children. Longer prefixes go first, as they add to shorter
    /// ones.
    fn convert_empty_prefixes(&mut self, binary: &BinaryGrammar) {
        for prefix in binary.prefixes().rev() {
            let rule = binary.rule_of_prefix(prefix);
            let count = self.empty_roots[prefix];
            self.empty_roots[rule.left] += count;
            self.empty_roots[rule.right] += count;
        }
    }

    /// Counts the rules inside empty subtrees.
    ///
    /// Whatever the sentence, such a subtree is a draw from the grammar given that it derives no
    /// word. One analysis of that grammar serves all roots: a new start symbol chooses each in
    /// proportion to its count, and the expected counts of one draw are multiplied by their total.
    fn convert_empty_nonterminals(&mut self, grammar: &Grammar) {
        let roots = &self.empty_roots[..grammar.nonterminals().len()];
        let total: f64 = roots.iter().sum();
        if total > 0.0 {
            let expectations = Expectations::of(&grammar_of_empty_trees(grammar, roots));
            for id in grammar.rule_ids() {
                self.rules[id.index()] += total * expectations.rule_count(id);
            }
        }
    }
}

/// The rules keep their ids. The start symbol chooses among the nonterminals by these weights.
fn grammar_of_empty_trees(grammar: &Grammar, root_weights: &[f64]) -> Grammar {
    let wordless = grammar.without_words();
    let given_empty = wordless.renormalized_by(&inside_weights(&wordless));
    let mut builder = GrammarBuilder::from(given_empty);
    let start = builder.fresh_nonterminal("Top");
    for (index, &weight) in root_weights.iter().enumerate() {
        builder.add_rule(start, [NonterminalId::from_index(index).into()], weight);
    }
    builder.build(start)
}

fn add_each(sums: &mut [f64], more: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(more) {
        *sum += value;
    }
}
