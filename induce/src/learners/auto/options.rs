//! The parameters of the default learner.

use clap::ValueEnum;

use crate::corpus::Corpus;
use crate::learners::brackets::Brackets;
use crate::learners::common::flags::{Flags, not_negative};
use crate::learners::{LearnError, Learned, Learner, Run};

/// The parameters of the default learner.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "The default learner (-a auto)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Auto {
    /// What the grammar is for
    #[arg(long, value_enum, default_value_t)]
    pub goal: Goal,
    /// How long to search, from 1 to 6. Each step allows three times the work
    #[arg(long, value_name = "N", default_value_t = Self::default().effort, value_parser = clap::value_parser!(u8).range(1..=6))]
    pub effort: u8,
    /// Stop searching after so many seconds. The result then depends on the machine
    #[arg(long, value_name = "SECONDS", value_parser = not_negative)]
    pub time: Option<f64>,
    /// Add a Markov chain for the sentences that the rules miss. It covers more, and its samples are worse
    #[arg(long)]
    pub backoff: bool,
    /// Leave out the sentences that the rules do not explain, and do not list them word for word
    #[arg(long)]
    pub drop_unexplained: bool,
}

/// What a grammar should get right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Goal {
    /// Which sentences there are, and how likely each is
    #[default]
    Language,
    /// The phrases in their trees
    Brackets,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            goal: Goal::Language,
            effort: 3,
            time: None,
            backoff: false,
            drop_unexplained: false,
        }
    }
}

impl Auto {
    pub(super) fn to_flags(&self) -> String {
        let flags =
            Flags::of("auto").optional("goal", (self.goal == Goal::Brackets).then_some("brackets"));
        let flags = flags
            .value("effort", self.effort, Self::default().effort)
            .optional("time", self.time);
        flags
            .switch("backoff", self.backoff)
            .switch("drop-unexplained", self.drop_unexplained)
            .0
    }

    /// Hands over to the learner that [`Goal::Brackets`] stands for.
    pub(super) fn learn_brackets(
        &self,
        corpus: &Corpus,
        run: &mut Run<'_>,
    ) -> Result<Learned, LearnError> {
        Brackets.learn(corpus, run)
    }
}
