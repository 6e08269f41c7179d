//! Lines that hold a rule inside something else: a formula, or the cells of a spreadsheet.

use std::borrow::Cow;

use crate::language::notations::reading::cells::cells;
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::scan::at_arrow;

/// The line as a plain rule.
pub(super) fn unwrapped(text: &str) -> Cow<'_, str> {
    let rule = out_of_probability(text)
        .or_else(|| out_of_cells(text, ','))
        .or_else(|| out_of_cells(text, ';'));
    rule.map_or(Cow::Borrowed(text), Cow::Owned)
}

/// The rule and weight of `P(S -> NP VP) = 0.8`. The condition in `P(S -> NP VP | S)` is no
/// alternative.
fn out_of_probability(text: &str) -> Option<String> {
    let (function, rest) = text.split_once('(')?;
    let (rule, weight) = rest.rsplit_once('=')?;
    let weight = weight.trim();
    if !["P", "p", "Pr", "q"].contains(&function) || !is_number(weight) {
        return None;
    }
    let mut rule = rule.trim_end().strip_suffix(')')?;
    let head = at_arrow(rule)?.head;
    if let Some((before, condition)) = rule.rsplit_once('|')
        && condition.trim() == head
    {
        rule = before;
    }
    Some(format!("{} [{weight}]", rule.trim()))
}

/// Undoes what a spreadsheet does to a rule: `"S -> NP VP",0.8` and `S;->;NP VP;0.8`.
fn out_of_cells(text: &str, delimiter: char) -> Option<String> {
    let sides = at_arrow(text)?;
    let has_punctuation_for_name = sides.head.len() <= 1;
    let arrow_is_cell = sides.head.ends_with(delimiter)
        && sides.body.starts_with(delimiter)
        && !sides.head.ends_with(" ,")
        && !sides.head.ends_with(" ;");
    let rule_is_quoted = has_open_quote(sides.head) && sides.body.contains('"');
    if has_punctuation_for_name || !(arrow_is_cell || rule_is_quoted) {
        return None;
    }
    let cells = cells(text, delimiter);
    let is_split = cells.len() > 1 || (delimiter == ';' && !cells[0].starts_with('"'));
    let is_unquoted = |cell: &String| !cell.starts_with('"') && !has_open_quote(cell);
    let is_rule = is_split && (arrow_is_cell || cells.iter().all(is_unquoted));
    is_rule.then(|| cells.join("\t").trim().to_owned())
}

fn has_open_quote(text: &str) -> bool {
    text.matches('"').count() % 2 == 1
}
