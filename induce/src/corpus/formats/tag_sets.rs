//! Tells tags from words.

use rustc_hash::FxHashSet;

use super::holds_for;

/// The commonest tags of the Penn, Brown, Universal, German, Spanish and Dutch sets. None is a common word.
const KNOWN_TAGS: [&str; 58] = [
    "NN", "NNS", "NNP", "NNPS", "VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "JJ", "RB", "DT", "CC",
    "CD", "PRP", "PRP$", "MD", "WDT", "NP", "NOUN", "PROPN", "VERB", "AUX", "ADJ", "ADV", "DET",
    "ADP", "PRON", "NUM", "CCONJ", "SCONJ", "CONJ", "PREP", "PUNCT", "PUNC", "ART", "APPR", "NE",
    "ADJA", "PPER", "VVFIN", "VAFIN", "KON", "$.", "$,", "NC", "AQ", "SP", "VMI", "Fp", "Fc", "VV",
    "NR", "PU", "AD", "N", "V",
];

fn is_known_tag(cell: &str) -> bool {
    // In lower case, the short ones are too much like words and symbols.
    let is_same = |tag: &&str| *tag == cell || (tag.len() > 2 && tag.eq_ignore_ascii_case(cell));
    KNOWN_TAGS.iter().any(is_same) || matches!(cell, "nn" | "dt" | "vb" | "jj")
}

/// The likes of `B-NP` and `I-PER`, which mark the words of a chunk or a name.
fn is_chunk_tag(cell: &str) -> bool {
    matches!(
        cell.as_bytes(),
        [
            b'B' | b'I' | b'E' | b'S' | b'L' | b'U' | b'M',
            b'-' | b'_',
            _,
            ..
        ]
    )
}

pub(super) fn marks_chunks(cells: &[&str]) -> bool {
    holds_for(90, cells, |cell| *cell == "O" || is_chunk_tag(cell))
        && cells.iter().any(|cell| is_chunk_tag(cell))
}

/// Whether a column holds parts of speech of a known set, or marks chunks.
pub(super) fn is_known(cells: &[&str]) -> bool {
    if marks_chunks(cells) {
        return true;
    }
    let known: FxHashSet<&str> = cells
        .iter()
        .copied()
        .filter(|cell| is_known_tag(cell))
        .collect();
    known.len() >= 2 && holds_for(40, cells, |cell| known.contains(cell))
}

/// Whether a column could hold the tags of any set: most cells begin with a capital, and few are numbers.
pub(super) fn is_possible(cells: &[&str]) -> bool {
    let is_in_capitals = |cell: &&str| {
        cell.starts_with(char::is_uppercase) && !cell.chars().skip(3).any(char::is_lowercase)
    };
    is_known(cells) || holds_for(60, cells, is_in_capitals)
}
