//! Turns a draft, whose symbols are the search's numbers, into a grammar with names.

use grammar_dsl::{GrammarBuilder, NonterminalId, TerminalId};
use rustc_hash::FxHashMap;

use super::UNEXPLAINED;
use super::draft::Draft;
use crate::learners::Learned;
use crate::learners::auto::model::{Nonterminal, Symbol};
use crate::learners::auto::saved::Saved;

pub(super) fn exported(draft: &Draft<'_>) -> Learned {
    let mut exporter = Exporter::with_names_of(draft);
    let mut named: Vec<NonterminalId> = exporter.ids.values().copied().collect();
    named.sort_unstable();

    let start = exporter.id_of(draft.start);
    exporter.add_learned_rules(draft);
    if let Some(saved) = &draft.input.saved {
        exporter.add_verbatim_rules(saved);
    }
    let unexplained = draft
        .added_names
        .iter()
        .find(|(_, name)| *name == UNEXPLAINED);
    let unexplained = unexplained.map(|&(list, _)| exporter.id_of(list));
    let bracketed: Vec<NonterminalId> = draft
        .bracketed
        .iter()
        .map(|&label| exporter.id_of(label))
        .collect();

    let mut learned = Learned::new(exporter.builder.build(start));
    let name_of = |id: NonterminalId| learned.grammar.name(id).to_owned();
    learned.given_names = named.into_iter().map(name_of).collect();
    learned.bracketed = bracketed.into_iter().map(name_of).collect();
    learned.unexplained = unexplained.map(name_of);
    learned
}

struct Exporter {
    builder: GrammarBuilder,
    ids: FxHashMap<Nonterminal, NonterminalId>,
}

impl Exporter {
    /// The user's names are given out first, so that no other name takes one of them.
    fn with_names_of(draft: &Draft<'_>) -> Self {
        let mut builder = draft.input.vocabulary.clone();
        let mut ids = FxHashMap::default();
        for (index, name) in draft.input.names.iter().enumerate() {
            if !name.is_empty() {
                ids.insert(Nonterminal::from_index(index), builder.nonterminal(name));
            }
        }
        for &(nonterminal, name) in &draft.added_names {
            ids.insert(nonterminal, builder.fresh_nonterminal(name));
        }
        Self { builder, ids }
    }

    /// A nonterminal without a name is called after its number.
    fn id_of(&mut self, nonterminal: Nonterminal) -> NonterminalId {
        *self.ids.entry(nonterminal).or_insert_with(|| {
            if nonterminal == Nonterminal::START {
                self.builder.fresh_nonterminal("S")
            } else {
                self.builder
                    .fresh_nonterminal(&format!("N{}", nonterminal.index()))
            }
        })
    }

    fn symbol_of(&mut self, symbol: Symbol) -> grammar_dsl::Symbol {
        match symbol.nonterminal() {
            Some(nonterminal) => self.id_of(nonterminal).into(),
            None => TerminalId::from_index(symbol.index()).into(),
        }
    }

    /// The rules of all but the kept nonterminals, with their relative frequencies.
    fn add_learned_rules(&mut self, draft: &Draft<'_>) {
        let mut totals: FxHashMap<Nonterminal, f64> = FxHashMap::default();
        for (rule, count) in &draft.counts {
            *totals.entry(rule.lhs).or_default() += count;
        }
        for (rule, count) in &draft.counts {
            if draft.input.knowledge.role(rule.lhs).is_kept {
                continue;
            }
            let lhs = self.id_of(rule.lhs);
            let rhs: Vec<_> = rule
                .rhs
                .iter()
                .map(|&symbol| self.symbol_of(symbol))
                .collect();
            self.builder.add_rule(lhs, rhs, count / totals[&rule.lhs]);
        }
    }

    /// The rules of the kept nonterminals, as the user wrote them.
    fn add_verbatim_rules(&mut self, saved: &Saved<'_>) {
        let grammar = saved.written;
        for rule in grammar.rules() {
            if !saved.verbatim.contains(&rule.lhs) {
                continue;
            }
            let lhs = self.builder.nonterminal(grammar.name(rule.lhs));
            let rhs: Vec<_> = rule
                .rhs
                .iter()
                .map(|&symbol| self.builder.import(grammar, symbol))
                .collect();
            self.builder.add_rule(lhs, rhs, rule.weight);
        }
    }
}
