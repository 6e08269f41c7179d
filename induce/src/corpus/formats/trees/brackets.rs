//! Finds where each tree begins and ends, and where to go on after a broken one.
//!
//! Only brackets decide where a tree ends, since its lines need not be indented. But once a tree turns out never to be
//! closed, each line that begins at the margin is taken to begin a tree. So no text is read more than twice.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::lexer::{Lexer, Piece, Role, Token};
use crate::corpus::formats::{Input, check_length, quoted};
use crate::corpus::{CorpusFormat, MAX_SENTENCE_TOKENS};
use crate::files::FileError;
use crate::message::Message;

/// A tree this deep is a missing bracket, not a sentence.
const MAX_DEPTH: usize = 100_000;
/// A treebank has a handful of labels for whole sentences.
const MOST_ROOTS: usize = 1000;
const STRAY_CLOSE: &str = "this `)` closes no bracket";

pub(super) struct Brackets {
    lexer: Lexer,
    /// The tokens that have been read from the file, and not yet taken.
    ahead: VecDeque<Token>,
    /// The labels with which trees have begun.
    roots: FxHashSet<String>,
    /// Some tree had lines at the margin within it, so the margin tells nothing.
    is_unindented: bool,
    has_met_unclosed: bool,
    /// The rest of a broken tree is still to be passed over.
    is_in_broken: bool,
    /// Whether to make sure that a tree has not ended early, by a look at the lines after it.
    looks_past_line: bool,
    /// Up to this line, no `)` is ahead that closes nothing.
    checked_line: usize,
}

/// The label with which a tree begins, after any ids. It is empty if there is none.
fn root_of(tokens: &[Token]) -> &str {
    let mut pieces = tokens
        .iter()
        .skip_while(|token| token.role == Role::Id)
        .map(|token| &token.piece);
    match (pieces.next(), pieces.next()) {
        (Some(Piece::Open), Some(Piece::Text(label))) => label,
        _ => "",
    }
}

impl Brackets {
    pub(super) fn new(sample: &[&str], skips_broken: bool) -> Self {
        Self {
            lexer: Lexer::new(sample),
            ahead: VecDeque::new(),
            roots: FxHashSet::default(),
            is_unindented: false,
            has_met_unclosed: false,
            is_in_broken: false,
            looks_past_line: skips_broken,
            checked_line: 0,
        }
    }

    pub(super) fn can_resume(&self) -> bool {
        !self.is_unindented
    }

    /// The tokens of the next tree, whose brackets balance.
    pub(super) fn next_tree(&mut self, input: &mut Input) -> Result<Option<Vec<Token>>, FileError> {
        let tree = self
            .find_start(input)
            .and_then(|first| first.map(|first| self.read_tree(first, input)).transpose());
        self.is_in_broken = tree.is_err();
        tree
    }

    /// Adds the tokens of a line to those ahead. Returns false at the end of the file.
    fn read_ahead(&mut self, input: &mut Input) -> Result<bool, FileError> {
        if self.lexer.is_at_line_end() {
            let Some((line, number)) = input.filled_line()? else {
                let unclosed = "the comment that begins here is never closed";
                return match self.lexer.block_comment {
                    Some((line, _)) => Err(input.fatal(line, unclosed)),
                    None => Ok(false),
                };
            };
            self.lexer.begin_line(line, number);
        }
        self.ahead.extend(self.lexer.tokens());
        Ok(true)
    }

    fn next_token(&mut self, input: &mut Input) -> Result<Option<Token>, FileError> {
        while self.ahead.is_empty() && self.read_ahead(input)? {}
        Ok(self.ahead.pop_front())
    }

    fn find_start(&mut self, input: &mut Input) -> Result<Option<Token>, FileError> {
        while let Some(token) = self.next_token(input)? {
            self.is_in_broken &= !token.begins_tree;
            match &token.piece {
                _ if self.is_in_broken || token.role != Role::Content => {}
                Piece::Open => return Ok(Some(token)),
                Piece::Close => return Err(input.error(token.line, STRAY_CLOSE)),
                // A parser's score, after its tree.
                Piece::Text(text)
                    if text.contains(char::is_numeric) && text.parse::<f64>().is_ok() => {}
                Piece::Text(text) => {
                    let cause = format!(
                        "{} stands outside any tree; if this is not a treebank, ",
                        quoted(text)
                    );
                    return Err(input.error(
                        token.line,
                        Message::from(cause) + CorpusFormat::Plain.advice(),
                    ));
                }
            }
        }
        Ok(None)
    }

