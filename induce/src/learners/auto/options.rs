//! The parameters of the default learner.

use crate::corpus::Corpus;
use crate::learners::brackets::Brackets;
use crate::learners::{Algorithm, LearnError, Learned, Learner, Run};
use crate::message::{Hint, Message};
#[cfg(feature = "clap")]
use crate::options::not_negative;
use crate::options::{Choice, Flag, Options, changed_flags, choices, options};

options! {
    /// The parameters of the default learner.
    #[derive(Clone, Debug, PartialEq)]
    #[command(next_help_heading = "The default learner (-a auto)")]
    pub struct Auto {
        /// What the grammar is for
        #[arg(long, value_enum)]
        pub goal: Goal = Goal::Language,
        /// How long to search, from 1 to 6. Each step allows three times the work
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=6))]
        pub effort: u8 = 3,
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
}

choices! {
    /// What a grammar should get right.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub enum Goal {
        /// Which sentences there are, and how likely each is
        #[default]
        Language = "language",
        /// The phrases in their trees. It hands over to the learner `brackets`, which takes no parameters
        Brackets = "brackets",
    }
}

impl Auto {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Auto.with_flags(changed_flags(self))
    }

    /// Hands over to the learner that [`Goal::Brackets`] stands for.
    pub(super) fn learn_brackets(
        &self,
        corpus: &Corpus,
        run: &mut Run<'_>,
    ) -> Result<Learned, LearnError> {
        let mut learned = Brackets.learn(corpus, run)?;
        learned.warnings = self.warnings(|flag| !flag.is_default);
        Ok(learned)
    }

    /// One for each parameter that is given, and that the goal has no use for.
    pub(in crate::learners) fn warnings(&self, is_given: impl Fn(&Flag) -> bool) -> Vec<Message> {
        if self.goal == Goal::Language {
            return Vec::new();
        }
        let goal = Hint::OptionValue("goal", self.goal.keyword().to_owned());
        let mut warnings = Vec::new();
        for flag in self.each_flag() {
            if flag.field != "goal" && is_given(&flag) {
                let option = Message::from(Hint::OptionName(flag.field));
                warnings.push(option + " has no effect beside " + goal.clone());
            }
        }
        warnings
    }
}
