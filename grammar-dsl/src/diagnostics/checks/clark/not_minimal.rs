//! `not-minimal`

use super::with_report;
use crate::clark::Surplus;
use crate::diagnostics::checks::{Check, Context};
use crate::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::{Edit, NonterminalId, Rewrite, RuleId, Symbol};

pub(super) const CHECK: Check = Check {
    code: Code::NotMinimal,
    stage: Stage::Deep,
    explanation: Explanation {
        summary: "An anchored grammar with fewer nonterminals has the same language.",
        details: "Two nonterminals have the same contexts, or one is used only by unary rules. The fix merges the two, and\n\
                  weighs their rules by how often each is used.",
        example: "S -> A C | B C\nA -> 'a'\nB -> 'b'\nC -> 'c'",
        mended: "S -> A C\nA -> 'a' | 'b'\nC -> 'c'",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let grammar = context.grammar;
    let finding = |&surplus: &Surplus| {
        let at = |id: NonterminalId| {
            Diagnostic::new(Code::NotMinimal, context.definition_span(id), surplus.describe(grammar))
        };
        match surplus {
            Surplus::Equivalent(kept, gone) => {
                let counts = [kept, gone].map(|id| context.analysis.expectations().nonterminal_count(id));
                let share = Some(counts[0] / (counts[0] + counts[1]))
                    .filter(|share| *share > 0.0 && *share < 1.0)
                    .unwrap_or(0.5);
                let title = format!("Merge {} into {}", grammar.symbol_text(gone), grammar.symbol_text(kept));
                let fix = Fix::new(title, Safety::NeedsReview, [kept, gone], move |rewrite| {
                    merge(rewrite, [kept, gone], share)
                });
                Some(at(gone).with_related([context.definition_span(kept)], "has the same contexts").with_fixes([fix]))
            }
            Surplus::OnlyUnderUnaryRules(id) => Some(at(id)),
            Surplus::Useless(_) => None, // Reported as `unreachable` or `unproductive`.
        }
    };
    with_report(context, |report| report.surplus.iter().filter_map(finding).collect())
}

/// The first of the pair stays, and its rules get `share` of the weight. Rules between the two go.
fn merge(rewrite: &mut Rewrite<'_>, pair: [NonterminalId; 2], share: f64) {
    let (document, grammar) = (rewrite.document(), rewrite.document().grammar());
    let is_loop =
        |&rule: &RuleId| matches!(*grammar.rule(rule).rhs, [Symbol::Nonterminal(child)] if pair.contains(&child));
    let weight =
        |rule: RuleId| grammar.rule(rule).weight * if grammar.rule(rule).lhs == pair[0] { share } else { 1.0 - share };
    let (loops, kept): (Vec<RuleId>, Vec<RuleId>) =
        pair.iter().flat_map(|&id| grammar.rules_of(id)).copied().partition(is_loop);
    let total: f64 = kept.iter().map(|&rule| weight(rule)).sum();
    loops.into_iter().for_each(|rule| rewrite.remove(rule));
    kept.into_iter().for_each(|rule| rewrite.set_probability(rule, weight(rule) / total));
    for occurrence in document.occurrences().iter().filter(|occurrence| occurrence.symbol == pair[1].into()) {
        rewrite.edit(Edit::replace(occurrence.span, grammar.symbol_text(pair[0])));
    }
}
