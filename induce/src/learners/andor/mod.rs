//! Yuan, Shen, Fu and Zhu, "Unsupervised incremental structure learning of stochastic And-Or grammars with
//! Monte Carlo tree search". Its greedy mode is Tu, Pavlovskaia and Zhu 2013.

mod backoff;
mod fragment;
mod incremental;
mod memory;
mod options;
mod search;

use grammar_dsl::diagnostics::wording::counted;

pub use options::AndOr;

use super::common::untyped::rules::start_symbol;
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use backoff::Neighbours;
use memory::Memory;

impl Learner for AndOr {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        if self.incremental {
            return self.learn_stream(
                &mut corpus
                    .sentences()
                    .map(|words| corpus.words(words).into_iter().map(str::to_owned).collect()),
                run,
            );
        }
        let memory = search::best_memory(Memory::of(corpus), self, run, true);
        let (start, mut notes) = (
            start_symbol(corpus),
            vec![counted(memory.fragments.len(), "And-Or fragment")],
        );
        let mut rules = memory.rule_counts(start);
        if !self.flat_start && backoff::is_needed(&rules, start) {
            notes.push(backoff::note(&rules, start));
            let words = Neighbours::of_words(corpus.sentences());
            rules = backoff::with_backoff(&rules, [start, memory.fresh], &words, run.cancel());
        }
        Ok(Learned {
            notes,
            log_posterior: Some(
                memory.log_posterior(self.prior) - Memory::of(corpus).log_posterior(self.prior),
            ),
            ..Learned::new(rules.grammar(corpus))
        })
    }

    fn is_streaming(&self) -> bool {
        self.incremental
    }

    fn learn_stream(
        &self,
        sentences: &mut dyn Iterator<Item = Vec<String>>,
        run: &mut Run<'_>,
    ) -> Result<Learned, LearnError> {
        incremental::learn(sentences, self, run)
    }

    fn can_continue(&self) -> bool {
        self.incremental
    }

    fn flags(&self) -> String {
        self.to_flags()
    }
}
