//! `invalid-weight`

use super::probability_sum::normalize;
use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Fix, Safety, Stage};
use crate::language::document::{Weighting, WrittenWeight};
use crate::language::syntax::spelling::{format_weight, parse_weight};
use crate::language::text::line_ending;
use crate::language::wording::excerpt;
use crate::language::{Edit, Span};
use crate::math::NonterminalId;

pub(super) const CHECK: Check = Check {
    code: Code::InvalidWeight,
    stage: Stage::Quick,
    explanation: Explanation {
        summary: "A weight is not a number, is negative, or is a probability above 1.",
        details: "A weight is a decimal (`0.25`, `2e-05`) or a fraction (`1/3`). For counts, put `#@weights count` in\n\
                  the file. Under `#@weights bottom-up`, the sum over all trees must be finite. Fixes turn a decimal\n\
                  comma or a percentage into a decimal, normalise the weights, or declare them counts.",
        example: "S -> 'yes' [3] | 'no' [1]",
        mended: "#@weights count\nS -> 'yes' [3] | 'no' [1]",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let document = context.document;
    let grammar = context.grammar;
    let mut found = Vec::new();
    for lhs in grammar.nonterminals() {
        let weights = grammar
            .rules_of(lhs)
            .iter()
            .filter_map(|&rule| document.alternative(rule).weight);
        let before = found.len();
        found.extend(
            weights
                .clone()
                .filter_map(|weight| unreadable(context, weight)),
        );
        let above_one = weights.filter(|weight| weight.value.is_some_and(|value| value > 1.0));
        if document.pragmas().weighting == Weighting::Probability {
            let all_readable = found.len() == before;
            found.extend(too_large(
                context,
                lhs,
                above_one.map(|weight| weight.span),
                all_readable,
            ));
        }
    }
    if let Some(span) = document
        .pragmas()
        .weighting_span
        .filter(|_| document.weights_diverge())
    {
        let message = "these bottom-up weights sum to infinity over all trees, so no probabilities match them";
        found.push(Diagnostic::new(Code::InvalidWeight, span, message));
    }
    found
}

fn unreadable(
    context: &Context<'_>,
    WrittenWeight { span, value }: WrittenWeight,
) -> Option<Diagnostic> {
    if value.is_some_and(|value| value >= 0.0) {
        return None;
    }
    let text = context.document.syntax().slice(span);
    let inside = text[1..text.len() - 1].trim();
    let finding = |problem: &str| {
        Diagnostic::new(
            Code::InvalidWeight,
            span,
            format!("{} {problem}", excerpt(text)),
        )
    };
    let write = |number: String, safety: Safety| {
        [Fix::of_edit(
            format!("Write [{number}]"),
            safety,
            Edit::replace(span, format!("[{number}]")),
        )]
    };
    let with_point = inside.replacen(',', ".", 1);
    Some(if value.is_some() {
        finding("is negative").with_note("a log probability has to be written as a probability")
    } else if let Some(percent) = with_point.strip_suffix('%').and_then(parse_weight) {
        finding("is a percentage")
            .with_fixes(write(format_weight(percent / 100.0), Safety::KeepsLanguage))
    } else if parse_weight(&with_point).is_some() {
        // Among counts, `1,234` may be a thousand and more.
        let is_probability = context.document.pragmas().weighting == Weighting::Probability
            && inside.starts_with(['0', '1', ',']);
        let safety = if is_probability {
            Safety::KeepsLanguage
        } else {
            Safety::NeedsReview
        };
        finding("has a comma; decimals take a point").with_fixes(write(with_point, safety))
    } else {
        finding("is not a number; a weight looks like [0.25], [2e-05] or [1/3]")
    })
}

fn too_large(
    context: &Context<'_>,
    lhs: NonterminalId,
    mut spans: impl Iterator<Item = Span>,
    all_readable: bool,
) -> Option<Diagnostic> {
    let document = context.document;
    let first = spans.next()?;
    let declare = match document.pragmas().weighting_span {
        Some(span) => Edit::replace(span, "#@weights count"),
        None => Edit::insert(
            0,
            format!("#@weights count{}", line_ending(document.text())),
        ),
    };
    let declare = Fix::of_edit(
        "Read the file's weights as counts",
        Safety::NeedsReview,
        declare,
    );
    let message = format!(
        "{} is above 1, so it is not a probability",
        excerpt(document.syntax().slice(first))
    );
    let finding =
        Diagnostic::new(Code::InvalidWeight, first, message).with_related(spans, "also above 1");
    Some(
        finding
            .with_fixes(all_readable.then(|| normalize(context, lhs)))
            .with_fixes([declare]),
    )
}
