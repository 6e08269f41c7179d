//! Decides what a file's weights are: probabilities, counts, percentages or logarithms.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::draft::{Draft, DraftRule};
use super::{ImportError, InputFormat, Numbers, number};
use crate::language::syntax::spelling::format_number;
use crate::language::wording::{excerpt, listed};

/// NLTK's, as in `probability-sum`.
const TOLERANCE: f64 = 0.01 + 1e-9;

type Values = Vec<Option<f64>>;

/// The argument of `#@weights`.
pub(super) fn pragma_of(numbers: Numbers) -> Option<&'static str> {
    match numbers {
        Numbers::Probabilities => Some("probability"),
        Numbers::Counts => Some("count"),
        Numbers::BottomUp => Some("bottom-up"),
        Numbers::Words => None,
    }
}

pub(super) fn is_pragma(remark: &str) -> bool {
    remark.starts_with("#@weights")
}

/// The weight of each rule, and the `#@weights` that they need.
pub(super) fn evaluate(
    draft: &mut Draft,
    format: InputFormat,
    numbers: Option<Numbers>,
) -> Result<(Values, Option<&'static str>), ImportError> {
    let mut values = written_values(draft)?;
    if let Some(negative) = values
        .iter()
        .position(|value| value.is_some_and(|value| value < 0.0))
    {
        values = from_logarithms(draft, &values).ok_or_else(|| {
            let message = "this weight is negative, but in no base (e, 2 or 10) do the weights sum to 1 as logarithms";
            ImportError::at(draft.rules[negative].line, message)
        })?;
    }
    let above_one = values
        .iter()
        .position(|value| value.is_some_and(|value| value > 1.0));
    if let (Some(index), Some(Numbers::Probabilities)) = (above_one, numbers) {
        return Err(ImportError::at(
            draft.rules[index].line,
            "this weight is above 1, so it is not a probability",
        ));
    }
    let stated = numbers.and_then(pragma_of);
    if stated.is_some()
        || values.iter().all(Option::is_none)
        || draft.remarks.iter().any(|(_, text)| is_pragma(text))
    {
        return Ok((values, stated));
    }
    let totals = totals(&draft.rules, &values);
    let is_relative = matches!(format, InputFormat::Johnson | InputFormat::Eisner);
    let is_off = |total: &Total| {
        total.sum > 1.0 + TOLERANCE || (total.unweighted == 0 && total.sum < 1.0 - TOLERANCE)
    };
    let off: Vec<String> = totals
        .iter()
        .filter(|(_, total)| is_off(total))
        .map(|(name, total)| format!("{} ({})", excerpt(name), format_number(total.sum, 4)))
        .collect();
    let is_whole = values.iter().flatten().all(|value| value.fract() == 0.0);
    let unweighted = values.iter().filter(|value| value.is_none()).count();
    let are_counts = above_one.is_some()
        || ((is_relative || is_whole) && !off.is_empty())
        || (is_relative && unweighted > 0);
    let mut notes = Vec::new();
    if are_counts {
        let are_percentages = totals
            .values()
            .all(|total| (total.sum - 100.0).abs() <= 1.0 && total.unweighted == 0);
        let kind = if are_percentages {
            "percentages"
        } else {
            "counts"
        };
        let other = match format {
            InputFormat::Clark if !is_whole => {
                "; if they are bottom-up weights, give --weights bottom-up"
            }
            _ if above_one.is_none() && !is_whole => {
                "; --weights probability keeps them as written"
            }
            _ => "",
        };
        notes.push(format!(
            "the weights are read as {kind}, and divided by their sum for each nonterminal{other}"
        ));
    } else if !off.is_empty() {
        let other = if format == InputFormat::Clark {
            ", and --weights bottom-up reads them as that"
        } else {
            ""
        };
        notes.push(format!(
            "the weights of {} do not sum to 1, and are kept as written; --weights count scales them{other}",
            listed(off.into_iter())
        ));
    }
    let is_partial =
        |rule: &&DraftRule| rule.weight.is_none() && totals[rule.lhs.as_str()].sum > 0.0;
    let partial: Vec<usize> = draft
        .rules
        .iter()
        .filter(is_partial)
        .map(|rule| rule.line)
        .collect();
    notes.into_iter().for_each(|note| draft.notes.of_file(note));
    let share = if are_counts {
        "counts 1"
    } else {
        "shares what its siblings leave of 1"
    };
    for line in partial
        .into_iter()
        .filter(|_| format != InputFormat::Johnson)
    {
        draft.notes.first("unweighted", line, || {
            format!("a rule without a weight {share}")
        });
    }
    Ok((values, are_counts.then_some("count")))
}

fn written_values(draft: &mut Draft) -> Result<Values, ImportError> {
    let texts = || draft.rules.iter().filter_map(|rule| rule.weight.as_deref());
    let has_decimal_commas =
        texts().any(|text| text.contains(',') && number::with_thousands(text).is_none());
    let mut values = Vec::with_capacity(draft.rules.len());
    for DraftRule { line, weight, .. } in &draft.rules {
        let Some(text) = weight else {
            values.push(None);
            continue;
        };
        let grouped = number::with_thousands(text).filter(|_| !has_decimal_commas);
        let value = grouped.or_else(|| number::value(text));
        let value = value.ok_or_else(|| {
            ImportError::at(*line, format!("`{}` is not a weight", excerpt(text)))
        })?;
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
fn from_logarithms(draft: &mut Draft, values: &[Option<f64>]) -> Option<Values> {
    let bases = [(std::f64::consts::E, "e"), (2.0, "2"), (10.0, "10")];
    let (raised, name) = bases.into_iter().find_map(|(base, name)| {
        let raised: Values = values
            .iter()
            .map(|value| value.map(|value| f64::powf(base, value)))
            .collect();
        let fits = totals(&draft.rules, &raised)
            .values()
            .all(|total| (total.sum - 1.0).abs() <= 2.0 * TOLERANCE);
        fits.then_some((raised, name))
    })?;
    draft
        .notes
        .of_file(format!("the weights are read as logarithms to base {name}"));
    Some(raised)
}

#[derive(Clone, Copy, Default)]
struct Total {
    sum: f64,
    unweighted: usize,
}

fn totals<'a>(
    rules: &'a [DraftRule],
    values: &[Option<f64>],
) -> IndexMap<&'a str, Total, FxBuildHasher> {
    let mut totals: IndexMap<&str, Total, FxBuildHasher> = IndexMap::default();
    for (rule, value) in rules.iter().zip(values) {
        let total = totals.entry(&rule.lhs).or_default();
        total.sum += value.unwrap_or_default();
        total.unweighted += usize::from(value.is_none());
    }
    totals
}
