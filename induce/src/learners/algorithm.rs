//! The list of learners, for whoever offers a choice of them.

use clap::ValueEnum;

use super::adios::Adios;
use super::anchored::Anchored;
use super::andor::AndOr;
use super::auto::Auto;
use super::bcl::Bcl;
use super::cdc::Cdc;
use super::em::Em;
use super::treebank::Treebank;
use super::{LearnError, Learner};

/// A learner, by the name that `pcfg induce -a` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Algorithm {
    /// A search for the shortest description of the corpus
    #[default]
    Auto,
    /// PCFG-BCL, by iterative biclustering (Tu and Honavar 2008)
    Bcl,
    /// Context distribution clustering, for tags or much text (Clark 2001)
    Cdc,
    /// And-Or fragments by Monte Carlo tree search, also from a stream (Yuan et al.)
    #[value(name = "andor")]
    AndOr,
    /// ADIOS, by patterns and equivalence classes (Solan et al. 2005)
    Adios,
    /// Anchored grammars, with their true trees, from large samples (Clark 2021)
    Anchored,
    /// Inside-outside from a dense random start
    Em,
    /// Relative frequencies in bracketed trees
    Treebank,
}

impl Algorithm {
    /// Every learner, the default first.
    pub fn all() -> &'static [Self] {
        Self::value_variants()
    }

    /// The learner with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::from_str(name, true).ok()
    }

    /// The name that `-a` takes.
    pub fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    /// What it does, in one line.
    pub fn description(self) -> String {
        self.to_possible_value()
            .and_then(|value| value.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }

    /// The learner with its default parameters.
    pub fn learner(self) -> Box<dyn Learner> {
        Parameters::default().learner(self)
    }
}

/// The parameters of every learner, as flags.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Parameters {
    #[command(flatten)]
    auto: Auto,
    #[command(flatten)]
    bcl: Bcl,
    #[command(flatten)]
    cdc: Cdc,
    #[command(flatten)]
    and_or: AndOr,
    #[command(flatten)]
    adios: Adios,
    #[command(flatten)]
    anchored: Anchored,
    #[command(flatten)]
    em: Em,
}

impl Parameters {
    /// The chosen learner. It is an error to have set a parameter of another.
    pub fn choose(&self, algorithm: Algorithm) -> Result<Box<dyn Learner>, LearnError> {
        let is_set = |other: &&Algorithm| self.learner(**other).flags() != other.learner().flags();
        match Algorithm::all()
            .iter()
            .filter(|&&other| other != algorithm)
            .find(is_set)
        {
            Some(other) => Err(LearnError::Unsuitable(format!(
                "a flag of -a {} was given to another learner",
                other.name()
            ))),
            None => Ok(self.learner(algorithm)),
        }
    }

    fn learner(&self, algorithm: Algorithm) -> Box<dyn Learner> {
        match algorithm {
            Algorithm::Auto => Box::new(self.auto.clone()),
            Algorithm::Bcl => Box::new(self.bcl.clone()),
            Algorithm::Cdc => Box::new(self.cdc.clone()),
            Algorithm::AndOr => Box::new(self.and_or.clone()),
            Algorithm::Adios => Box::new(self.adios.clone()),
            Algorithm::Anchored => Box::new(self.anchored.clone()),
            Algorithm::Em => Box::new(self.em.clone()),
            Algorithm::Treebank => Box::new(Treebank),
        }
    }
}
