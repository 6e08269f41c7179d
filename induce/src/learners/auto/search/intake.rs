//! Brings new sentences into the model.

use super::Searcher;
use crate::learners::auto::model::{Nonterminal, Rule, RuleId, Sentence};
use crate::learners::auto::parse::Request;

/// The work that a token may take, on average, to be parsed. Only very long sentences or loose grammars need more.
const WORK_FOR_A_TOKEN: u64 = 2000;
/// The most work for one pass over some sentences, and for taking in those that were not searched on. A sentence that
/// is not reached stays unexplained. Only large corpora of free text come to that.
const MOST_FOR_A_PASS: u64 = 120_000_000;
const MOST_FOR_THE_REST: u64 = 600_000_000;
/// So many sentences come in before any of them may leave again, so that they can share new rules.
const BATCH: usize = 200;
/// How much dearer the escape becomes once the search is over.
const LAST_ESCAPE_FACTOR: f64 = 1.6;
/// The share of the sentences that may have no tree, or a rule of their own, in a corpus that counts as regular.
const MOST_ODD_IF_REGULAR: f64 = 0.04;

impl<'a> Searcher<'a> {
    /// Allows the work for parsing these sentences.
    fn allow_parsing<'s>(&mut self, sentences: impl Iterator<Item = &'s Sentence>) {
        let tokens: usize = sentences.map(|sentence| sentence.words.len()).sum();
        self.begin((WORK_FOR_A_TOKEN * tokens as u64).min(MOST_FOR_A_PASS));
    }

    /// Gives each sentence a start rule of its own, unless it has brackets.
    pub(crate) fn list(&mut self, sentences: &[&'a Sentence]) {
        for &sentence in sentences {
            let index = self.model.admit(sentence);
            if sentence.brackets.is_empty() {
                let rule = self
                    .model
                    .book
                    .intern(Rule::new(Nonterminal::START, &sentence.words));
                self.commit(vec![(index, vec![rule])]);
            } else {
                self.force_tree(
                    index,
                    Request {
                        only_at_root: true,
                        ..Request::default()
                    },
                );
            }
        }
    }

    /// Gives each sentence a tree, with a new rule if it needs one.
    pub(crate) fn take_in(&mut self, sentences: &[&'a Sentence], request: Request<'_>) {
        self.allow_parsing(sentences.iter().copied());
        for &sentence in sentences {
            let index = self.model.admit(sentence);
            if !self.is_stopped() {
                self.force_tree(
                    index,
                    Request {
                        tries_new_rule: !request.needs_old_rules,
                        ..request
                    },
                );
            }
        }
    }

    /// The same, but a sentence whose new rule does not pay stays unexplained.
    pub(crate) fn take_in_or_leave(&mut self, sentences: &'a [Sentence]) {
        let until = self.model.work + MOST_FOR_THE_REST;
        for batch in sentences.chunks(BATCH) {
            if self.model.work >= until {
                for sentence in batch {
                    self.model.admit(sentence);
                }
                continue;
            }
            let first = self.model.len();
            self.model.news = Default::default();
            self.take_in(&batch.iter().collect::<Vec<_>>(), Request::default());
            self.descend();
            self.allow_parsing(batch.iter());
            for index in first..self.model.len() {
                if self.model.is_odd(index) && !self.is_stopped() {
                    self.improve_sentence(index);
                }
            }
            self.model.forget_past();
        }
    }

    /// Begins from the user's grammar: with its own trees where it has them, and with new rules for the rest.
    pub(crate) fn adopt(&mut self, sentences: &'a [Sentence]) {
        let sentences: Vec<&Sentence> = sentences.iter().collect();
        self.take_in(
            &sentences,
            Request {
                trusts_given: true,
                needs_old_rules: true,
                ..Request::default()
            },
        );
        self.explain(Request {
            tries_new_rule: true,
            ..Request::default()
        });
        self.model.enforce_rejections();
    }

    /// Where the rules explain nearly all sentences, the rest are rare constructions and no slips. So they may not
    /// escape cheaply.
    pub(crate) fn insist_if_regular(&mut self) {
        let model = &self.model;
        let count = |index: usize| f64::from(model.sentence(index).count);
        let odd: f64 = (0..model.len())
            .filter(|&index| model.is_odd(index))
            .map(count)
            .sum();
        if odd < MOST_ODD_IF_REGULAR * f64::from(model.total()) {
            self.model.escape_factor = LAST_ESCAPE_FACTOR;
        }
    }

    /// Explains the sentences that a small rule would. They had no say in the shape of the grammar, and now add to what
    /// it covers.
    pub(crate) fn admit_near_misses(&mut self) {
        self.model.escape_factor = LAST_ESCAPE_FACTOR;
        for index in self.allow_parsing_unexplained() {
            if !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
    }

    /// Leaves all sentences with these rules unexplained, unless they are all that there is.
    pub(crate) fn drop_rules(&mut self, rules: &[RuleId]) {
        let sentences = self.model.sentences_with(rules);
        if sentences.len() + self.model.unexplained().count() < self.model.len() {
            self.commit(
                sentences
                    .into_iter()
                    .map(|index| (index, Vec::new()))
                    .collect(),
            );
        }
    }

    /// A start rule that spells out one sentence explains nothing.
    pub(crate) fn drop_verbatim_rules(&mut self) {
        let model = &self.model;
        let is_verbatim = |&rule: &RuleId| {
            model.count(rule) == 1
                && model.book[rule].rhs.len() > 2
                && !model.knowledge.is_given(rule)
        };
        let verbatim: Vec<RuleId> = model
            .book
            .lexical_rules(Nonterminal::START)
            .iter()
            .copied()
            .filter(is_verbatim)
            .collect();
        self.drop_rules(&verbatim);
    }

    /// Leaves only those sentences unexplained that have no parse.
    pub(crate) fn explain_what_parses(&mut self) {
        self.explain(Request {
            needs_old_rules: true,
            ..Request::default()
        });
    }

    /// Returns those sentences.
    fn allow_parsing_unexplained(&mut self) -> Vec<usize> {
        let unexplained: Vec<usize> = self.model.unexplained().collect();
        let sentences: Vec<&Sentence> = unexplained
            .iter()
            .map(|&index| self.model.sentence(index))
            .collect();
        self.allow_parsing(sentences.into_iter());
        unexplained
    }

    fn explain(&mut self, request: Request<'_>) {
        for index in self.allow_parsing_unexplained() {
            if !self.is_stopped() {
                self.force_tree(index, request);
            }
        }
    }

    /// The last resort against rejected sentences: the rarest rule that one needs goes, and its sentences with it.
    pub(crate) fn obey_rejections(&mut self) {
        self.begin(0);
        let mut hopeless = 0;
        while let Some(derivation) = self.model.violations().get(hopeless) {
            let removable = derivation
                .iter()
                .copied()
                .filter(|&rule| self.model.can_lose(rule));
            let edit = removable
                .min_by_key(|&rule| self.model.count(rule))
                .map(|rule| self.leaving(rule));
            if !edit.is_some_and(|edit| self.commit(edit)) {
                hopeless += 1;
            }
        }
    }
}
