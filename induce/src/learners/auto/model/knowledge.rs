//! What the user has said: in a grammar to go on from, in its tests, and by marking slots.

use super::code::Shape;
use super::rule::{Nonterminal, Rule, RuleId, Symbol};

/// Where a nonterminal with a name comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Role {
    /// It has just the rules that the user gave it.
    pub(crate) is_kept: bool,
    /// The corpus marks its phrases.
    pub(crate) is_slot: bool,
}

/// A rule of the user's. It needs no spelling.
#[derive(Clone, Debug)]
pub(crate) struct GivenRule {
    pub(crate) rule: Rule,
    /// How often the user's weights expect it in the corpus.
    pub(crate) expected: f64,
    /// Its share of its nonterminal's weight.
    pub(crate) probability: f64,
    /// It stays even if no sentence uses it: it is kept, or has a word that the corpus lacks.
    pub(crate) is_permanent: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Knowledge {
    /// Whether each word stands for a class, so that a row of them is a phrase.
    pub(crate) words_are_classes: bool,
    /// How many different words the sentences have.
    pub(crate) vocabulary_size: usize,
    /// The roles of the first nonterminals, which are those with names.
    pub(crate) roles: Vec<Role>,
    /// Distinct rules, which have the first numbers in every rulebook.
    pub(crate) rules: Vec<GivenRule>,
    /// Sentences that must have no parse.
    pub(crate) rejected: Vec<Vec<Symbol>>,
}

impl Knowledge {
    pub(crate) fn shape_of(&self, rule: &Rule) -> Shape {
        if rule.is_lexical() {
            self.shape_of_words(rule.rhs.len())
        } else {
            Shape::Phrase
        }
    }

    pub(crate) fn shape_of_words(&self, length: usize) -> Shape {
        match length {
            1 => Shape::Word,
            _ if self.words_are_classes => Shape::Phrase,
            _ => Shape::Words,
        }
    }

    /// What the user has said of a rule, if it is one of theirs.
    pub(crate) fn given(&self, rule: RuleId) -> Option<&GivenRule> {
        self.rules.get(rule.index())
    }

    pub(crate) fn is_given(&self, rule: RuleId) -> bool {
        rule.index() < self.rules.len()
    }

    pub(crate) fn is_named(&self, nonterminal: Nonterminal) -> bool {
        nonterminal.index() < self.roles.len()
    }

    /// Whether it must not be merged away or inlined.
    pub(crate) fn is_pinned(&self, nonterminal: Nonterminal) -> bool {
        nonterminal == Nonterminal::START || self.is_named(nonterminal)
    }

    pub(crate) fn role(&self, nonterminal: Nonterminal) -> Role {
        self.roles
            .get(nonterminal.index())
            .copied()
            .unwrap_or_default()
    }
}
