//! The kinds of line in a CoNLL file.

use crate::corpus::prepare::{is_space, split};

/// What stands in a column that has no value.
pub(super) const BLANK: &str = "_";
pub(super) const UNIVERSAL_COLUMNS: usize = 10;

/// An editor may have turned the tabs into spaces.
pub(super) fn cells(line: &str) -> Vec<&str> {
    let line = line.trim_matches(is_space);
    if line.contains('\t') {
        line.split('\t')
            .map(|cell| cell.trim_matches(is_space))
            .collect()
    } else {
        split(line).collect()
    }
}

/// `#` may be a word too. `width` is that of the rows, if they begin with their word.
pub(super) fn is_comment(line: &str, width: Option<usize>) -> bool {
    let line = line.trim_matches(is_space);
    if !line.starts_with('#') {
        return false;
    }
    let cells = cells(line);
    let is_remark = |cell: &&str| *cell == "=" || cell.ends_with(':') && cell.len() > 1;
    let is_in_words = !line.contains('\t')
        && (cells.iter().any(is_remark)
            || cells
                .get(1)
                .is_some_and(|cell| cell.starts_with(char::is_lowercase)));
    width != Some(cells.len()) || is_in_words
}

/// The start of a document in CoNLL 2003, or a tag such as `<s>` in the vertical format of corpus managers.
pub(super) fn is_boundary(line: &str) -> bool {
    let line = line.trim_matches(is_space);
    let name = line
        .strip_prefix('<')
        .map(|rest| rest.trim_start_matches(['/', '?']));
    let is_tag =
        name.is_some_and(|name| name.starts_with(char::is_alphabetic) && name.ends_with('>'));
    line.starts_with("-DOCSTART-")
        || (is_tag && !line.contains('\t') && !matches!(line, "<unk>" | "<g/>"))
}

/// `3` is a word, `3-4` a contraction of words that follow, and `3.1` an empty node.
pub(super) fn is_id(text: &str) -> bool {
    text.splitn(2, ['-', '.'])
        .all(|number| number.parse::<u32>().is_ok())
}

/// A numbered line of text has an id too. So a row needs two of these: tabs, all ten columns, and a blank cell.
pub(in crate::corpus::formats) fn is_universal_row(line: &str) -> bool {
    const FEWEST_COLUMNS: usize = 5;
    let cells = cells(line);
    if cells.len() < FEWEST_COLUMNS || !is_id(cells[0]) {
        return false;
    }
    let is_complete = cells.len() == UNIVERSAL_COLUMNS;
    let has_blanks = cells.contains(&BLANK);
    if line.contains('\t') {
        is_complete || has_blanks
    } else {
        is_complete && has_blanks
    }
}
