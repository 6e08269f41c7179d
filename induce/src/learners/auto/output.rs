//! The way back from a model to a grammar.

use std::collections::BTreeSet;

use grammar_dsl::{GrammarBuilder, NonterminalId, TerminalId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::material::Material;
use super::model::{Model, Nonterminal, Rule, Symbol};
use super::weights::{UNSEEN_COUNT, Weights};
use crate::learners::Learned;

/// The name of the nonterminal that lists the unexplained sentences.
pub(super) const UNEXPLAINED: &str = "Unexplained";

/// Rules with counts.
pub(super) type Counts = IndexMap<Rule, f64, FxBuildHasher>;

/// A grammar on its way out.
pub(super) struct Draft<'m> {
    material: &'m Material<'m>,
    pub(super) counts: Counts,
    start: Nonterminal,
    /// The nonterminals that are added here and have a name, which may have to give way to one of the user's.
    added: Vec<(Nonterminal, &'static str)>,
    /// The nonterminals of the user's brackets.
    bracketed: BTreeSet<Nonterminal>,
    next_fresh: usize,
}

impl<'m> Draft<'m> {
    /// The rules of the model, and the user's rules that stay.
    pub(super) fn new(material: &'m Material<'m>, model: &Model<'_>, weights: &Weights) -> Self {
        let counts = weights
            .iter()
            .map(|(id, weight)| (model.book[id].clone(), weight))
            .collect();
        let next_fresh = model.book.nonterminal_bound().max(material.names.len());
        let mut bracketed = BTreeSet::new();
        for index in 0..model.len() {
            let nodes = model.bracket_nodes(index).unwrap_or_default();
            bracketed.extend(
                nodes
                    .into_iter()
                    .map(|node| model.book[model.derivation(index)[node]].lhs),
            );
        }
        let mut draft = Self {
            material,
            counts,
            start: Nonterminal::START,
            added: Vec::new(),
            bracketed,
            next_fresh,
        };
        draft.pool_optional_variants();
        draft
    }

    /// Kept nonterminals get their empty rules back. So a rule that only leaves out one of them from another rule
    /// says nothing new.
    fn pool_optional_variants(&mut self) {
        let Some(saved) = &self.material.saved else {
            return;
        };
        let number = |&id: &NonterminalId| self.material.names.get_index_of(saved.written.name(id));
        let optional: Vec<Symbol> = saved
            .optional
            .iter()
            .filter_map(number)
            .map(|index| Nonterminal::from_index(index).into())
            .collect();
        let mut shortest_first: Vec<Rule> = self.counts.keys().cloned().collect();
        shortest_first.sort_by_key(|rule| rule.rhs.len());
        for rule in shortest_first {
            for position in
                (0..rule.rhs.len()).filter(|&position| optional.contains(&rule.rhs[position]))
            {
                let mut variant = rule.clone();
                variant.rhs.remove(position);
                if let Some(count) = self.counts.shift_remove(&variant) {
                    self.counts[&rule] += count;
                }
            }
        }
    }

    pub(super) fn fresh(&mut self) -> Nonterminal {
        self.next_fresh += 1;
        Nonterminal::from_index(self.next_fresh - 1)
    }

    /// Adds a nonterminal for whole sentences of another kind, with this share of the probability.
    pub(super) fn add_alternative(&mut self, name: &'static str, share: f64) -> Nonterminal {
        let alternative = self.fresh();
        self.added.push((alternative, name));
        let mut total: f64 = self
            .counts
            .iter()
            .filter(|(rule, _)| rule.lhs == self.start)
            .map(|(_, count)| count)
            .sum();
        if total == 0.0 {
            self.counts
                .insert(Rule::new(self.start, &[alternative.into()]), 1.0);
            return alternative;
        }
        // They must not turn up inside other sentences, nor in a nonterminal that is kept.
        let is_embedded = self
            .counts
            .keys()
            .any(|rule| rule.rhs.contains(&self.start.into()));
        if is_embedded || self.material.knowledge.role(self.start).is_kept {
            let top = self.fresh();
            let name = ["Start", "Top", "Root"]
                .into_iter()
                .find(|name| !self.material.names.contains(*name));
            self.added.push((top, name.unwrap_or("Start")));
            if self.material.names[self.start.index()].is_empty() {
                self.added.push((self.start, "S"));
            }
            self.counts
                .insert(Rule::new(top, &[self.start.into()]), 1.0);
            self.start = top;
            total = 1.0;
        }
        self.counts.insert(
            Rule::new(self.start, &[alternative.into()]),
            total * share / (1.0 - share),
        );
        alternative
    }

    /// Lists these of so many sentences word for word. Their weight is the share of new text that would repeat one of
    /// them, estimated by leaving out each sentence in turn.
    pub(super) fn add_unexplained(&mut self, sentences: &IndexMap<&[Symbol], u32>, total: u32) {
        if sentences.is_empty() {
            return;
        }
        let repeated: u32 = sentences.values().filter(|&&count| count > 1).sum();
        let list = self.add_alternative(
            UNEXPLAINED,
            (f64::from(repeated) + UNSEEN_COUNT) / f64::from(total + 1),
        );
        for (words, &count) in sentences {
            self.counts.insert(Rule::new(list, words), count.into());
        }
    }

    /// For a test that asks for it. A corpus has no such sentence.
    pub(super) fn add_empty_sentence(&mut self, total: u32) {
        let nothing = self.add_alternative("Nothing", UNSEEN_COUNT / f64::from(total + 1));
        self.counts.insert(Rule::new(nothing, &[]), 1.0);
    }

    pub(super) fn finish(self) -> Learned {
        let material = self.material;
        let mut builder = material.vocabulary.clone();
        let mut ids: FxHashMap<Nonterminal, NonterminalId> = FxHashMap::default();
        for (index, name) in material
            .names
            .iter()
            .enumerate()
            .filter(|(_, name)| !name.is_empty())
        {
            ids.insert(Nonterminal::from_index(index), builder.nonterminal(name));
        }
        for &(nonterminal, name) in &self.added {
            ids.insert(nonterminal, builder.fresh_nonterminal(name));
        }
        let mut named: Vec<NonterminalId> = ids.values().copied().collect();
        named.sort_unstable();
        let mut id_of = |nonterminal: Nonterminal, builder: &mut GrammarBuilder| {
            let stem = || {
                if nonterminal == Nonterminal::START {
                    "S".to_owned()
                } else {
                    format!("N{}", nonterminal.index())
                }
            };
            *ids.entry(nonterminal)
                .or_insert_with(|| builder.fresh_nonterminal(&stem()))
        };

        let start = id_of(self.start, &mut builder);
        let mut totals: FxHashMap<Nonterminal, f64> = FxHashMap::default();
        for (rule, count) in &self.counts {
            *totals.entry(rule.lhs).or_default() += count;
        }
        for (rule, count) in self
            .counts
            .iter()
            .filter(|(rule, _)| !material.knowledge.role(rule.lhs).is_kept)
        {
            let lhs = id_of(rule.lhs, &mut builder);
            let mut rhs: Vec<grammar_dsl::Symbol> = Vec::new();
            for symbol in &rule.rhs {
                rhs.extend(
                    symbol
                        .word()
                        .map(|word| grammar_dsl::Symbol::from(TerminalId::from_index(word))),
                );
                rhs.extend(
                    symbol
                        .nonterminal()
                        .map(|child| grammar_dsl::Symbol::from(id_of(child, &mut builder))),
                );
            }
            builder.add_rule(lhs, rhs, count / totals[&rule.lhs]);
        }
        if let Some(saved) = &material.saved {
            for rule in saved
                .written
                .rules()
                .iter()
                .filter(|rule| saved.verbatim.contains(&rule.lhs))
            {
                let lhs = builder.nonterminal(saved.written.name(rule.lhs));
                let rhs: Vec<_> = rule
                    .rhs
                    .iter()
                    .map(|&symbol| builder.import(saved.written, symbol))
                    .collect();
                builder.add_rule(lhs, rhs, rule.weight);
            }
        }

        let list = self
            .added
            .iter()
            .find(|(_, name)| *name == UNEXPLAINED)
            .map(|&(list, _)| id_of(list, &mut builder));
        let bracketed: Vec<NonterminalId> = self
            .bracketed
            .iter()
            .map(|&nonterminal| id_of(nonterminal, &mut builder))
            .collect();
        let mut learned = Learned::new(builder.build(start));
        learned.given_names = named
            .into_iter()
            .map(|id| learned.grammar.name(id).to_owned())
            .collect();
        learned.bracketed = bracketed
            .into_iter()
            .map(|id| learned.grammar.name(id).to_owned())
            .collect();
        learned.unexplained = list.map(|id| learned.grammar.name(id).to_owned());
        learned
    }
}
