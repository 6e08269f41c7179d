//! Interned ids. Each is an index into the [`Grammar`](super::Grammar) that made it.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at a position in its grammar. Positions are dense, from 0.
            pub const fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in its grammar, for use in side tables.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type! {
    /// A nonterminal of a grammar.
    NonterminalId
}
id_type! {
    /// A terminal (a word) of a grammar.
    TerminalId
}
id_type! {
    /// A rule of a grammar: one alternative of one nonterminal.
    RuleId
}

/// One place on a right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A category, which rules rewrite.
    Nonterminal(NonterminalId),
    /// A word.
    Terminal(TerminalId),
}

impl Symbol {
    /// The id, if this is a nonterminal.
    pub const fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Nonterminal(id) => Some(id),
            Self::Terminal(_) => None,
        }
    }

    /// The id, if this is a terminal.
    pub const fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Terminal(id) => Some(id),
            Self::Nonterminal(_) => None,
        }
    }
}

impl From<NonterminalId> for Symbol {
    fn from(id: NonterminalId) -> Self {
        Self::Nonterminal(id)
    }
}

impl From<TerminalId> for Symbol {
    fn from(id: TerminalId) -> Self {
        Self::Terminal(id)
    }
}

/// The text in Unicode's composed form (NFC), so that `é` is one word however it was typed.
pub fn composed<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let text = text.into();
    if text.is_ascii() || is_nfc(&text) {
        text
    } else {
        Cow::Owned(text.nfc().collect())
    }
}