    fn read_tree(&mut self, first: Token, input: &mut Input) -> Result<Vec<Token>, FileError> {
        let first_line = first.line;
        let mut tokens = vec![first];
        // The positions of the tokens that look as if they began another tree.
        let mut starts = Vec::new();
        let mut depth = 1;
        // Labels do not count.
        let mut length = 1;
        while depth > 0 {
            let Some(token) = self.next_token(input)? else {
                return Err(self.unclosed(tokens, &starts, input));
            };
            if token.begins_tree {
                starts.push(tokens.len());
            }
            match token.piece {
                Piece::Open => depth += 1,
                Piece::Close => depth -= 1,
                Piece::Text(_) if tokens[tokens.len() - 1].piece == Piece::Open => length -= 1,
                Piece::Text(_) => {}
            }
            length += 1;
            tokens.push(token);
            let is_too_large = depth > MAX_DEPTH || length > MAX_SENTENCE_TOKENS;
            if !starts.is_empty() && (self.has_met_unclosed || is_too_large) {
                let error = self.unclosed(tokens, &starts, input);
                // Where the lines after it are not closed either, it may be one huge tree.
                if length > MAX_SENTENCE_TOKENS && depth > starts.len() {
                    let limit = format!(" within the limit of {MAX_SENTENCE_TOKENS} tokens");
                    return Err(error.followed_by(limit.into()));
                }
                return Err(error);
            }
            if depth > MAX_DEPTH {
                let cause = format!("the tree is nested deeper than the limit of {MAX_DEPTH}");
                return Err(input.fatal(first_line, cause));
            }
            check_length(input, length, first_line)?;
        }
        if self.roots.len() < MOST_ROOTS && !self.roots.contains(root_of(&tokens)) {
            self.roots.insert(root_of(&tokens).to_owned());
        }
        if self.has_swallowed_trees(&tokens, &starts) {
            return Err(self.unclosed(tokens, &starts, input));
        }
        self.is_unindented |= !starts.is_empty();
        self.check_what_follows(tokens[tokens.len() - 1].line, input)?;
        Ok(tokens)
    }

    /// Whether a tree that lacks a `)` was closed only by a later one that has a `)` too many.
    fn has_swallowed_trees(&self, tokens: &[Token], starts: &[usize]) -> bool {
        let (Some(&first), Some(&last)) = (starts.first(), starts.last()) else {
            return false;
        };
        let is_tree_at = |start: usize| {
            let follows_tree =
                tokens[start - 1].piece == Piece::Close || tokens[start - 1].role != Role::Content;
            follows_tree && self.roots.contains(root_of(&tokens[start..]))
        };
        !self.is_unindented && is_tree_at(first) && is_tree_at(last)
    }

    /// The error about a tree that is never closed. The trees that follow it are given back.
    fn unclosed(&mut self, mut tokens: Vec<Token>, starts: &[usize], input: &Input) -> FileError {
        let error = input.error(tokens[0].line, "the tree that begins here is never closed");
        self.has_met_unclosed = true;
        if let Some(&start) = starts.first() {
            for token in tokens.drain(start..).rev() {
                self.ahead.push_front(token);
            }
        }
        error
    }

    /// Fails if the tree that has ended on `last_line` did so too early, as a later `)` shows.
    fn check_what_follows(&mut self, last_line: usize, input: &mut Input) -> Result<(), FileError> {
        if last_line <= self.checked_line {
            return Ok(());
        }
        let mut depth = 0_usize;
        for position in 0..MAX_SENTENCE_TOKENS {
            while position == self.ahead.len()
                && self.looks_past_line
                && input.is_ready()
                && self.read_ahead(input)?
            {}
            let Some(token) = self.ahead.get(position).filter(|token| !token.begins_tree) else {
                break;
            };
            self.checked_line = token.line;
            match token.piece {
                _ if token.role == Role::Comment => {}
                Piece::Open => depth += 1,
                Piece::Close if depth == 0 => return Err(input.error(token.line, STRAY_CLOSE)),
                Piece::Close => depth -= 1,
                Piece::Text(_) => {}
            }
        }
        Ok(())
    }
}
