//! Adds sentences to the model.

use super::Searcher;
use crate::learners::auto::model::{Nonterminal, Rule, RuleLog, Sentence};
use crate::learners::auto::parse::Request;

/// The work that a token may take, on average, to be parsed. Only very long sentences or loose grammars need more.
const WORK_FOR_A_TOKEN: u64 = 2000;
/// The most work for one pass over some sentences, and for adding those that were not searched on. A sentence that
/// is not reached stays unexplained. Only large corpora of free text come to that.
const MOST_WORK_FOR_A_PASS: u64 = 120_000_000;
const MOST_WORK_FOR_THE_REST: u64 = 600_000_000;
/// So many sentences get a tree before any of them may lose it again, so that they can share new rules.
const BATCH: usize = 200;

impl<'a> Searcher<'a> {
    /// Adds each sentence with a start rule that spells it out. One with brackets gets rules for those too.
    pub(crate) fn add_as_start_rules(&mut self, sentences: &[&'a Sentence]) {
        for &sentence in sentences {
            let index = self.model.add_sentence(sentence);
            if sentence.brackets.is_empty() {
                let rule = Rule::new(Nonterminal::START, &sentence.words);
                let derivation = vec![self.model.book.intern(rule)];
                self.commit(vec![(index, derivation)]);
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

    /// Adds each sentence with its best tree, which may have a new rule unless the request forbids that.
    pub(crate) fn add_explaining(&mut self, sentences: &[&'a Sentence], request: Request<'_>) {
        let request = Request {
            tries_new_rule: !request.forbids_new_rule,
            ..request
        };
        self.begin_parsing(sentences.iter().copied());
        for &sentence in sentences {
            let index = self.model.add_sentence(sentence);
            if !self.is_stopped() {
                self.force_tree(index, request);
            }
        }
    }

    /// The same, but a sentence whose new rule does not pay stays unexplained.
    pub(crate) fn add_explaining_if_gainful(&mut self, sentences: &'a [Sentence]) {
        let end = self.model.work + MOST_WORK_FOR_THE_REST;
        for batch in sentences.chunks(BATCH) {
            if self.model.work < end {
                self.add_batch(batch);
            } else {
                for sentence in batch {
                    self.model.add_sentence(sentence);
                }
            }
        }
    }

    fn add_batch(&mut self, batch: &'a [Sentence]) {
        let first = self.model.len();
        let sentences: Vec<&Sentence> = batch.iter().collect();
        self.model.rule_log = RuleLog::default();
        self.add_explaining(&sentences, Request::default());
        self.descend();
        self.begin_parsing(batch.iter());
        for index in first..self.model.len() {
            if self.model.is_outlier(index) && !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
        self.model.clear_history();
    }

    /// Begins from the user's grammar: with its own trees where it has them, and with new rules for the rest.
    pub(crate) fn add_with_given_rules(&mut self, sentences: &'a [Sentence]) {
        let sentences: Vec<&Sentence> = sentences.iter().collect();
        let as_given = Request {
            uses_given_weights: true,
            forbids_new_rule: true,
            ..Request::default()
        };
        self.add_explaining(&sentences, as_given);
        self.explain_the_rest(Request {
            tries_new_rule: true,
            ..Request::default()
        });
        self.model.enforce_rejections();
    }

    /// Gives each unexplained sentence its best tree, if it has one.
    pub(super) fn explain_the_rest(&mut self, request: Request<'_>) {
        for index in self.begin_parsing_unexplained() {
            if !self.is_stopped() {
                self.force_tree(index, request);
            }
        }
    }

    /// Begins a task with the work for parsing these sentences.
    fn begin_parsing<'s>(&mut self, sentences: impl Iterator<Item = &'s Sentence>) {
        let tokens: usize = sentences.map(|sentence| sentence.words.len()).sum();
        self.begin_task((WORK_FOR_A_TOKEN * tokens as u64).min(MOST_WORK_FOR_A_PASS));
    }

    /// The same for the unexplained sentences, which it returns.
    pub(super) fn begin_parsing_unexplained(&mut self) -> Vec<usize> {
        let unexplained: Vec<usize> = self.model.unexplained().collect();
        let sentences: Vec<&Sentence> = unexplained
            .iter()
            .map(|&index| self.model.sentence(index))
            .collect();
        self.begin_parsing(sentences.into_iter());
        unexplained
    }
}
