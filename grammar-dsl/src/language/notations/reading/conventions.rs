//! How one file writes its symbols, and the cutting of a right-hand side into them.

use rustc_hash::FxHashSet;

use super::empty_words::is_empty_word;
use super::scan::{angled_end, quoted_end, unquoted};
use crate::language::syntax::spelling::composed;

/// A name before a comma is no longer, which keeps a chunk full of commas linear.
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug)]
pub(crate) enum Piece<'a> {
    Bare(&'a str),
    /// With its quotes.
    Quoted(&'a str),
    /// One that is attached to the symbol before it.
    Comma,
}

/// What the whole file shows about its way of writing symbols.
pub(crate) struct Conventions {
    /// Left sides as written, with any angle brackets.
    pub(crate) names: FxHashSet<String>,
    /// As in BNF, so `<a><b>` is two names, and `<c>` is one even without rules.
    pub(crate) has_angled_names: bool,
    /// As in `'S' -> 'NP' 'VP'`.
    pub(crate) has_quoted_names: bool,
    pub(crate) has_lowercase_names: bool,
    /// Most words are quoted, so a bare symbol without rules is more likely a name.
    pub(crate) has_quoted_words: bool,
    /// Most words are bare, so a quote that is only a part of a symbol belongs to it: `''_0`.
    has_bare_words: bool,
    /// The file has two backticks for a word, so two apostrophes are one too.
    has_penn_quotes: bool,
}

pub(crate) fn without_angles(name: &str) -> &str {
    name.strip_prefix('<')
        .and_then(|inside| inside.strip_suffix('>'))
        .filter(|inside| !inside.is_empty())
        .unwrap_or(name)
}

impl Conventions {
    pub(crate) fn of(left_sides: &[&str], tags: &FxHashSet<String>) -> Self {
        let is_quoted = |lhs: &&str| unquoted(lhs).is_some_and(|name| !name.is_empty());
        let has_quoted_names = left_sides.iter().all(is_quoted);
        let mut names: FxHashSet<String> = FxHashSet::default();
        for &lhs in left_sides {
            let name = match unquoted(lhs) {
                Some(name) if has_quoted_names => composed(name),
                _ => composed(lhs),
            };
            names.insert(name.into_owned());
        }
        let angled = names.iter().filter(|name| angled_end(name).is_some());
        let has_angled_names = 2 * angled.count() > names.len();
        names.extend(tags.iter().cloned());
        Self {
            has_angled_names,
            has_bare_words: false,
            has_penn_quotes: false,
            has_lowercase_names: names
                .iter()
                .any(|name| name.starts_with(char::is_lowercase)),
            has_quoted_names,
            has_quoted_words: false,
            names,
        }
    }

    pub(crate) fn count_quotes(&mut self, bodies: &[Vec<Piece<'_>>]) {
        let is_bare_word = |text: &str| {
            !self.is_name(text)
                && !text.starts_with(char::is_uppercase)
                && text.contains(char::is_alphanumeric)
        };
        let vote = |piece: &Piece<'_>| match piece {
            Piece::Quoted(_) => 1,
            Piece::Bare(text) if is_bare_word(text) => -1,
            _ => 0,
        };
        let lead: i64 = bodies.iter().flatten().map(vote).sum();
        self.has_quoted_words = lead > 0;
        self.has_bare_words = lead <= 0 && !self.has_angled_names;
        self.has_penn_quotes = bodies
            .iter()
            .flatten()
            .any(|piece| matches!(piece, Piece::Bare("``")));
    }

    /// Where the quoted word at the start of `rest` ends. `chunk` is `rest` up to white space.
    fn quoted_end(&self, rest: &str, chunk: &str) -> Option<usize> {
        // Tags of the Penn Treebank, perhaps with a substate.
        let tag = chunk.split_once('_').map_or(chunk, |(tag, _)| tag);
        if tag == "``" || (tag == "''" && (self.has_penn_quotes || tag != chunk)) {
            return None;
        }
        let end = quoted_end(rest)?;
        let is_part = rest[end..].starts_with(['_', '^', '-', '@', '|']);
        (!(self.has_bare_words && is_part)).then_some(end)
    }

    pub(crate) fn is_name(&self, text: &str) -> bool {
        self.names.contains(composed(text).as_ref())
    }

    /// The name in the result: `<a>` is `a`, unless the file has both.
    pub(crate) fn name(&self, text: &str) -> String {
        let inside = without_angles(text);
        let has_both = self.is_name(inside) && self.is_name(text);
        let name = if has_both { text } else { inside };
        name.to_owned()
    }

    pub(crate) fn pieces<'a>(&self, body: &'a str) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        let mut rest = body.trim();
        // The bytes from `rest` to the next white space. Keeping it makes a long chunk linear.
        let mut chunk_length = 0;
        let mut is_attached = false;
        while !rest.is_empty() {
            if chunk_length == 0 {
                chunk_length = rest.find(char::is_whitespace).unwrap_or(rest.len());
            }
            let (piece, length) = self.first_piece(rest, &rest[..chunk_length], is_attached);
            pieces.push(piece);
            chunk_length = chunk_length.saturating_sub(length);
            is_attached = !rest[length..].starts_with(char::is_whitespace);
            rest = rest[length..].trim_start();
        }
        pieces
    }

    /// The piece at the start of `rest`, and its length. `chunk` is `rest` up to white space.
    fn first_piece<'a>(
        &self,
        rest: &'a str,
        chunk: &'a str,
        is_attached: bool,
    ) -> (Piece<'a>, usize) {
        let bare = |length: usize| (Piece::Bare(&rest[..length]), length);
        if !is_attached && self.is_name(chunk) {
            return bare(chunk.len());
        }
        if let Some(end) = self.quoted_end(rest, chunk) {
            return (Piece::Quoted(&rest[..end]), end);
        }
        if let Some(end) = angled_end(rest).filter(|_| self.has_angled_names) {
            // The sign in `<a>*` belongs to the name, but the one in `<a>*<b>` is a word.
            let has_sign = matches!(chunk.get(end..), Some("*" | "+" | "?"));
            return bare(end + usize::from(has_sign));
        }
        if is_attached && chunk.starts_with(',') && rest.len() > 1 && !self.has_angled_names {
            return (Piece::Comma, 1);
        }
        let ends_symbol = |&(at, character): &(usize, char)| match character {
            '<' if self.has_angled_names => angled_end(&rest[at..]).is_some(),
            ',' if !self.has_angled_names && at + 1 < rest.len() => {
                at + 1 == chunk.len() || (at < LONGEST_NAME && self.is_name(&chunk[..at]))
            }
            _ => false,
        };
        let end = chunk.char_indices().skip(1).find(ends_symbol);
        bare(end.map_or(chunk.len(), |(at, _)| at))
    }

    /// The first body that shows the file to be like `S -> aSb | ε`, where each letter is a symbol.
    pub(crate) fn letter_by_letter(&self, bodies: &[Vec<Piece<'_>>]) -> Option<usize> {
        let is_letter = |name: &String| {
            name.trim_end_matches('\'').chars().count() == 1 && name.starts_with(char::is_uppercase)
        };
        if !self.names.iter().all(is_letter) || bodies.iter().any(|pieces| pieces.len() > 1) {
            return None;
        }
        let holds_name = |text: &str| text.matches(|_| true).any(|letter| self.is_name(letter));
        bodies.iter().position(|pieces| match pieces[..] {
            [Piece::Bare(text)] => !self.is_name(text) && holds_name(text),
            _ => false,
        })
    }

    pub(crate) fn letters<'a>(&self, piece: &Piece<'a>) -> Vec<Piece<'a>> {
        let mut rest = match *piece {
            Piece::Bare(text) if !is_empty_word(text) => text,
            _ => return vec![piece.clone()],
        };
        let mut letters = Vec::new();
        while let Some(letter) = rest.chars().next() {
            let length = match rest.get(..letter.len_utf8() + 1) {
                // A primed name, or the `id` of every textbook's grammar of expressions.
                Some(pair) if self.is_name(pair) || pair == "id" => pair.len(),
                _ => letter.len_utf8(),
            };
            letters.push(Piece::Bare(&rest[..length]));
            rest = &rest[length..];
        }
        letters
    }
}
