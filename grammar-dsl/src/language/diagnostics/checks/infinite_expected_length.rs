//! `infinite-expected-length`

use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Stage};
use crate::language::wording::listed_names;
use crate::math::NonterminalId;

pub(super) const CHECK: Check = Check {
    code: Code::InfiniteExpectedLength,
    stage: Stage::Deep,
    explanation: Explanation {
        summary: "Every derivation ends, but the mean length of a sentence is infinite.",
        details: "Each use of the nonterminal leads, on average, to exactly one further use. Samples are then now and\n\
                  again enormous, and expected counts and bottom-up weights do not exist. Move a little weight from\n\
                  the recursive alternatives to the others.",
        example: "S -> S S [0.5] | 'x' [0.5]",
        mended: "S -> S S [0.4] | 'x' [0.6]",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let expectations = context.facts.expectations();
    let matters = |group: &&Vec<NonterminalId>| {
        expectations.nonterminal_count(group[0]) > 0.0
            && expectations.length(group[0]).is_infinite()
    };
    let finding = |group: &Vec<NonterminalId>| {
        let names = listed_names(context.grammar, group);
        let message =
            format!("the recursion of {names} always ends, but its expected length is infinite");
        context.group_finding(
            Code::InfiniteExpectedLength,
            group,
            message,
            "part of the same recursion",
        )
    };
    expectations
        .critical_groups()
        .iter()
        .filter(matters)
        .map(finding)
        .collect()
}
