//! Puts a grammar's own text into Markdown so that it stays text, and takes the marks off again.

pub(super) const SECTION_BREAK: &str = "\n\n---\n\n";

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

/// The text of Markdown whose only marks are bold type and those of this module.
pub(super) fn plain_text(markdown: &str) -> String {
    // The items of a list are indented instead, since a dash before a number looks like its sign.
    let unmarked = |prose: &str| {
        prose
            .replace(SECTION_BREAK, "\n\n")
            .replace("\n- ", "\n  ")
            .replace("**", "")
    };
    let mut text = String::new();
    let mut rest = markdown;
    while let Some(start) = rest.find('`') {
        let inside = rest[start..].trim_start_matches('`');
        let fence = &rest[start..rest.len() - inside.len()];
        let Some((mut span, after)) = inside.split_once(fence) else {
            break;
        };
        if fence.len() > 1 {
            span = span.strip_prefix(' ').unwrap_or(span);
            span = span.strip_suffix(' ').unwrap_or(span);
        }
        text.push_str(&unmarked(&rest[..start]));
        text.push_str(span);
        rest = after;
    }
    text + &unmarked(rest)
}
