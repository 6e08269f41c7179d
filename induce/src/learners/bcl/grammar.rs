//! Writes the groups and the start rules as a grammar.

use grammar_dsl::{Grammar, NonterminalId, Symbol};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::groups::{And, Groups, Or};
use super::reduction::Sentence;
use super::sides::{BySide, Side};
use crate::corpus::Corpus;
use crate::learners::common::symbols::{Kind, Numbering, Sym};

/// A grammar in And-Or form, with counts for weights.
pub(super) struct AndOrGrammar {
    pub(super) grammar: Grammar,
    /// The AND symbols among its nonterminals.
    pub(super) ands: FxHashMap<NonterminalId, And>,
}

/// The nonterminals of one group.
struct GroupIds {
    and: NonterminalId,
    ors: BySide<NonterminalId>,
}

impl AndOrGrammar {
    /// With a start rule for each of the sentences, as far as it is reduced (Algorithm 4).
    pub(super) fn new<'a>(
        groups: &Groups,
        sentences: impl IntoIterator<Item = &'a Sentence>,
        corpus: &Corpus,
    ) -> Self {
        let mut builder = corpus.grammar_builder();
        let start = builder.nonterminal("S");
        let mut ids: FxHashMap<Sym, GroupIds> = FxHashMap::default();
        for (number, and) in (1..).zip(groups.ands()) {
            let group = GroupIds {
                and: builder.nonterminal(&format!("AND_{number}")),
                ors: BySide {
                    left: builder.nonterminal(&format!("OR_{number}a")),
                    right: builder.nonterminal(&format!("OR_{number}b")),
                },
            };
            ids.insert(and.symbol(), group);
        }
        let numbering = Numbering::of(corpus);
        let in_grammar = |symbol: &Sym| match numbering.kind(*symbol) {
            Kind::Word(word) => Symbol::Terminal(word),
            Kind::Nonterminal(_) => Symbol::Nonterminal(ids[symbol].and),
        };

        let mut start_rules: IndexMap<&[Sym], f64> = IndexMap::new();
        for sentence in sentences {
            *start_rules.entry(&sentence.symbols).or_default() += f64::from(sentence.count);
        }
        for (rhs, count) in start_rules {
            builder.add_rule(start, rhs.iter().map(in_grammar), count);
        }

        let mut ands = FxHashMap::default();
        for and in groups.ands() {
            let group = &ids[&and.symbol()];
            ands.insert(group.and, and);
            builder.add_rule(
                group.and,
                [group.ors.left.into(), group.ors.right.into()],
                1.0,
            );
            for side in Side::BOTH {
                for (member, &count) in groups.members(Or { and, side }) {
                    builder.add_rule(group.ors[side], [in_grammar(member)], count.into());
                }
            }
        }
        Self {
            grammar: builder.build(start),
            ands,
        }
    }
}
