//! Spells words and characters so that NLTK takes them as parts of a name.

use grammar_dsl::syntax::spelling::is_nltk_name;
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

/// A name has only the first so many letters of a word, or the names of its first so many marks.
const LETTERS_OF_A_WORD: usize = 12;
const MARKS_OF_A_WORD: usize = 2;
/// A class of fewer characters than this is better known by its members than by their category.
const SMALLEST_CATEGORY: usize = 7;

/// A word's letters and digits or, if it has none, the names of its marks. It is never empty.
pub(super) fn spelled(word: &str) -> String {
    let letters: String = word
        .chars()
        .filter(|&character| is_spellable(character))
        .take(LETTERS_OF_A_WORD)
        .collect();
    if !letters.is_empty() {
        return letters;
    }
    let mut marks: Vec<&str> = word.chars().map(mark_name).collect();
    marks.dedup();
    marks.truncate(MARKS_OF_A_WORD);
    if marks.is_empty() {
        "empty".to_owned()
    } else {
        marks.join("-")
    }
}

/// Whether it is a letter or digit that NLTK allows. It refuses combining marks, such as Devanagari's vowel signs.
pub(super) fn is_spellable(character: char) -> bool {
    character.is_alphanumeric() && is_nltk_name(character.encode_utf8(&mut [0; 4]))
}

/// The two of a pair of brackets have one name, because they stand for one construction.
fn mark_name(character: char) -> &'static str {
    match character {
        '(' | ')' => "paren",
        '[' | ']' => "bracket",
        '{' | '}' => "brace",
        '<' => "less",
        '>' => "greater",
        '\'' | '"' => "quote",
        '`' => "tick",
        ',' => "comma",
        '.' => "dot",
        ':' => "colon",
        ';' => "semicolon",
        '!' => "bang",
        '?' => "query",
        '#' => "hash",
        '*' => "star",
        '+' => "plus",
        '=' => "equals",
        '&' => "amp",
        '|' => "bar",
        '@' => "at",
        '%' => "percent",
        '/' => "slash",
        '\\' => "backslash",
        '^' => "caret",
        '~' => "tilde",
        '_' => "underscore",
        '␣' => "space",
        other => category_name(other),
    }
}

fn category_name(character: char) -> &'static str {
    let category = character.general_category();
    match (category, character.general_category_group()) {
        (GeneralCategory::DashPunctuation, _) => "dash",
        (GeneralCategory::OpenPunctuation | GeneralCategory::ClosePunctuation, _) => "bracket",
        (GeneralCategory::InitialPunctuation | GeneralCategory::FinalPunctuation, _) => "quote",
        (GeneralCategory::CurrencySymbol, _) => "currency",
        (GeneralCategory::MathSymbol, _) => "math",
        (_, GeneralCategoryGroup::Punctuation) => "punct",
        (_, GeneralCategoryGroup::Mark) => "mark",
        (_, GeneralCategoryGroup::Number) => "number",
        (_, GeneralCategoryGroup::Separator) => "space",
        (_, GeneralCategoryGroup::Other) => "control",
        _ => "symbol",
    }
}

/// What a large class of characters has in common.
pub(super) fn category_of(characters: &[char]) -> Option<&'static str> {
    let all = |test: fn(char) -> bool| characters.iter().all(|&character| test(character));
    // In a script without case, a character may be a word, and tells more than its category does.
    let is_uncased = |character: char| character.general_category() == GeneralCategory::OtherLetter;
    if characters.len() < SMALLEST_CATEGORY || characters.iter().copied().any(is_uncased) {
        None
    } else if all(char::is_numeric) {
        Some("digit")
    } else if all(char::is_uppercase) {
        Some("upper")
    } else if all(char::is_alphabetic) {
        Some("letter")
    } else if all(char::is_alphanumeric) {
        Some("alnum")
    } else if all(|character| !character.is_alphanumeric()) {
        Some("punct")
    } else {
        Some("char")
    }
}

pub(super) fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    let Some(first) = characters.next() else {
        return String::new();
    };
    let capitalized: String = first.to_uppercase().chain(characters).collect();
    // A few capitals are a letter and a combining mark.
    if is_nltk_name(&capitalized) {
        capitalized
    } else {
        text.to_owned()
    }
}
