//! Symbols and rules, as the search sees them.

use smallvec::SmallVec;

/// The number of a nonterminal. One that has fallen out of use is given out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Nonterminal(u32);

impl Nonterminal {
    pub(crate) const START: Self = Self(0);

    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A word or a nonterminal. The lowest bit says which, so that one table can have a slot for each of either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    /// The word with this position in the vocabulary.
    pub(crate) fn of_word(index: usize) -> Self {
        Self(2 * index as u32)
    }

    pub(crate) fn is_word(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Its number among the words, or among the nonterminals.
    pub(crate) fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// A word's position in the vocabulary.
    pub(crate) fn word(self) -> Option<usize> {
        self.is_word().then_some(self.index())
    }

    pub(crate) fn nonterminal(self) -> Option<Nonterminal> {
        (!self.is_word()).then_some(Nonterminal(self.0 / 2))
    }

    /// A small number that no other word or nonterminal has.
    pub(crate) fn slot(self) -> usize {
        self.0 as usize
    }
}

impl From<Nonterminal> for Symbol {
    fn from(nonterminal: Nonterminal) -> Self {
        Self(2 * nonterminal.0 + 1)
    }
}

/// A sequence of symbols. Most are short enough to need no allocation.
pub(crate) type Symbols = SmallVec<[Symbol; 8]>;

/// A rule. Its right-hand side is never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub(crate) lhs: Nonterminal,
    pub(crate) rhs: Symbols,
}

impl Rule {
    pub(crate) fn new(lhs: Nonterminal, rhs: &[Symbol]) -> Self {
        Self {
            lhs,
            rhs: Symbols::from_slice(rhs),
        }
    }

    /// The nonterminals on the right.
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + '_ {
        self.rhs.iter().filter_map(|symbol| symbol.nonterminal())
    }

    /// The nonterminal that is the whole right-hand side.
    pub(crate) fn only_child(&self) -> Option<Nonterminal> {
        sole_nonterminal(&self.rhs)
    }

    /// Whether it rewrites a nonterminal to itself, and so says nothing.
    pub(crate) fn is_self_loop(&self) -> bool {
        self.only_child() == Some(self.lhs)
    }

    /// Whether it has only words on the right.
    pub(crate) fn is_lexical(&self) -> bool {
        self.rhs.iter().all(|symbol| symbol.is_word())
    }
}

/// The nonterminal that is all of a sequence.
pub(crate) fn sole_nonterminal(symbols: &[Symbol]) -> Option<Nonterminal> {
    match symbols {
        [only] => only.nonterminal(),
        _ => None,
    }
}

/// A rule's number in a [`Rulebook`](super::Rulebook).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(u32);

impl RuleId {
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
