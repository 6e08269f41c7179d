//! Cuts the lines of a treebank into brackets, labels and words.

use grammar_dsl::syntax::spelling::composed;

use crate::corpus::is_punctuation;
use crate::corpus::prepare::{is_space, split};

/// A tree may have so many ids and scores before it.
const MOST_IDS: usize = 3;
/// No tag of a bracket is longer.
const LONGEST_TAG: usize = 12;
/// A long line is cut up in batches of about so many pieces, to save memory.
const BATCH_PIECES: usize = 20_000;
/// The comments of CorpusSearch, each with its end.
const BLOCK_COMMENTS: [(&str, &str); 2] = [("/*", "*/"), ("/~*", "*~/")];

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Open,
    Close,
    Text(String),
}

/// What a piece is if it stands between trees. Within a tree, all count alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Content,
    Id,
    Comment,
}

pub(super) struct Token {
    pub(super) piece: Piece,
    pub(super) role: Role,
    pub(super) line: usize,
    /// It is first on a line that looks like the first of a tree: one with a bracket, or an id, at the margin.
    pub(super) begins_tree: bool,
}

/// The line that is being cut up.
#[derive(Default)]
struct Line {
    text: String,
    number: usize,
    /// So many bytes of `text`, and so many pieces, have been taken.
    position: usize,
    pieces_taken: usize,
    is_comment: bool,
    ids: usize,
    begins_tree: bool,
}

pub(super) struct Lexer {
    line: Line,
    /// The indentation of the first tree.
    margin: Option<usize>,
    /// There has been a `\(`, so `\)` is a bracket, and not a backslash that ends its node.
    has_escapes: bool,
    /// The words `(` in this tree that no word `)` has followed.
    open_bracket_words: usize,
    /// The line and the end of the block comment that is open.
    pub(super) block_comment: Option<(usize, &'static str)>,
}

/// Treebank files may begin with a notice, parsers write comments between trees, and some put each in an SGML tag.
pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_matches(is_space);
    let is_tag = line.starts_with('<') && line.ends_with('>');
    is_tag
        || ["#", "*x*", ";", "%", "//"]
            .iter()
            .any(|start| line.starts_with(start))
}

/// How many pieces at the start of a line are ids or scores, as in `12 (S`, `wsj_0001.2: (S` or `Tree 3` alone.
/// Before a tab, an id needs no digit.
fn count_ids(line: &str) -> usize {
    let before = line.split('(').next().unwrap_or(line);
    let words: Vec<&str> = split(before).take(MOST_IDS + 1).collect();
    let is_id = |word: &&str| {
        word.contains(|character: char| character.is_ascii_digit()) && !word.contains(')')
    };
    let is_heading = |word: &str| {
        ["tree", "sentence"]
            .iter()
            .any(|name| word.eq_ignore_ascii_case(name))
    };
    let are_ids = match words.as_slice() {
        [heading, number] if is_heading(heading) => is_id(number),
        [name] if before.ends_with('\t') => !name.contains(')'),
        all => all.len() <= MOST_IDS && all.iter().all(is_id),
    };
    if are_ids { words.len() } else { 0 }
}

/// The length of the `(s)` in `(NN friend(s))`, if `text` begins with such an ending of a leaf's word.
fn length_of_ending(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('(') else {
        return 0;
    };
    let after =
        inside.trim_start_matches(|letter: char| letter.is_lowercase() || letter.is_numeric());
    if after.len() < inside.len() && after.starts_with("))") {
        text.len() - after.len() + 1
    } else {
        0
    }
}

fn may_tag_bracket(tag: &str) -> bool {
    is_punctuation(tag)
        || matches!(
            tag,
            "$(" | "LRB" | "RRB" | "PUNCT" | "PUNC" | "PU" | "PONCT" | "Fpa" | "Fpt"
        )
}

impl Lexer {
    pub(super) fn new(sample: &[&str]) -> Self {
        Self {
            line: Line::default(),
            margin: None,
            has_escapes: sample.iter().any(|line| line.contains("\\(")),
            open_bracket_words: 0,
            block_comment: None,
        }
    }

    pub(super) fn begin_line(&mut self, line: String, number: usize) {
        if self.is_in_block_comment(&line, number) {
            self.line = Line::default();
            return;
        }
        let text = line.trim_matches(is_space);
        let is_comment = is_comment(text);
        let ids = if is_comment { 0 } else { count_ids(text) };
        let indentation = line
            .chars()
            .take_while(|character| character.is_whitespace())
            .count();
        let may_begin_tree = ids > 0 || text.starts_with('(');
        let begins_tree = may_begin_tree && indentation <= *self.margin.get_or_insert(indentation);
        if begins_tree {
            self.open_bracket_words = 0;
        }
        self.line = Line {
            position: line.len() - line.trim_start_matches(is_space).len(),
            text: line,
            number,
            pieces_taken: 0,
            is_comment,
            ids,
            begins_tree,
        };
    }

    pub(super) fn is_at_line_end(&self) -> bool {
        self.line.position == self.line.text.len()
    }

