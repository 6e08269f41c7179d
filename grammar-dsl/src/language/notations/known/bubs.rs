//! The BUBS parser's format: a header, rules, the line `===== LEXICON =====`, and rules for words.
//! Weights are natural logarithms. Words and names are told apart only by where they stand.

use crate::language::Term;
use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::weight_last::Row;
use crate::language::notations::reading::{
    Draft, DraftRule, ImportError, Source, StartCustom, WeightCustom,
};

const DIVIDER: &str = "===== LEXICON =====";
const SHAPE: &str = "a rule in BUBS's format, like `S -> NP VP -0.693`";

pub(super) const READER: Reader = Reader {
    name: "bubs",
    aliases: &[],
    title: "BUBS's format",
    summary: "S -> NP VP -0.693, with words below ===== LEXICON =====",
    method: Method::Foreign {
        evidence: Evidence::Declaration,
        recognize,
        read,
    },
};

fn row(text: &str) -> Option<Row<'_>> {
    Row::of(text).filter(|row| row.has_arrow)
}

/// A person may write the same heading, but not above rules of just this shape.
fn recognize(source: &Source<'_>) -> bool {
    let Some(divider) = source.code.iter().position(|line| line.text == DIVIDER) else {
        return false;
    };
    let is_word_rule = |text: &str| row(text).is_some_and(|row| row.rhs.len() == 1);
    let lexicon = &source.code[divider + 1..];
    let word_rules = lexicon.iter().filter(|line| is_word_rule(line.text));
    let has_bars = source.code[..divider]
        .iter()
        .any(|line| line.text.contains(" | "));
    2 * word_rules.count() > lexicon.len() && !has_bars
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft {
        start_custom: StartCustom::Always("TOP"),
        weight_custom: WeightCustom::NaturalLogarithms,
        ..Draft::default()
    };
    let mut is_lexicon = false;
    for line in source.filled_lines() {
        if line.text == DIVIDER {
            is_lexicon = true;
            draft.comment(line.number, " Lexicon");
        } else if let Some(row) = row(line.text) {
            draft.rules.push(if is_lexicon {
                DraftRule::weighted(
                    line.number,
                    row.lhs,
                    vec![Term::Word(row.rhs.join(" "))],
                    row.weight,
                )
            } else {
                row.rule_of_names(line.number)
            });
        } else if let Some(comment) = line.text.strip_prefix('#') {
            draft.comment(line.number, comment);
        } else if draft.rules.is_empty() && is_header(line.text) {
            draft.start = start_in(line.text).map(str::to_owned);
            draft.comment(line.number, &format!(" {}", line.text));
        } else {
            return Err(line.expected(SHAPE));
        }
    }
    Ok(draft)
}

/// The header is the start symbol alone, or settings like `format=Berkeley start=ROOT`.
fn is_header(text: &str) -> bool {
    !text.contains(' ') || text.split_whitespace().all(|setting| setting.contains('='))
}

fn start_in(header: &str) -> Option<&str> {
    if !header.contains('=') {
        return Some(header);
    }
    header
        .split_whitespace()
        .find_map(|setting| setting.strip_prefix("start="))
}
