//! Writes a draft as `.pcfg` text, with each rule and comment in the order of the source.

use super::draft::{Draft, DraftRule, Remark};
use super::weights::Weights;
use crate::language::Term;
use crate::language::syntax::spelling::{format_weight, quote_name, quote_word};

pub(crate) fn write(draft: &Draft, start: &str, weights: &Weights) -> String {
    let is_current = |remark: &&Remark| weights.pragma.is_none() || !remark.is_weights_pragma();
    let mut remarks: Vec<&Remark> = draft.remarks.iter().filter(is_current).collect();
    remarks.sort_by_key(|remark| remark.line);
    let mut remarks = remarks.into_iter().peekable();

    let mut text = String::new();
    let first_line = draft
        .rules
        .iter()
        .map(|rule| rule.line)
        .min()
        .unwrap_or_default();
    while let Some(remark) = remarks.next_if(|remark| remark.line < first_line) {
        text.extend([&remark.text, "\n"]);
    }
    if let Some(pragma) = weights.pragma {
        text += &format!("#@weights {pragma}\n");
    }
    text += &format!("%start {}\n\n", quote_name(start));

    let mut values = weights.values.iter();
    let share_a_line =
        |rule: &DraftRule, next: &DraftRule| rule.line == next.line && rule.lhs == next.lhs;
    for alternatives in draft.rules.chunk_by(share_a_line) {
        let first = &alternatives[0];
        while let Some(remark) = remarks.next_if(|remark| remark.line < first.line) {
            text.extend([&remark.text, "\n"]);
        }
        text += &quote_name(&first.lhs);
        for (index, (rule, &weight)) in alternatives.iter().zip(&mut values).enumerate() {
            text += if index == 0 { " ->" } else { " |" };
            write_alternative(&mut text, &rule.rhs, weight);
        }
        if let Some(remark) = remarks.next_if(|remark| remark.line == first.line) {
            text.extend(["  ", &remark.text]);
        }
        text.push('\n');
    }
    for remark in remarks {
        text.extend([&remark.text, "\n"]);
    }
    text
}

fn write_alternative(text: &mut String, rhs: &[Term], weight: Option<f64>) {
    for term in rhs {
        text.push(' ');
        match term {
            Term::Name(name) => text.push_str(&quote_name(name)),
            Term::Word(word) => text.push_str(&quote_word(word)),
        }
    }
    if rhs.is_empty() {
        text.push_str(" ''");
    }
    if let Some(weight) = weight {
        let number = format_weight(weight);
        let shown = match number.strip_suffix(".0") {
            Some(count) if weight > 1.0 => count,
            _ => &number,
        };
        text.extend([" [", shown, "]"]);
    }
}
