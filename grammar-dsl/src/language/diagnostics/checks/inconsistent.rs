//! `inconsistent`

use super::{Check, Context};
use crate::language::Rewrite;
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::language::syntax::spelling::format_number;
use crate::language::wording::listed_names;
use crate::math::NonterminalId;
use crate::math::expectation::Expectations;
use crate::math::structure::reachable_from;

pub(super) const CHECK: Check = Check {
    code: Code::Inconsistent,
    stage: Stage::Deep,
    explanation: Explanation {
        summary: "Derivations may grow for ever, so the sentences' probabilities sum to less than 1.",
        details: "Each use of the nonterminal leads, on average, to more than one further use. `pcfg generate` abandons\n\
                  the draws that do not end. The fix sets the weights under which every derivation ends and the\n\
                  sentences keep their probabilities relative to each other.",
        example: "S -> S S [0.6] | 'x' [0.4]",
        mended: "S -> S S [0.4] | 'x' [0.6]",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let grammar = context.grammar;
    let expectations = context.facts.expectations();
    let reachable = reachable_from(grammar, grammar.start(), |rule| rule.weight > 0.0);
    let finding = |group: &Vec<NonterminalId>| {
        let ends = expectations.termination_probability(grammar.start());
        // Near 1, more digits are needed to show that it is not 1.
        let ends = format_number(ends, if ends > 0.9999 { 12 } else { 6 });
        let names = listed_names(grammar, group);
        let message = format!(
            "the recursion of {names} may never end: a derivation ends with probability {ends}"
        );
        let fix = Fix::new(
            "Reweight so that every derivation ends",
            Safety::KeepsLanguage,
            [grammar.start()],
            condition_on_ending,
        );
        context
            .group_finding(
                Code::Inconsistent,
                group,
                message,
                "part of the same recursion",
            )
            .with_fixes([fix])
    };
    expectations
        .runaway_groups()
        .iter()
        .filter(|group| reachable[group[0].index()])
        .map(finding)
        .collect()
}

fn condition_on_ending(rewrite: &mut Rewrite<'_>) {
    let grammar = rewrite.document().grammar();
    let expectations = Expectations::of(grammar);
    let ends: Vec<f64> = grammar
        .nonterminals()
        .map(|id| expectations.termination_probability(id))
        .collect();
    let conditioned = grammar.renormalized_by(&ends);
    for (id, rule) in conditioned.rule_ids().zip(conditioned.rules()) {
        if ends[rule.lhs.index()] > 0.0 && !expectations.is_consistent(rule.lhs) {
            rewrite.set_probability(id, rule.weight);
        }
    }
}
