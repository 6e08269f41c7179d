//! Decides what a file's weights are: probabilities, counts, percentages or logarithms.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::draft::{Draft, DraftRule, Remark, WeightCustom};
use super::error::ImportError;
use super::number::{self, Numbers};
use crate::language::syntax::spelling::format_number;
use crate::language::wording::{excerpt, listed};

/// How far a sum may be from 1. It is NLTK's, as in `probability-sum`.
const TOLERANCE: f64 = 0.01 + 1e-9;
/// Rounding a logarithm loses more than rounding a probability.
const LOGARITHM_TOLERANCE: f64 = 2.0 * TOLERANCE;

type Values = Vec<Option<f64>>;

pub(crate) struct Weights {
    /// One for each rule.
    pub(crate) values: Values,
    /// The argument of the `#@weights` line that they need.
    pub(crate) pragma: Option<&'static str>,
}

pub(crate) fn evaluate(
    draft: &mut Draft,
    numbers: Option<Numbers>,
) -> Result<Weights, ImportError> {
    let mut values = written_values(draft)?;
    if let Some(line) = first_line_where(draft, &values, |value| value < 0.0) {
        let message = "this weight is negative, but in no base (e, 2 or 10) do the weights sum to 1 \
                       as logarithms";
        values = from_logarithms(draft, &values).ok_or_else(|| ImportError::at(line, message))?;
    }
    if numbers == Some(Numbers::Probabilities)
        && let Some(line) = first_line_where(draft, &values, |value| value > 1.0)
    {
        let message = "this weight is above 1, so it is not a probability";
        return Err(ImportError::at(line, message));
    }
    let mut pragma = numbers.and_then(Numbers::pragma);
    let is_stated = pragma.is_some() || draft.remarks.iter().any(Remark::is_weights_pragma);
    if !is_stated && values.iter().any(Option::is_some) {
        let are_counts = judge_counts(draft, &values);
        note_unweighted_rules(draft, &values, are_counts);
        pragma = are_counts.then_some("count");
    }
    Ok(Weights { values, pragma })
}

fn first_line_where(draft: &Draft, values: &Values, test: impl Fn(f64) -> bool) -> Option<usize> {
    let index = values.iter().position(|value| value.is_some_and(&test))?;
    Some(draft.rules[index].line)
}

/// Whether the weights are counts. A note says so, or that as probabilities they do not sum to 1.
fn judge_counts(draft: &mut Draft, values: &Values) -> bool {
    let totals = totals(&draft.rules, values);
    let mut off: Vec<String> = Vec::new();
    for (name, total) in totals.iter().filter(|(_, total)| total.is_off()) {
        off.push(format!(
            "{} ({})",
            excerpt(name),
            format_number(total.sum, 4)
        ));
    }
    let is_relative = matches!(
        draft.weight_custom,
        WeightCustom::Relative | WeightCustom::RelativeOrOne
    );
    let may_be_bottom_up = draft.weight_custom == WeightCustom::MaybeBottomUp;
    let is_above_one = values.iter().flatten().any(|&value| value > 1.0);
    let are_whole = values.iter().flatten().all(|value| value.fract() == 0.0);
    let are_counts = is_above_one
        || ((is_relative || are_whole) && !off.is_empty())
        || (is_relative && values.contains(&None));
    if are_counts {
        let are_percentages = totals.values().all(Total::is_a_hundred);
        let kind = if are_percentages {
            "percentages"
        } else {
            "counts"
        };
        let hint = if are_whole {
            None
        } else if may_be_bottom_up {
            Some("if they are bottom-up weights, give --weights bottom-up")
        } else {
            (!is_above_one).then_some("--weights probability keeps them as written")
        };
        let message = format!(
            "the weights are read as {kind}, and divided by their sum for each nonterminal"
        );
        draft.notes.of_file(message, hint);
    } else if !off.is_empty() {
        let hint = if may_be_bottom_up {
            "--weights count scales them, and --weights bottom-up reads them as that"
        } else {
            "--weights count scales them"
        };
        let names = listed(off.into_iter());
        let message = format!("the weights of {names} do not sum to 1, and are kept as written");
        draft.notes.of_file(message, Some(hint));
    }
    are_counts
}

fn note_unweighted_rules(draft: &mut Draft, values: &Values, are_counts: bool) {
    if draft.weight_custom == WeightCustom::RelativeOrOne {
        return;
    }
    let share = if are_counts {
        "counts 1"
    } else {
        "shares what its siblings leave of 1"
    };
    let totals = totals(&draft.rules, values);
    for rule in &draft.rules {
        if rule.weight.is_none() && totals[rule.lhs.as_str()].sum > 0.0 {
            draft.notes.first("unweighted", rule.line, || {
                format!("a rule without a weight {share}")
            });
        }
    }
}

fn written_values(draft: &mut Draft) -> Result<Values, ImportError> {
    let mut texts = draft.rules.iter().filter_map(|rule| rule.weight.as_deref());
    let has_decimal_commas =
        texts.any(|text| text.contains(',') && number::with_thousands(text).is_none());
    let mut values = Vec::with_capacity(draft.rules.len());
    for DraftRule { line, weight, .. } in &draft.rules {
        let Some(text) = weight else {
            values.push(None);
            continue;
        };
        let grouped = number::with_thousands(text).filter(|_| !has_decimal_commas);
        let Some(value) = grouped.or_else(|| number::value(text)) else {
            return Err(ImportError::at(
                *line,
                format!("`{}` is not a weight", excerpt(text)),
            ));
        };
        if text.contains(',') {
            let role = if grouped.is_some() {
                "separate thousands"
            } else {
                "are decimal marks"
            };
            draft.notes.first("comma", *line, || {
                format!("{text} is read as {value}: commas in weights {role}")
            });
        }
        values.push(Some(value));
    }
    Ok(values)
}

/// Only the right base makes each nonterminal's weights sum to 1.
fn from_logarithms(draft: &mut Draft, values: &Values) -> Option<Values> {
    for (base, name) in [(std::f64::consts::E, "e"), (2.0, "2"), (10.0, "10")] {
        let raise = |value: &Option<f64>| value.map(|value| base.powf(value));
        let raised: Values = values.iter().map(raise).collect();
        let is_one = |total: &Total| (total.sum - 1.0).abs() <= LOGARITHM_TOLERANCE;
        if totals(&draft.rules, &raised).values().all(is_one) {
            let message = format!("the weights are read as logarithms to base {name}");
            draft.notes.of_file(message, None);
            return Some(raised);
        }
    }
    None
}

/// The weights of one nonterminal.
#[derive(Clone, Copy, Default)]
struct Total {
    sum: f64,
    unweighted: usize,
}

impl Total {
    /// Rules without a weight make up for a sum that is too low.
    fn is_off(&self) -> bool {
        self.sum > 1.0 + TOLERANCE || (self.unweighted == 0 && self.sum < 1.0 - TOLERANCE)
    }

    fn is_a_hundred(&self) -> bool {
        (self.sum - 100.0).abs() <= 1.0 && self.unweighted == 0
    }
}

fn totals<'a>(rules: &'a [DraftRule], values: &Values) -> IndexMap<&'a str, Total, FxBuildHasher> {
    let mut totals: IndexMap<&str, Total, FxBuildHasher> = IndexMap::default();
    for (rule, value) in rules.iter().zip(values) {
        let total = totals.entry(&rule.lhs).or_default();
        total.sum += value.unwrap_or_default();
        total.unweighted += usize::from(value.is_none());
    }
    totals
}
