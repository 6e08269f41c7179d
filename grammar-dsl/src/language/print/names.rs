//! Names for readers that take only letters, digits and a few signs.

use rustc_hash::FxHashSet;

use crate::language::syntax::spelling::{EPSILON, continues_nltk_name, is_nltk_name};
use crate::math::Grammar;
use crate::math::grammar::unused_name;

impl Grammar {
    /// The same ids, with each name that NLTK cannot read spelled out: `PRP$` becomes `PRP_DOLLAR`.
    #[must_use]
    pub fn with_nltk_names(&self) -> Self {
        let is_legal = |name: &str| is_nltk_name(name) && name != EPSILON;
        let mut given: FxHashSet<String> = FxHashSet::default();
        self.renamed(|id| {
            let name = self.name(id);
            if is_legal(name) {
                return name.to_owned();
            }
            let taken = |name: &str| self.find_nonterminal(name).is_some() || given.contains(name);
            let name = unused_name(&spelled_out(name), given.len(), taken);
            given.insert(name.clone());
            name
        })
    }
}

pub(crate) fn spelled_out(name: &str) -> String {
    let mut parts: Vec<String> = Vec::new();
    for piece in name.split_inclusive(|character| !continues_nltk_name(character)) {
        let kept = piece.trim_end_matches(|character| !continues_nltk_name(character));
        parts.push(kept.to_owned());
        parts.extend(piece[kept.len()..].chars().map(character_name));
    }
    parts.retain(|part| !part.is_empty());
    let spelled = parts.join("_");
    if is_nltk_name(&spelled) && spelled != EPSILON {
        spelled
    } else {
        format!("_{spelled}")
    }
}

pub(crate) fn character_name(character: char) -> String {
    let name = match character {
        '$' => "DOLLAR",
        ',' => "COMMA",
        '.' => "DOT",
        ':' => "COLON",
        ';' => "SEMICOLON",
        '!' => "BANG",
        '?' => "QUERY",
        '#' => "HASH",
        '*' => "STAR",
        '+' => "PLUS",
        '=' => "EQUALS",
        '&' => "AND",
        '|' => "BAR",
        '@' => "AT",
        '%' => "PERCENT",
        '\'' | '"' => "QUOTE",
        '`' => "TICK",
        '(' | '[' | '{' => "OPEN",
        ')' | ']' | '}' => "CLOSE",
        ' ' => "",
        other => return format!("U{:04X}", u32::from(other)),
    };
    name.to_owned()
}