    /// The next tokens of the line, which are all of them unless it is very long.
    pub(super) fn tokens(&mut self) -> Vec<Token> {
        let mut line = std::mem::take(&mut self.line);
        let (pieces, rest) = self.pieces(&line.text[line.position..]);
        line.position = line.text.len() - rest.len();
        let mut tokens = Vec::with_capacity(pieces.len());
        for piece in pieces {
            let role = if line.is_comment {
                Role::Comment
            } else if line.pieces_taken < line.ids {
                Role::Id
            } else {
                Role::Content
            };
            tokens.push(Token {
                piece,
                role,
                line: line.number,
                begins_tree: line.begins_tree && line.pieces_taken == 0,
            });
            line.pieces_taken += 1;
        }
        self.line = line;
        tokens
    }

    fn is_in_block_comment(&mut self, line: &str, number: usize) -> bool {
        let begun = BLOCK_COMMENTS
            .iter()
            .find(|(start, _)| line.starts_with(start));
        let Some((first_line, end)) = self.block_comment.or(begun.map(|&(_, end)| (number, end)))
        else {
            return false;
        };
        self.block_comment = (!line.contains(end)).then_some((first_line, end));
        true
    }

    /// One batch, and what follows it.
    fn pieces<'a>(&mut self, mut rest: &'a str) -> (Vec<Piece>, &'a str) {
        let text = |text: &str| Piece::Text(composed(text).into_owned());
        let mut pieces = Vec::new();
        while !rest.is_empty() && pieces.len() < BATCH_PIECES {
            if let Some(after) = rest.strip_prefix(')') {
                pieces.push(Piece::Close);
                rest = after;
            } else if let Some(after) = rest.strip_prefix('(') {
                pieces.push(Piece::Open);
                rest = after;
                if let Some((tag, word, after)) = self.bracket_leaf(rest) {
                    pieces.extend([text(tag), text(word), Piece::Close]);
                    rest = after;
                } else if let Some(after) = rest.strip_prefix("$( ") {
                    // The German tag for brackets, quotes and dashes.
                    pieces.push(text("$("));
                    rest = after;
                }
            } else {
                let (mut word, mut after) = self.word(rest);
                if matches!(pieces[..], [.., Piece::Open, Piece::Text(_)]) {
                    let (ending, after_ending) = after.split_at(length_of_ending(after));
                    word.push_str(ending);
                    after = after_ending;
                }
                pieces.push(Piece::Text(composed(word).into_owned()));
                rest = after;
            }
            rest = rest.trim_start_matches(is_space);
        }
        (pieces, rest)
    }

    /// The tag and the word of a leaf in which one is a bare bracket, as in `(-LRB- ()` or `() ))`, and what follows
    /// the leaf. `text` is what follows its `(`.
    fn bracket_leaf<'a>(&mut self, text: &'a str) -> Option<(&'a str, &'a str, &'a str)> {
        let tag_length = text
            .bytes()
            .take(LONGEST_TAG)
            .position(|byte| matches!(byte, b' ' | b'\t'))?;
        let (tag, rest) = text.split_at(tag_length);
        let rest = rest.trim_start_matches(is_space);
        let is_plain_tag = !tag.is_empty() && !tag.contains(['(', ')']) && !tag.contains(is_space);
        let words: &[&str] = match tag {
            "(" => &["(", "-LRB-", "[", "{"],
            ")" => &[")", "-RRB-", "]", "}"],
            "$(" => &["(", ")"],
            _ if !is_plain_tag => return None,
            _ if may_tag_bracket(tag) => &["(", ")"],
            // A phrase over a leaf with the tag `)`.
            _ if rest.starts_with("() ))") => return None,
            // Otherwise `(Gap ))` is a node without children.
            _ if self.open_bracket_words > 0 => &["(", ")"],
            _ => &["("],
        };
        let (word, after) = words
            .iter()
            .find_map(|&word| Some((word, rest.strip_prefix(word)?.strip_prefix(')')?)))?;
        match word {
            "(" => self.open_bracket_words += 1,
            ")" => self.open_bracket_words = self.open_bracket_words.saturating_sub(1),
            _ => {}
        }
        Some((tag, word, after))
    }

    /// The label or word that `text` begins with, and what follows it.
    fn word<'a>(&mut self, text: &'a str) -> (String, &'a str) {
        let mut word = String::new();
        let mut rest = text;
        loop {
            let end = rest.find(|character| is_space(character) || matches!(character, '(' | ')'));
            let (part, after) = rest.split_at(end.unwrap_or(rest.len()));
            let is_escaped = part.ends_with('\\') && !part.ends_with("\\\\");
            self.has_escapes |= is_escaped && after.starts_with('(');
            if !(is_escaped && self.has_escapes && after.starts_with(['(', ')'])) {
                word.push_str(part);
                return (word, after);
            }
            word.push_str(&part[..part.len() - 1]);
            word.push_str(&after[..1]);
            rest = &after[1..];
        }
    }
}
