//! Decides, at the end of a search, which rare rules and unusual sentences the grammar has.

use super::Searcher;
use super::sentences::without_trees;
use crate::learners::auto::model::{Model, Nonterminal, RuleId};
use crate::learners::auto::parse::Request;

/// How much dearer the fallback becomes once the search is over.
const LAST_FALLBACK_FACTOR: f64 = 1.6;
/// The share of the sentences that may have no tree, or a rule of their own, in a corpus that counts as regular.
const MOST_OUTLIERS_IF_REGULAR: f64 = 0.04;
/// A start rule of up to so many words may stay though only one sentence has it.
const LONGEST_VERBATIM_RULE: usize = 2;

impl<'a> Searcher<'a> {
    /// Where the rules explain nearly all sentences, the rest are rare constructions and not errors. So the last
    /// stretch of the search should find rules for them.
    pub(crate) fn raise_fallback_cost_if_regular(&mut self) {
        let model = &self.model;
        let outliers = (0..model.len()).filter(|&index| model.is_outlier(index));
        let count: f64 = outliers
            .map(|index| f64::from(model.sentence(index).count))
            .sum();
        if count < MOST_OUTLIERS_IF_REGULAR * f64::from(model.total()) {
            self.model.fallback_factor = LAST_FALLBACK_FACTOR;
        }
    }

    /// Explains the sentences that a small rule would. They had no say in the shape of the grammar, and now add to what
    /// it covers.
    pub(crate) fn explain_near_misses(&mut self) {
        self.model.fallback_factor = LAST_FALLBACK_FACTOR;
        for index in self.begin_parsing_unexplained() {
            if !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
    }

    /// Leaves all sentences with these rules unexplained, unless no others have a tree.
    pub(crate) fn drop_rules(&mut self, rules: &[RuleId]) {
        let sentences = self.model.sentences_with(rules);
        if sentences.len() + self.model.unexplained().count() < self.model.len() {
            self.commit(without_trees(sentences));
        }
    }

    /// A start rule that spells out one sentence explains nothing.
    pub(crate) fn drop_verbatim_rules(&mut self) {
        let model = &self.model;
        let mut verbatim = model.book.lexical_rules(Nonterminal::START).to_vec();
        verbatim.retain(|&rule| {
            model.count(rule) == 1
                && model.book[rule].rhs.len() > LONGEST_VERBATIM_RULE
                && !model.knowledge.is_given(rule)
        });
        self.drop_rules(&verbatim);
    }

    /// The model as it is written. A sentence stays unexplained only if the other sentences' rules do not derive it.
    pub(crate) fn into_final_model(mut self) -> Model<'a> {
        self.drop_verbatim_rules();
        self.exclude_rejected_by_force();
        self.explain_the_rest(Request {
            forbids_new_rule: true,
            ..Request::default()
        });
        self.model
    }
}
