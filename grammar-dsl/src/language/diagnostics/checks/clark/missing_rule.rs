//! `missing-rule`

use super::{add_rare_rule, with_report};
use crate::language::Term;
use crate::language::diagnostics::checks::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::math::clark::Candidate;

pub(super) const CHECK: Check = Check {
    code: Code::MissingRule,
    stage: Stage::Deep,
    explanation: Explanation {
        summary: "A valid rule that is not redundant is not in the grammar.",
        details: "Its right-hand side fits every context of its left-hand side, so a learner that sees only sentences will\n\
                  include it. The fix adds it with a small probability.",
        example: "S -> E G | A F\nE -> B C | 'e'\nG -> D F | 'g'\nB -> 'b'\nC -> 'c'\nD -> 'd'\nF -> 'f'\nA -> 'a'",
        mended: "S -> E G | A F\nE -> B C | 'e'\nG -> D F | 'g'\nB -> 'b'\nC -> 'c'\nD -> 'd'\nF -> 'f'\nA -> 'a' | E D",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let grammar = context.grammar;
    let finding = |candidate: &Candidate| {
        let text = candidate.text(grammar);
        let lhs = candidate.lhs;
        let rhs = Term::sequence(grammar, &candidate.rhs);
        let message = format!(
            "{text} is missing: its right-hand side fits every context of {}",
            grammar.symbol_text(lhs)
        );
        let fix = Fix::new(
            format!("Add {text}"),
            Safety::NeedsReview,
            [lhs],
            move |rewrite| add_rare_rule(rewrite, lhs, rhs.clone()),
        );
        Diagnostic::new(Code::MissingRule, context.definition_span(lhs), message).with_fixes([fix])
    };
    with_report(context, |report| {
        report.missing.iter().map(finding).collect()
    })
}
