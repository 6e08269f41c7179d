//! How one file writes its symbols, and the cutting of a right-hand side into them.

use rustc_hash::FxHashSet;

use super::scan::{angled_end, quoted_end, unquoted};
use super::symbols::Alternative;
use crate::language::syntax::spelling::composed;

/// These are the empty string only where they are a whole alternative.
const EMPTY_WORDS: [&str; 10] = [
    "epsilon",
    "eps",
    "lambda",
    "\\epsilon",
    "\\varepsilon",
    "<epsilon>",
    "<eps>",
    "<empty>",
    "%empty",
    "∅",
];

#[derive(Clone, Debug)]
pub(super) enum Piece<'a> {
    Bare(&'a str),
    Quoted(String),
    /// One that is attached to the symbol before it.
    Comma,
}

/// What the whole file shows about its way of writing symbols.
pub(super) struct Conventions {
    /// Left sides as written, with any angle brackets.
    pub(super) names: FxHashSet<String>,
    /// As in BNF, so `<a><b>` is two names, and `<c>` is one even without rules.
    pub(super) has_angled_names: bool,
    /// As in `'S' -> 'NP' 'VP'`.
    pub(super) has_quoted_names: bool,
    pub(super) has_lowercase_names: bool,
    /// Most words are quoted, so a bare symbol without rules is more likely a name.
    pub(super) has_quoted_words: bool,
}

pub(super) fn without_angles(name: &str) -> &str {
    name.strip_prefix('<')
        .and_then(|inside| inside.strip_suffix('>'))
        .filter(|inside| !inside.is_empty())
        .unwrap_or(name)
}

impl Conventions {
    pub(super) fn of(alternatives: &[Alternative<'_>]) -> Self {
        let all = |test: fn(&str) -> bool| alternatives.iter().all(|found| test(found.lhs));
        let has_quoted_names = all(|lhs| unquoted(lhs).is_some_and(|name| !name.is_empty()));
        let name = |found: &Alternative<'_>| {
            composed(
                unquoted(found.lhs)
                    .filter(|_| has_quoted_names)
                    .unwrap_or_else(|| found.lhs.to_owned()),
            )
            .into_owned()
        };
        let names: FxHashSet<String> = alternatives.iter().map(name).collect();
        Self {
            has_angled_names: 2 * names
                .iter()
                .filter(|name| angled_end(name).is_some())
                .count()
                > names.len(),
            has_lowercase_names: names
                .iter()
                .any(|name| name.starts_with(char::is_lowercase)),
            has_quoted_names,
            has_quoted_words: false,
            names,
        }
    }

    pub(super) fn count_quotes(&mut self, bodies: &[Vec<Piece<'_>>]) {
        let vote = |piece: &Piece<'_>| match piece {
            Piece::Quoted(_) => 1,
            Piece::Bare(text)
                if !self.is_name(text)
                    && !text.starts_with(char::is_uppercase)
                    && text.contains(char::is_alphanumeric) =>
            {
                -1
            }
            _ => 0,
        };
        self.has_quoted_words = bodies.iter().flatten().map(vote).sum::<i64>() > 0;
    }

    pub(super) fn is_name(&self, text: &str) -> bool {
        self.names.contains(composed(text).as_ref())
    }

    /// The name in the result: `<a>` is `a`, unless the file has both.
    pub(super) fn name(&self, text: &str) -> String {
        let inside = without_angles(text);
        if self.is_name(inside) && self.is_name(text) {
            text
        } else {
            inside
        }
        .to_owned()
    }

    pub(super) fn pieces<'a>(&self, body: &'a str) -> Vec<Piece<'a>> {
        let (mut pieces, mut rest, mut chunk_left) = (Vec::new(), body.trim(), 0);
        while !rest.is_empty() {
            if chunk_left == 0 {
                chunk_left = rest.find(char::is_whitespace).unwrap_or(rest.len());
            }
            let chunk = &rest[..chunk_left];
            let is_attached = body[..body.trim_end().len() - rest.len()]
                .ends_with(|last: char| !last.is_whitespace());
            let angled = |at: usize| angled_end(&rest[at..]).filter(|_| self.has_angled_names);
            let (piece, length) = if !is_attached && self.is_name(chunk) {
                (Piece::Bare(chunk), chunk.len())
            } else if let Some(end) = quoted_end(rest).filter(|_| chunk != "``") {
                (
                    Piece::Quoted(unquoted(&rest[..end]).unwrap_or_default()),
                    end,
                )
            } else if let Some(end) = angled(0) {
                // The sign in `<a>*` belongs to the name, but the one in `<a>*<b>` is a word.
                let end = if matches!(chunk.get(end..), Some("*" | "+" | "?")) {
                    end + 1
                } else {
                    end
                };
                (Piece::Bare(&rest[..end]), end)
            } else if is_attached
                && chunk.starts_with(',')
                && rest.len() > 1
                && !self.has_angled_names
            {
                (Piece::Comma, 1)
            } else {
                let ends_symbol = |&(at, character): &(usize, char)| match character {
                    '<' => angled(at).is_some(),
                    ',' => {
                        !self.has_angled_names
                            && at + 1 < rest.len()
                            && (at + 1 == chunk.len() || (at < 200 && self.is_name(&chunk[..at])))
                    }
                    _ => false,
                };
                let end = chunk
                    .char_indices()
                    .skip(1)
                    .find(ends_symbol)
                    .map_or(chunk.len(), |(at, _)| at);
                (Piece::Bare(&rest[..end]), end)
            };
            pieces.push(piece);
            chunk_left = chunk_left.saturating_sub(length);
            rest = rest[length..].trim_start();
        }
        pieces
    }

    /// The first body that shows the file to be like `S -> aSb | ε`, where every letter is a symbol.
    pub(super) fn letter_by_letter(&self, bodies: &[Vec<Piece<'_>>]) -> Option<usize> {
        let is_letter = |name: &String| {
            name.trim_end_matches('\'').chars().count() == 1 && name.starts_with(char::is_uppercase)
        };
        if !self.names.iter().all(is_letter) || bodies.iter().any(|pieces| pieces.len() > 1) {
            return None;
        }
        let holds_name = |text: &str| {
            text.char_indices()
                .any(|(at, letter)| self.is_name(&text[at..at + letter.len_utf8()]))
        };
        bodies
            .iter()
            .position(|pieces| matches!(pieces[..], [Piece::Bare(text)] if !self.is_name(text) && holds_name(text)))
    }

    pub(super) fn letters<'a>(&self, piece: &Piece<'a>) -> Vec<Piece<'a>> {
        let mut rest = match *piece {
            Piece::Bare(text) if !is_empty_word(text) => text,
            _ => return vec![piece.clone()],
        };
        let mut letters = Vec::new();
        while let Some(letter) = rest.chars().next() {
            let primed = rest
                .get(..letter.len_utf8() + 1)
                .filter(|primed| self.is_name(primed));
            let symbol = primed
                .or(rest.starts_with("id").then(|| &rest[..2]))
                .unwrap_or(&rest[..letter.len_utf8()]);
            letters.push(Piece::Bare(symbol));
            rest = &rest[symbol.len()..];
        }
        letters
    }
}

pub(super) fn is_empty_word(text: &str) -> bool {
    EMPTY_WORDS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
}
