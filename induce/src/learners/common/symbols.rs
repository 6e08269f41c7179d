//! The symbols of a grammar while it is being learned.
//!
//! Words and nonterminals share one range of small numbers, so that a partly reduced sentence is a plain
//! slice, and a symbol can index a table. A [`Numbering`] says which numbers are which.

use grammar_dsl::TerminalId;

use crate::corpus::Corpus;

/// A word or a nonterminal: anything that can stand in a sentence or on the right of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sym(u32);

impl Sym {
    /// A word of the corpus, which keeps its own number.
    #[inline]
    pub(crate) fn of_word(word: TerminalId) -> Self {
        Self::from_index(word.index())
    }

    #[inline]
    pub(crate) const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sentence of the corpus, as symbols.
pub(crate) fn symbols_of(words: &[TerminalId]) -> Vec<Sym> {
    words.iter().copied().map(Sym::of_word).collect()
}

/// A symbol that can have rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Nonterminal(Sym);

impl Nonterminal {
    #[inline]
    pub(crate) fn symbol(self) -> Sym {
        self.0
    }
}

/// The usual layout of symbols: all words come first, then the start symbol, then the other nonterminals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbering {
    word_count: usize,
}

impl Numbering {
    pub(crate) fn of(corpus: &Corpus) -> Self {
        Self::with_words(corpus.vocabulary_size())
    }

    pub(crate) const fn with_words(word_count: usize) -> Self {
        Self { word_count }
    }

    pub(crate) const fn start(self) -> Nonterminal {
        self.nonterminal(0)
    }

    /// The nonterminal at a position among the nonterminals. The start symbol is at 0.
    #[inline]
    pub(crate) const fn nonterminal(self, position: usize) -> Nonterminal {
        Nonterminal(Sym::from_index(self.word_count + position))
    }

    /// The inverse of [`Self::nonterminal`].
    #[inline]
    pub(crate) fn position(self, nonterminal: Nonterminal) -> usize {
        nonterminal.symbol().index() - self.word_count
    }

    #[inline]
    pub(crate) fn is_word(self, symbol: Sym) -> bool {
        symbol.index() < self.word_count
    }

    #[inline]
    pub(crate) fn kind(self, symbol: Sym) -> Kind {
        if self.is_word(symbol) {
            Kind::Word(TerminalId::from_index(symbol.index()))
        } else {
            Kind::Nonterminal(Nonterminal(symbol))
        }
    }

    pub(crate) fn as_word(self, symbol: Sym) -> Option<TerminalId> {
        match self.kind(symbol) {
            Kind::Word(word) => Some(word),
            Kind::Nonterminal(_) => None,
        }
    }
}

/// What a symbol stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Word(TerminalId),
    Nonterminal(Nonterminal),
}

/// Hands out symbols that are not yet in use, in rising order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FreshSymbols {
    next: usize,
}

impl FreshSymbols {
    /// `last` is the greatest symbol in use.
    pub(crate) fn after(last: Nonterminal) -> Self {
        Self {
            next: last.symbol().index() + 1,
        }
    }

    /// A symbol that will have no rules, such as a word that a stream has just brought.
    pub(crate) fn terminal(&mut self) -> Sym {
        let symbol = Sym::from_index(self.next);
        self.next += 1;
        symbol
    }

    pub(crate) fn nonterminal(&mut self) -> Nonterminal {
        Nonterminal(self.terminal())
    }

    /// The size of a table that has a place for every symbol in use.
    pub(crate) fn symbol_count(self) -> usize {
        self.next
    }
}
