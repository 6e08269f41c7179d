//! `unary-cycle`

use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Stage};
use crate::language::wording::listed_names;
use crate::math::{NonterminalId, Rule, RuleId};

pub(super) const CHECK: Check = Check {
    code: Code::UnaryCycle,
    stage: Stage::Quick,
    explanation: Explanation {
        summary: "A nonterminal derives itself with no word beside it.",
        details: "Each sentence that uses it then has infinitely many trees. Many parsers loop on such a\n\
                  grammar. A cycle may also pass through a longer rule whose other symbols can be empty.",
        example: "A -> B [0.5] | 'x' [0.5]\nB -> A [0.5] | 'y' [0.5]",
        mended: "A -> 'x' [2/3] | 'y' [1/3]",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let grammar = context.grammar;
    let structure = context.facts.structure();
    if context.document.has_syntax_errors() {
        return Vec::new();
    }
    // A cycle with no way out is reported as `unproductive`.
    let productive = grammar
        .rules()
        .iter()
        .filter(|rule| structure.is_productive(rule.lhs));
    let edges = productive.flat_map(|rule| {
        structure
            .unary_children(rule)
            .map(|child| (rule.lhs, child))
    });
    let finding = |group: Vec<NonterminalId>| {
        let stays = |rule: &Rule| {
            structure
                .unary_children(rule)
                .any(|child| group.binary_search(&child).is_ok())
        };
        let rules = group
            .iter()
            .filter(|&&id| structure.is_productive(id))
            .flat_map(|&id| grammar.rules_of(id));
        let mut rules: Vec<RuleId> = rules
            .copied()
            .filter(|&id| stays(grammar.rule(id)))
            .collect();
        rules.sort();
        let mut spans = rules
            .into_iter()
            .map(|rule| context.document.rule_span(rule));
        let first = spans.next()?;
        let derive = if group.len() == 1 {
            "derives itself"
        } else {
            "derive each other"
        };
        let names = listed_names(grammar, &group);
        let message = format!(
            "{names} {derive} with no word beside, so a sentence can have infinitely many trees"
        );
        Some(
            Diagnostic::new(Code::UnaryCycle, first, message)
                .with_related(spans, "part of the cycle"),
        )
    };
    grammar
        .groups_by(edges)
        .into_iter()
        .filter_map(finding)
        .collect()
}
