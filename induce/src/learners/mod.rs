//! The learners, one module each, behind one interface.
//!
//! ```
//! use pcfg_induce::corpus::Corpus;
//! use pcfg_induce::learners::{Monitor, Settings, bcl::Bcl, induce};
//!
//! let corpus = Corpus::from_text("owls hoot\nowls sleep\nowls hoot");
//! let learned = induce(&corpus, &Bcl::default(), &Settings::default(), &Monitor::default())?;
//! assert_eq!(learned.grammar.terminals().len(), 3);
//! # Ok::<(), pcfg_induce::learners::LearnError>(())
//! ```

pub mod adios;
mod algorithm;
pub mod anchored;
pub mod andor;
pub mod auto;
pub mod bcl;
pub mod brackets;
pub mod cdc;
mod common;
mod corpus_path;
pub mod em;
mod runs;
mod text;
mod tidy;
pub mod treebank;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use grammar_dsl::diagnostics::Code;
use grammar_dsl::document::OpenClass;
use grammar_dsl::random::{self, Generator};
use grammar_dsl::syntax::spelling::composed;
use grammar_dsl::{Cancel, Document, Grammar};

pub use algorithm::{Algorithm, Parameters};
pub use corpus_path::corpus_path_from;
pub use runs::{induce, induce_stream};
pub use text::{grammar_text, grammar_text_with_corpus};

use crate::corpus::Corpus;
use crate::report::Trial;

/// The size of an ensemble, unless the user says.
const MEMBERS: usize = 10;

/// A way to learn a grammar from sentences. Its parameters are its fields.
pub trait Learner: Send + Sync {
    /// One run. Once [`Run::is_cancelled`], it ends soon with the best grammar that it has.
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError>;

    /// The flags of `pcfg induce` that choose this learner with these parameters.
    fn flags(&self) -> String;

    /// How many runs to choose from, unless the user says.
    fn default_runs(&self) -> usize {
        1
    }

    /// Whether it can go on from [`Settings::saved`].
    fn can_continue(&self) -> bool {
        false
    }

    /// Whether [`Learner::learn_stream`] works in a fixed memory.
    fn is_streaming(&self) -> bool {
        false
    }

    /// One run on sentences that come one at a time.
    fn learn_stream(
        &self,
        sentences: &mut dyn Iterator<Item = Vec<String>>,
        run: &mut Run<'_>,
    ) -> Result<Learned, LearnError> {
        let corpus = Corpus::from_sentences(sentences);
        if corpus.is_empty() {
            Err(LearnError::EmptyCorpus)
        } else {
            self.learn(&corpus, run)
        }
    }
}

/// What all learners take.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct Settings {
    /// The same seed and corpus give the same grammar
    #[arg(long, value_name = "N", default_value_t = Self::default().seed)]
    pub seed: u64,
    /// Learn N times, in parallel, and keep the grammar with the best posterior [default: by the learner]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub runs: Option<u16>,
    /// Keep the grammars of all runs, as the choices of one start symbol
    #[arg(long, value_enum, value_name = "KIND")]
    pub ensemble: Option<Ensemble>,
    /// Keep the learner's own form (for bcl, the And-Or form), and do not tidy it for editing
    #[arg(long, visible_alias = "and-or")]
    pub raw: bool,
    /// A grammar to go on from, whose names are kept.
    #[arg(skip)]
    pub saved: Option<Grammar>,
    /// The nonterminals of the saved grammar that stay as written.
    #[arg(skip)]
    pub kept: Vec<String>,
    /// Sentences that the grammar must have.
    #[arg(skip)]
    pub accepted: Vec<Vec<String>>,
    /// Sentences that the grammar must not have.
    #[arg(skip)]
    pub rejected: Vec<Vec<String>>,
    /// The open classes of the saved grammar, which stay open.
    #[arg(skip)]
    pub open_classes: Vec<OpenClass>,
}

/// How the members of an [ensemble](crate::ensemble) are weighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Ensemble {
    /// Equally, as in ADIOS
    Forest,
    /// By their posterior gains, for --vote (Tu and Honavar 2008)
    Average,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 1,
            runs: None,
            ensemble: None,
            raw: false,
            saved: None,
            kept: Vec::new(),
            accepted: Vec::new(),
            rejected: Vec::new(),
            open_classes: Vec::new(),
        }
    }
}

impl Settings {
    /// Goes on from a document: takes its grammar, and its `#@keep`, `#@accept`, `#@reject` and `#@open` lines.
    /// It is an error to keep a name that the grammar does not have.
    pub fn go_on_from(&mut self, document: &Document) -> Result<(), LearnError> {
        let mut kept: Vec<String> = Vec::new();
        for &span in &document.pragmas().kept {
            let Some(id) = document.nonterminal_named_at(span) else {
                let name = document.syntax().slice(span);
                return Err(LearnError::Unsuitable(format!(
                    "`#@keep` names {name}, which is not a nonterminal"
                )));
            };
            let name = document.grammar().name(id).to_owned();
            if !kept.contains(&name) {
                kept.push(name);
            }
        }
        let word = |&span| composed(document.syntax().slice(span)).into_owned();
        let sentences = |accept: bool| {
            let tests = document
                .pragmas()
                .tests
                .iter()
                .filter(|test| test.accept == accept);
            tests
                .map(|test| test.words.iter().map(word).collect())
                .collect()
        };
        self.saved = Some(document.grammar().clone());
        self.kept = kept;
        self.accepted = sentences(true);
        self.rejected = sentences(false);
        self.open_classes = document.open_classes();
        Ok(())
    }

