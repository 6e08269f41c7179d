//! ADIOS in its context-free mode: Solan, Horn, Ruppin and Edelman 2005, "Unsupervised learning of natural
//! languages".

mod generalize;
mod graph;
mod mex;
mod options;

use grammar_dsl::diagnostics::wording::counted;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

pub use options::Adios;

use super::common::untyped::rules::{RuleCounts, Sym};
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use graph::Graph;

/// Nats for each symbol of a rule, in the posterior by which runs are compared.
const ALPHA: f64 = 1.4;
/// Only so much of a path is searched, since the time grows with the fourth power of its length.
const LONGEST_SEARCH: usize = 50;

impl Learner for Adios {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        let mut graph = Graph::new(corpus);
        let mut order: Vec<usize> = (0..graph.paths.len()).collect();
        order.shuffle(&mut run.rng);
        let narrowest = if self.plain_patterns { self.window } else { 3 };
        for window in (narrowest..=self.window).rev() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                let mut searched: FxHashSet<Vec<Sym>> = FxHashSet::default();
                for &index in &order {
                    if run.is_cancelled() {
                        break;
                    }
                    let path: Vec<Sym> = graph.paths[index]
                        .iter()
                        .copied()
                        .take(LONGEST_SEARCH)
                        .collect();
                    if searched.insert(path.clone())
                        && let Some(pattern) =
                            generalize::leading_pattern(&graph, &path, window.into(), self)
                    {
                        graph.rewire(&pattern);
                        has_grown = true;
                        run.report(
                            graph.reduced_share(),
                            format_args!("{}", counted(graph.patterns, "pattern")),
                        );
                    }
                }
            }
        }
        let apart = graph.all_rules();
        let united = (!self.plain_patterns).then(|| graph.with_united_classes(self.overlap));
        let rules = united
            .filter(|united| united.log_posterior(ALPHA) > apart.log_posterior(ALPHA))
            .unwrap_or(apart);
        let gain = rules.log_posterior(ALPHA) - RuleCounts::listing(corpus).log_posterior(ALPHA);
        let notes = vec![format!(
            "{} and {}",
            counted(graph.patterns, "pattern"),
            counted(graph.classes.len(), "equivalence set")
        )];
        Ok(Learned {
            notes,
            log_posterior: Some(gain),
            ..Learned::new(rules.grammar(corpus))
        })
    }

    fn flags(&self) -> String {
        self.to_flags()
    }

    fn default_runs(&self) -> usize {
        8
    }
}
