//! Reads a grammar off bracketed trees, with relative frequencies for weights.

use grammar_dsl::diagnostics::{Code, Settings, Stage};
use grammar_dsl::{Analysis, Cancel, Grammar, NonterminalId, Symbol, Term, transform};

use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use crate::learners::Algorithm;

/// The treebank learner. It has no parameters, and keeps the trees' labels and rules.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Treebank;

fn has_unary_cycle(grammar: &Grammar) -> bool {
    let findings = Analysis::parse(grammar.to_string()).diagnostics_of(
        Stage::Quick,
        &Settings::default(),
        &Cancel::new(),
    );
    findings
        .iter()
        .flatten()
        .any(|finding| finding.code == Code::UnaryCycle)
}

impl Learner for Treebank {
    fn learn(&self, corpus: &Corpus, _: &mut Run<'_>) -> Result<Learned, LearnError> {
        let mut builder = corpus.grammar_builder();
        let mut roots: Vec<NonterminalId> = Vec::new();
        for (index, sentence) in corpus.sentences().enumerate() {
            let no_tree = || {
                let cause = format!(
                    " needs bracketed trees, and sentence {} has none",
                    index + 1
                );
                LearnError::Hinted(Algorithm::Treebank.hint() + cause)
            };
            let tree = corpus.tree(index).ok_or_else(no_tree)?;
            roots.push(builder.nonterminal(tree.root()));
            for (label, children) in tree.rules(&corpus.words(sentence)) {
                let lhs = builder.nonterminal(label);
                let symbol = |term: &Term| match term {
                    Term::Name(name) => Symbol::from(builder.nonterminal(name)),
                    Term::Word(word) => builder.terminal(word).into(),
                };
                let rhs: Vec<Symbol> = children.iter().map(symbol).collect();
                builder.add_rule(lhs, rhs, 1.0);
            }
        }
        let mut start = *roots.first().ok_or(LearnError::EmptyCorpus)?;
        if roots.iter().any(|&root| root != start) {
            start = builder.fresh_nonterminal("ROOT");
            for root in roots {
                builder.add_rule(start, [root.into()], 1.0);
            }
        }
        let mut learned = Learned::new(transform::merged(&builder.build(start)).normalized())
            .with_all_names_given();
        learned.has_exact_weights = true;
        if has_unary_cycle(&learned.grammar) {
            learned.notes.push(
                "the trees have unary cycles, like NP over NP, which the grammar keeps".to_owned(),
            );
            learned.allowed.push(Code::UnaryCycle);
        }
        Ok(learned)
    }

    fn flags(&self) -> String {
        "-a treebank".to_owned()
    }
}
