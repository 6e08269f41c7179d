//! Spares the reading of symbols and weights that an edit has not touched.

use super::{Alternative, Document, Occurrence};
use crate::language::Span;
use crate::math::{GrammarBuilder, Symbol};

/// The document before an edit. It is asked about the new text's tokens in order.
pub(super) struct Earlier<'a> {
    document: &'a Document,
    /// The new text is the old one before this span and after it.
    changed: Span,
    new_length: usize,
    occurrences: &'a [Occurrence],
    alternatives: &'a [Alternative],
    /// The new id of each old nonterminal, then of each old word.
    renumbered: Vec<Option<Symbol>>,
}

impl<'a> Earlier<'a> {
    pub(super) fn new(document: &'a Document, new_text: &str) -> Self {
        let (same_start, same_end) =
            crate::language::syntax::common_ends(document.text().as_bytes(), new_text.as_bytes());
        Self {
            document,
            changed: Span::new(same_start, new_text.len() - same_end),
            new_length: new_text.len(),
            occurrences: &document.occurrences,
            alternatives: &document.alternatives,
            renumbered: vec![
                None;
                document.grammar.nonterminals().len()
                    + document.grammar.terminals().len()
            ],
        }
    }

    /// Where the same text stood before.
    fn old_span(&self, span: Span) -> Option<Span> {
        let moved = |offset: usize| offset + self.document.text().len() - self.new_length;
        if span.end <= self.changed.start {
            Some(span)
        } else {
            (span.start >= self.changed.end).then(|| Span::new(moved(span.start), moved(span.end)))
        }
    }

    /// The symbol of a token that was one before, by its id in `builder`.
    pub(super) fn symbol(&mut self, span: Span, builder: &mut GrammarBuilder) -> Option<Symbol> {
        let old = self.old_span(span)?;
        let passed = self
            .occurrences
            .iter()
            .take_while(|found| found.span.start < old.start)
            .count();
        self.occurrences = &self.occurrences[passed..];
        let symbol = self
            .occurrences
            .first()
            .filter(|found| found.span == old)?
            .symbol;
        let grammar = &self.document.grammar;
        let slot = match symbol {
            Symbol::Nonterminal(id) => id.index(),
            Symbol::Terminal(id) => grammar.nonterminals().len() + id.index(),
        };
        Some(*self.renumbered[slot].get_or_insert_with(|| builder.import(grammar, symbol)))
    }

    /// The value of a weight that was a number before.
    pub(super) fn weight(&mut self, span: Span) -> Option<f64> {
        let old = self.old_span(span)?;
        let passed = self
            .alternatives
            .iter()
            .take_while(|found| found.span.end < old.end)
            .count();
        self.alternatives = &self.alternatives[passed..];
        self.alternatives
            .first()?
            .weight
            .filter(|weight| weight.span == old)?
            .value
    }
}
