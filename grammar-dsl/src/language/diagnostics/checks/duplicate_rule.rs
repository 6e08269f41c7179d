//! `duplicate-rule`

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::math::{NonterminalId, RuleId, Symbol};

pub(super) const CHECK: Check = Check {
    code: Code::DuplicateRule,
    stage: Stage::Quick,
    explanation: Explanation {
        summary: "The same rule is written more than once.",
        details: "The copies' probabilities add up, and each sentence that uses the rule gets a tree for each copy.\n\
                  The fix keeps the first copy and gives it the sum.",
        example: "S -> 'a' [0.25] | 'b' [0.5]\nS -> 'a' [0.25]",
        mended: "S -> 'a' [0.5] | 'b' [0.5]",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let document = context.document;
    let grammar = context.grammar;
    let is_whole = |rule: RuleId| {
        let line = document
            .syntax()
            .line_at(document.alternative(rule).separator.start);
        line.is_some_and(|line| {
            !document
                .syntax()
                .tokens_of(line)
                .iter()
                .any(|token| token.kind.is_error())
        })
    };
    let mut firsts: FxHashMap<(NonterminalId, &[Symbol]), RuleId> = FxHashMap::default();
    firsts.reserve(grammar.rules().len());
    let mut copies: BTreeMap<RuleId, Vec<RuleId>> = BTreeMap::new();
    for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
        let first = *firsts.entry((rule.lhs, &rule.rhs)).or_insert(id);
        if first != id {
            copies.entry(first).or_default().push(id);
        }
    }
    let repeated = copies.into_iter();
    let whole = repeated.filter(|(first, later)| {
        !document.has_syntax_errors() || (is_whole(*first) && is_whole(later[0]))
    });
    whole
        .map(|(first, later)| finding(context, first, later))
        .collect()
}

fn finding(context: &Context<'_>, first: RuleId, later: Vec<RuleId>) -> Diagnostic {
    let span = |rule: RuleId| context.document.rule_span(rule);
    let times = if later.len() == 1 {
        "twice".to_owned()
    } else {
        format!("{} times", later.len() + 1)
    };
    let message = format!("{} is written {times}", context.grammar.rule_text(first));
    let finding = Diagnostic::new(Code::DuplicateRule, span(later[0]), message)
        .with_related([span(first)], "first written here")
        .with_related(later[1..].iter().map(|&rule| span(rule)), "and again here");
    // Merges touch different rules, even under one nonterminal, so any number apply together.
    let merge = Fix::new(
        "Merge the duplicates",
        Safety::KeepsLanguage,
        [],
        move |rewrite| {
            for &copy in &later {
                rewrite.set_probability(
                    first,
                    rewrite.probability(first) + rewrite.probability(copy),
                );
                rewrite.remove(copy);
            }
        },
    );
    finding.with_fixes(context.has_no_errors().then_some(merge))
}
