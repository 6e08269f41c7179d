//! Puts a grammar's own text into Markdown so that it stays text.

/// A code span. Its fence is longer than any run of backticks inside.
pub(super) fn code(text: &str) -> String {
    const LONGEST: usize = 160;
    let mut shown: String = text
        .chars()
        .take(LONGEST)
        .map(|character| {
            if character.is_control() {
                '\u{fffd}'
            } else {
                character
            }
        })
        .collect();
    shown.extend(text.chars().nth(LONGEST).map(|_| '…'));
    let fence = "`".repeat(
        1 + shown
            .split(|character| character != '`')
            .map(str::len)
            .max()
            .unwrap_or(0),
    );
    let padding = if fence.len() > 1 { " " } else { "" };
    format!(
        "{fence}{padding}{}{padding}{fence}",
        if shown.is_empty() { "ε" } else { &shown }
    )
}

/// The first items as a list, and a count of the rest.
pub(super) fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let more = items
        .len()
        .checked_sub(SHOWN)
        .filter(|&more| more > 0)
        .map(|more| format!("and {more} more"));
    items
        .take(SHOWN)
        .chain(more)
        .map(|item| format!("- {item}"))
        .collect::<Vec<String>>()
        .join("\n")
}
