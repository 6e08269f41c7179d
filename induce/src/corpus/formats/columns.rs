//! What tables, JSON Lines and counted lines share: the choice of a column, and counts.

use crate::message::{Hint, Message};

/// An error lists so many columns, and so many characters of each name.
const COLUMNS_SHOWN: usize = 20;
const CHARACTERS_SHOWN: usize = 30;

/// What a column of sentences is usually called.
pub(super) fn is_sentence_column(name: &str) -> bool {
    let usual = [
        "sentence",
        "sentences",
        "text",
        "tokens",
        "words",
        "utterance",
    ];
    usual
        .iter()
        .any(|usual| name.trim().eq_ignore_ascii_case(usual))
}

/// Where no column is named: the only column, or the only one with a usual name. Otherwise the complaint.
pub(super) fn default_column(names: &[&str]) -> Result<usize, Message> {
    let usual: Vec<usize> = (0..names.len())
        .filter(|&index| is_sentence_column(names[index]))
        .collect();
    match (names, usual.as_slice()) {
        ([_], _) => Ok(0),
        (_, &[index]) => Ok(index),
        _ => {
            let advice = Message::from("name the column that holds the sentences with ");
            Err(advice + Hint::OptionName("column") + "; " + list_of_columns(names))
        }
    }
}

pub(super) fn list_of_columns(names: &[&str]) -> String {
    let shown: Vec<String> = names
        .iter()
        .take(COLUMNS_SHOWN)
        .map(|name| {
            format!(
                "`{}`",
                name.chars().take(CHARACTERS_SHOWN).collect::<String>()
            )
        })
        .collect();
    format!("there are {}", shown.join(", "))
}

/// A whole number, also as a spreadsheet may write it: `12.0`, `1,234` or `1 234`.
pub(super) fn parse_count(text: &str) -> Result<u64, String> {
    let number = text.trim();
    let whole = [".0", ".00", ",0", ",00"]
        .iter()
        .find_map(|zeros| number.strip_suffix(zeros))
        .unwrap_or(number);
    let groups: Vec<&str> = whole.split([',', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_in_thousands = groups[1..].iter().all(|group| group.len() == 3);
    match groups.concat().parse() {
        Ok(count) if is_in_thousands => Ok(count),
        _ => Err(format!("the count `{number}` is not a whole number")),
    }
}
