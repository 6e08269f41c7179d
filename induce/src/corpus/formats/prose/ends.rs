//! Where sentences end: at Unicode's sentence boundaries (UAX #29), but not after an abbreviation.

use unicode_segmentation::UnicodeSegmentation;

/// The library looks ahead from each full stop, so it gets the text in windows, which keeps its time linear.
const WINDOW_BYTES: usize = 1024;
/// Words whose full stop is nearly never a sentence's, mostly titles.
const ABBREVIATIONS: [&str; 48] = [
    "mr", "mrs", "ms", "messrs", "dr", "prof", "rev", "hon", "st", "mt", "gen", "gov", "sen",
    "rep", "col", "capt", "lt", "sgt", "sr", "sra", "srta", "mme", "mlle", "hr", "fr", "dott",
    "vs", "cf", "viz", "fig", "figs", "eq", "vol", "pp", "ch", "approx", "ca", "bzw", "vgl", "nr",
    "jan", "feb", "aug", "sept", "oct", "nov", "dec", "al",
];
const FINAL_MARKS: [char; 9] = ['.', '!', '?', '…', '。', '！', '？', '।', '؟'];
const CLOSERS: [char; 9] = ['"', '\'', '”', '’', '»', ')', ']', '」', '』'];

pub(super) fn has_final_mark(line: &str) -> bool {
    line.trim_end()
        .trim_end_matches(CLOSERS)
        .ends_with(FINAL_MARKS)
}

/// The ends before the last that stand between words, with a capital after them if the script has any.
pub(super) fn count_inside(line: &str) -> usize {
    if !line.contains(FINAL_MARKS) {
        return 0;
    }
    let is_between_words = |&end: &usize| {
        let before = line[..end]
            .trim_end()
            .trim_end_matches(CLOSERS)
            .trim_end_matches(FINAL_MARKS);
        let mut after = line[end..].trim_start_matches(['"', '“', '«']).chars();
        let begins_word = after
            .next()
            .is_some_and(|first| first.is_alphabetic() && !first.is_lowercase());
        before.trim_end().ends_with(char::is_alphanumeric) && begins_word
    };
    boundaries(line, line)
        .into_iter()
        .filter(is_between_words)
        .count()
}

/// One past each sentence, with the space after it.
pub(super) fn of(text: &str) -> Vec<usize> {
    if text.contains(char::is_uppercase) {
        return boundaries(text, text);
    }
    // No sentence ends before a small letter, so where all are small, capitals of the same length stand in for them.
    let mut in_capitals = String::new();
    for character in text.chars() {
        if character.is_lowercase() {
            in_capitals.extend(std::iter::repeat_n('A', character.len_utf8()));
        } else {
            in_capitals.push(character);
        }
    }
    boundaries(text, &in_capitals)
}

/// `judged` is what the library sees of `text`.
fn boundaries(text: &str, judged: &str) -> Vec<usize> {
    let mut ends: Vec<usize> = Vec::new();
    // Each window decides on its middle half, and has the rest for context.
    for middle in (0..text.len()).step_by(WINDOW_BYTES / 2) {
        let start = judged.floor_char_boundary(middle.saturating_sub(WINDOW_BYTES / 4));
        let end = judged.floor_char_boundary(middle + 3 * WINDOW_BYTES / 4);
        for (offset, _) in judged[start..end].split_sentence_bound_indices().skip(1) {
            let at = start + offset;
            let is_in_middle = (middle..middle + WINDOW_BYTES / 2).contains(&at);
            if is_in_middle && text.is_char_boundary(at) && ends_sentence(&text[..at], &text[at..])
            {
                ends.push(at);
            }
        }
    }
    if !text.is_empty() {
        ends.push(text.len());
    }
    ends
}

fn ends_sentence(before: &str, after: &str) -> bool {
    // Without a space, the likes of `?` are part of a word or an address. Chinese and Japanese need no space.
    if !before.ends_with(char::is_whitespace) {
        return before
            .trim_end_matches(CLOSERS)
            .ends_with(['。', '！', '？']);
    }
    let before = before.trim_end();
    // As in `"Why?" she asked`.
    if before.ends_with(CLOSERS) && after.starts_with(char::is_lowercase) {
        return false;
    }
    let Some(stem) = before.strip_suffix('.') else {
        return true;
    };
    let word = stem
        .rsplit(|character: char| character.is_whitespace() || "(\"“[".contains(character))
        .next();
    !is_abbreviation(word.unwrap_or(stem), after)
}

/// `word` is without its last full stop.
fn is_abbreviation(word: &str, after: &str) -> bool {
    let is_letter = |part: &str| part.chars().count() == 1 && part.starts_with(char::is_alphabetic);
    let is_initial = is_letter(word) && word.starts_with(char::is_uppercase) && word != "I";
    let is_dotted = word.contains('.') && word.split('.').all(is_letter);
    let is_before_number = matches!(word, "No" | "no" | "p") && after.starts_with(char::is_numeric);
    is_initial
        || is_dotted
        || is_before_number
        || ABBREVIATIONS
            .iter()
            .any(|known| known.eq_ignore_ascii_case(word))
}
