//! The list of learners, for whoever offers a choice of them.

use super::{Learner, Parameters};
use crate::message::{Hint, Message};
use crate::options::{Choice, choices};

choices! {
    /// A learner, by the name that `pcfg induce -a` takes.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub enum Algorithm {
        /// A search for the shortest description of the corpus
        #[default]
        Auto = "auto",
        /// PCFG-BCL, by iterative biclustering (Tu and Honavar 2008)
        Bcl = "bcl",
        /// Context distribution clustering, for tags or much text (Clark 2001)
        Cdc = "cdc",
        /// And-Or fragments by Monte Carlo tree search, also from a stream (Yuan et al.)
        AndOr = "andor",
        /// ADIOS, by patterns and equivalence classes (Solan et al. 2005)
        Adios = "adios",
        /// Anchored grammars, with their true trees, from large samples (Clark 2021)
        Anchored = "anchored",
        /// Inside-outside from a dense random start
        Em = "em",
        /// Relative frequencies in bracketed trees
        Treebank = "treebank",
        /// The phrases of real text or its tags, and not its language
        Brackets = "brackets",
    }
}

impl Algorithm {
    /// Every learner, the default first.
    pub fn all() -> &'static [Self] {
        Self::ALL
    }

    /// The learner with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|algorithm| algorithm.keyword().eq_ignore_ascii_case(name))
    }

    /// The name that `-a` takes.
    pub fn name(self) -> String {
        self.keyword().to_owned()
    }

    /// What it does, in one line.
    pub fn description(self) -> String {
        self.help().to_owned()
    }

    /// The learner with its default parameters.
    pub fn learner(self) -> Box<dyn Learner> {
        Parameters::default().learner(self)
    }

    /// What [`Learner::flags`] returns: the choice of this learner, and then these flags.
    pub(super) fn with_flags(self, flags: Vec<String>) -> String {
        let mut parts = vec![format!("-a {}", self.keyword())];
        parts.extend(flags);
        parts.join(" ")
    }

    /// The learner, as a part of a message.
    pub(super) fn hint(self) -> Message {
        Hint::Learner(self.keyword()).into()
    }
}
