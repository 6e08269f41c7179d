//! Names within another tool's alphabet.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::language::print::names::character_name;
use crate::math::grammar::unused_name;

/// Hands out names, each only once.
pub(crate) struct Namer {
    taken: FxHashSet<String>,
}

impl Namer {
    pub(crate) fn avoiding<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            taken: reserved.into_iter().map(str::to_owned).collect(),
        }
    }

    /// `stem`, with a number if it is taken.
    pub(crate) fn give(&mut self, stem: &str) -> String {
        let name = unused_name(stem, self.taken.len(), |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }
}

/// Lower-case ASCII letters and digits, in parts joined by `_`, beginning with a letter: `PRP$` is `prp_dollar`.
pub(crate) fn identifier(name: &str) -> String {
    let mut spelled = String::new();
    for character in name
        .nfd()
        .filter(|&character| !is_combining_mark(character))
    {
        match character {
            _ if character.is_ascii_alphanumeric() => spelled.push(character),
            '_' | '-' | '/' | '^' | '<' | '>' => spelled.push('_'),
            _ => spelled += &format!("_{}_", character_name(character)),
        }
    }
    let parts: Vec<&str> = spelled.split('_').filter(|part| !part.is_empty()).collect();
    let joined = parts.join("_").to_ascii_lowercase();
    if joined.starts_with(|first: char| first.is_ascii_alphabetic()) {
        joined
    } else {
        format!("n{joined}")
    }
}
