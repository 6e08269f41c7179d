//! ADIOS in its context-free mode: Solan, Horn, Ruppin and Edelman 2005, "Unsupervised learning of natural
//! languages".

mod generalize;
mod graph;
mod mex;

use grammar_dsl::diagnostics::wording::counted;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::common::flags::{Flags, fraction};
use super::common::rules::{RuleCounts, Sym};
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use graph::Graph;

/// Nats for each symbol of a rule, in the posterior by which runs are compared.
const ALPHA: f64 = 1.4;
/// Only so much of a path is searched, since the time grows with the fourth power of its length.
const LONGEST_SEARCH: usize = 50;

/// The parameters of ADIOS.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "ADIOS (-a adios)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Adios {
    /// A pattern ends where the probability of going on falls below this share of what it was: η
    #[arg(long, value_name = "ETA", default_value_t = Self::default().eta, value_parser = fraction)]
    pub eta: f64,
    /// The significance that such a fall must have: α
    #[arg(long, value_name = "ALPHA", default_value_t = Self::default().significance, value_parser = fraction)]
    pub significance: f64,
    /// The width of the window in which equivalence classes are found: L
    #[arg(long, value_name = "L", default_value_t = Self::default().window, value_parser = clap::value_parser!(u8).range(3..=10))]
    pub window: u8,
    /// The share of an earlier class that must be met for it to be used again: ω
    #[arg(long, value_name = "OMEGA", default_value_t = Self::default().overlap, value_parser = fraction)]
    pub overlap: f64,
    /// Find patterns just as the paper does: at one width, by two falls alone, with no test of their classes
    #[arg(long)]
    pub plain_patterns: bool,
}

impl Default for Adios {
    fn default() -> Self {
        Self {
            eta: 0.9,
            significance: 0.01,
            window: 5,
            overlap: 0.65,
            plain_patterns: false,
        }
    }
}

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
        let usual = Self::default();
        let flags = Flags::of("adios").value("eta", self.eta, usual.eta).value(
            "significance",
            self.significance,
            usual.significance,
        );
        flags
            .value("window", self.window, usual.window)
            .value("overlap", self.overlap, usual.overlap)
            .switch("plain-patterns", self.plain_patterns)
            .0
    }

    fn default_runs(&self) -> usize {
        8
    }
}
