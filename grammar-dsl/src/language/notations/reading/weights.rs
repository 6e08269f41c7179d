//! Decides what a file's weights are: probabilities, counts, percentages or logarithms.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::draft::{Draft, DraftRule, Remark, WeightCustom};
use super::error::ImportError;
use super::number::{self, Numbers};
use super::scale::{Base, Scale};
use crate::language::syntax::spelling::format_number;
use crate::language::wording::{excerpt, listed};

/// How far a sum may be from 1. It is NLTK's, as in `probability-sum`.
const TOLERANCE: f64 = 0.01 + 1e-9;
/// Rounding a logarithm loses more than rounding a probability.
const LOGARITHM_TOLERANCE: f64 = 2.0 * TOLERANCE;
/// Careless probabilities can pass for costs by chance, but hardly so closely as this.
const COST_TOLERANCE: f64 = 0.001;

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
    base: Option<Base>,
) -> Result<Weights, ImportError> {
    let mut values = written_values(draft)?;
    let scale = scale_of(draft, &values, numbers, base)?;
    if let Some(scale) = scale {
        values = probabilities(&values, scale);
        if let Some(line) = first_line_where(draft, &values, f64::is_infinite) {
            let message = format!("this weight is too large for {}", scale.description());
            return Err(ImportError::at(line, message));
        }
        let is_guess = numbers.is_none() && scale.is_cost;
        let hint = is_guess.then_some("--weights count reads them as counts");
        draft.notes.of_file(
            format!("the weights are read as {}", scale.description()),
            hint,
        );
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
    let is_as_written = draft.weight_custom == WeightCustom::AsWritten;
    let is_above_one = values.iter().flatten().any(|&value| value > 1.0);
    let are_whole = values.iter().flatten().all(|value| value.fract() == 0.0);
    let are_counts = is_above_one
        || ((is_relative || (are_whole && !is_as_written)) && !off.is_empty())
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

/// How the weights are written, if not as probabilities or counts. Where the caller does not say,
/// only the right scale makes each nonterminal's weights sum to 1.
fn scale_of(
    draft: &Draft,
    values: &Values,
    numbers: Option<Numbers>,
    base: Option<Base>,
) -> Result<Option<Scale>, ImportError> {
    let fitting = |is_cost: bool, tolerance: f64| {
        let mut scales = Base::ALL.into_iter().map(|base| Scale { is_cost, base });
        scales.find(|&scale| {
            let totals = totals(&draft.rules, &probabilities(values, scale));
            totals
                .values()
                .all(|total| (total.sum - 1.0).abs() <= tolerance)
        })
    };
    if numbers.is_some_and(Numbers::is_logarithmic) {
        let is_cost = numbers == Some(Numbers::Costs);
        let base = base.or_else(|| Some(fitting(is_cost, LOGARITHM_TOLERANCE)?.base));
        return Ok(Some(Scale {
            is_cost,
            base: base.unwrap_or(Base::E),
        }));
    }
    let negative = first_line_where(draft, values, |value| value < 0.0);
    let are_all_zero = values.iter().all(|&value| value == Some(0.0));
    if draft.weight_custom == WeightCustom::NaturalLogarithms
        && (negative.is_some() || are_all_zero)
    {
        return Ok(Some(Scale {
            is_cost: false,
            base: Base::E,
        }));
    }
    if let Some(line) = negative {
        let message = "this weight is negative, but in no base (e, 2 or 10) do the weights sum to 1 \
                       as logarithms";
        let hint = "`pcfg convert --weights log` reads them as logarithms all the same, and --base \
                    gives their base";
        let scale = fitting(false, LOGARITHM_TOLERANCE);
        return scale
            .map(Some)
            .ok_or_else(|| ImportError::at(line, message).with_hint(hint));
    }
    let as_written = totals(&draft.rules, values);
    if numbers.is_some() || values.contains(&None) || !as_written.values().any(Total::is_off) {
        return Ok(None);
    }
    // A nonterminal's only rule costs 0, which as a count would leave it no rule at all.
    if as_written.values().any(|total| total.sum == 0.0) {
        return Ok(fitting(true, LOGARITHM_TOLERANCE));
    }
    // Small counts such as 1, 2 and 2 are also costs in bits.
    let are_whole = values.iter().flatten().all(|value| value.fract() == 0.0);
    Ok(fitting(true, COST_TOLERANCE).filter(|_| !are_whole))
}

fn probabilities(values: &Values, scale: Scale) -> Values {
    let convert = |value: &Option<f64>| value.map(|value| scale.probability(value));
    values.iter().map(convert).collect()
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
