//! `probability-sum`

use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::language::document::Weighting;
use crate::language::syntax::spelling::format_number;
use crate::math::{NonterminalId, RuleId};

pub(super) const CHECK: Check = Check {
    code: Code::ProbabilitySum,
    stage: Stage::Quick,
    explanation: Explanation {
        summary: "A nonterminal's probabilities do not sum to 1.",
        details: "As in NLTK, a sum within 0.01 of 1 passes. Alternatives without a weight share what the others\n\
                  leave, so it is also reported when nothing is left for them. The fix scales the weights to sum to\n\
                  1, after giving each alternative without a share the mean of the others.",
        example: "S -> 'red' [0.5] | 'green' [0.5] | 'blue' [0.5]",
        mended: "S -> 'red' [1/3] | 'green' [1/3] | 'blue' [1/3]",
    },
    run,
};

/// NLTK's tolerance, and a little for rounding.
const TOLERANCE: f64 = 0.01 + 1e-9;

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let document = context.document;
    let mut damaged = vec![false; context.grammar.nonterminals().len()];
    for token in document
        .syntax()
        .tokens()
        .iter()
        .filter(|token| token.kind.is_error())
    {
        if let Some(statement) = document.statement_at(token.span.start) {
            damaged[statement.lhs.index()] = true;
        }
    }
    for statement in document
        .statements()
        .iter()
        .filter(|statement| statement.rules().len() == 0)
    {
        damaged[statement.lhs.index()] = true;
    }
    let whole = context
        .grammar
        .nonterminals()
        .filter(|id| !damaged[id.index()]);
    whole.filter_map(|lhs| finding(context, lhs)).collect()
}

fn finding(context: &Context<'_>, lhs: NonterminalId) -> Option<Diagnostic> {
    let document = context.document;
    let grammar = context.grammar;
    let rules = grammar.rules_of(lhs);
    let sum = grammar.total_weight(lhs);
    let starved = starved_rules(context, lhs);
    let weighting = document.pragmas().weighting;
    if rules.is_empty()
        || weighting == Weighting::BottomUp
        || ((sum - 1.0).abs() <= TOLERANCE && starved.is_empty())
    {
        return None;
    }
    let mut written = rules
        .iter()
        .filter_map(|&rule| document.alternative(rule).weight);
    if !written.all(|weight| {
        weight
            .value
            .is_some_and(|value| (0.0..=1.0).contains(&value))
    }) {
        return None; // Reported as `invalid-weight`.
    }
    let mut message = format!(
        "the probabilities of {} sum to {}",
        grammar.symbol_text(lhs),
        format_number(sum, 6)
    );
    message += if starved.is_empty() {
        ", not 1"
    } else {
        ", which leaves 0 for the alternatives without a weight"
    };
    let finding = Diagnostic::new(Code::ProbabilitySum, context.definition_span(lhs), message);
    let starved_spans = starved.iter().map(|&rule| document.rule_span(rule));
    Some(
        finding
            .with_related(starved_spans, "has probability 0")
            .with_fixes([normalize(context, lhs)]),
    )
}

/// The alternatives that have no weight, and to which the others leave nothing.
fn starved_rules(context: &Context<'_>, lhs: NonterminalId) -> Vec<RuleId> {
    let is_starved = |&rule: &RuleId| {
        context.document.alternative(rule).weight.is_none()
            && context.grammar.rule(rule).weight == 0.0
    };
    context
        .grammar
        .rules_of(lhs)
        .iter()
        .copied()
        .filter(is_starved)
        .collect()
}

pub(super) fn normalize(context: &Context<'_>, lhs: NonterminalId) -> Fix {
    let rules = context.grammar.rules_of(lhs);
    let sum = context.grammar.total_weight(lhs);
    let revived = if sum > 0.0 {
        starved_rules(context, lhs)
    } else {
        rules.to_vec()
    };
    let share = if sum > 0.0 {
        sum / (rules.len() - revived.len()) as f64
    } else {
        1.0
    };
    let safety = if revived.is_empty() {
        Safety::KeepsLanguage
    } else {
        Safety::NeedsReview
    };
    let title = format!(
        "Normalise the weights of {}",
        context.grammar.symbol_text(lhs)
    );
    Fix::new(title, safety, [lhs], move |rewrite| {
        for &rule in revived.iter() {
            rewrite.set_probability(rule, share);
        }
        rewrite.rescale(lhs, 1.0);
    })
}