    fn check(&self, learner: &dyn Learner) -> Result<(), LearnError> {
        if self.saved.is_some() && !learner.can_continue() {
            return Err(LearnError::Unsuitable(
                "only -a auto and -a andor --incremental can go on from a grammar".to_owned(),
            ));
        }
        Ok(())
    }

    /// How many times the learner runs.
    pub fn runs_of(&self, learner: &dyn Learner) -> usize {
        let usual = if self.ensemble.is_some() {
            MEMBERS
        } else {
            learner.default_runs()
        };
        self.runs.map_or(usual, usize::from).max(1)
    }
}

/// How far learning has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// An estimate of the share of all runs that is done.
    pub done: f64,
    /// What it has so far, in a few words.
    pub message: fmt::Arguments<'a>,
}

/// Watches learning, and can stop it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Monitor<'a> {
    /// Raise it to get the best grammar so far.
    pub cancel: Cancel,
    /// Called often, from any thread.
    pub on_progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
}

/// What a learner has for one run.
pub struct Run<'a> {
    /// The run's own random numbers.
    pub rng: Generator,
    monitor: &'a Monitor<'a>,
    settings: &'a Settings,
    index: usize,
    /// The share that each run has done, as bits, which order as such numbers do.
    shares: &'a [AtomicU64],
}

impl<'a> Run<'a> {
    fn new(
        index: usize,
        shares: &'a [AtomicU64],
        settings: &'a Settings,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self {
            rng: random::stream(settings.seed, index as u64),
            monitor,
            settings,
            index,
            shares,
        }
    }

    /// The grammar to go on from.
    pub fn saved(&self) -> Option<&'a Grammar> {
        self.settings.saved.as_ref()
    }

    /// The names of the saved grammar's nonterminals that must stay as written.
    pub fn kept(&self) -> &'a [String] {
        &self.settings.kept
    }

    /// The sentences that the grammar must have.
    pub fn accepted(&self) -> &'a [Vec<String>] {
        &self.settings.accepted
    }

    /// The sentences that the grammar must not have.
    pub fn rejected(&self) -> &'a [Vec<String>] {
        &self.settings.rejected
    }

    /// Whether the result is wanted now.
    pub fn is_cancelled(&self) -> bool {
        self.monitor.cancel.is_cancelled()
    }

    /// The flag behind [`Run::is_cancelled`].
    pub fn cancel(&self) -> &Cancel {
        &self.monitor.cancel
    }

    /// Tells the monitor the share of this run that is done.
    pub fn report(&self, done: f64, message: fmt::Arguments<'_>) {
        if let Some(on_progress) = self.monitor.on_progress {
            self.shares[self.index].fetch_max(
                if done > 0.0 { done.to_bits() } else { 0 },
                Ordering::Relaxed,
            );
            let sum: f64 = self
                .shares
                .iter()
                .map(|share| f64::from_bits(share.load(Ordering::Relaxed)))
                .sum();
            on_progress(Progress {
                done: sum / self.shares.len() as f64,
                message,
            });
        }
    }
}

/// A grammar, and what its learner has to say of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Learned {
    /// The grammar. Its weights are probabilities.
    pub grammar: Grammar,
    /// The log posterior, up to a constant that is the same for all runs on one corpus. Where the learner
    /// begins from a list of the sentences, it is the gain over that list.
    pub log_posterior: Option<f64>,
    /// What the user should hear, each one line.
    pub notes: Vec<String>,
    /// The names that tidying keeps, along with the nonterminals that have them.
    pub given_names: Vec<String>,
    /// The findings that the data call for, which the grammar's file silences.
    pub allowed: Vec<Code>,
    /// The nonterminal under the start symbol whose rules are, word for word, the training sentences that the rest
    /// of the grammar does not explain. It is one of the given names.
    pub unexplained: Option<String>,
    /// The nonterminals that tidying keeps but names anew, since the user has marked their phrases.
    pub(crate) bracketed: Vec<String>,
    /// For a summary, if the learner has one.
    pub(crate) trial: Option<Trial>,
    /// The nonterminals that are likely to have members which the corpus lacks. Tidying finds them.
    pub open_classes: Vec<OpenClass>,
    /// Whether tidying leaves the weights unrounded.
    pub has_exact_weights: bool,
}

impl Learned {
    /// A grammar with no posterior and no notes.
    pub fn new(grammar: Grammar) -> Self {
        Self {
            grammar,
            log_posterior: None,
            notes: Vec::new(),
            given_names: Vec::new(),
            allowed: Vec::new(),
            unexplained: None,
            bracketed: Vec::new(),
            trial: None,
            open_classes: Vec::new(),
            has_exact_weights: false,
        }
    }

    fn with_all_names_given(self) -> Self {
        Self {
            given_names: self
                .grammar
                .nonterminals()
                .map(|id| self.grammar.name(id).to_owned())
                .collect(),
            ..self
        }
    }
}

/// Why there is no grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LearnError {
    /// The corpus has no sentence.
    #[error("there are no sentences to learn from")]
    EmptyCorpus,
    /// The learner can make nothing of this corpus with these parameters.
    #[error("{0}")]
    Unsuitable(String),
}
