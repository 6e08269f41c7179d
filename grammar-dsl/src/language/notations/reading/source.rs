//! The text to be read, in lines.

use std::cell::OnceCell;

use super::error::ImportError;
use super::number::{Numbers, is_number};
use super::scan::{Sides, at_arrow, comment_line};
use crate::language::LineIndex;
use crate::language::wording::excerpt;

/// Headings and a lexicon in another style may be most of a file of rules with arrows, so it is
/// enough that one line in so many is a rule.
const LINES_FOR_EACH_ARROW: usize = 5;

/// One line of the source, trimmed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceLine<'a> {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) text: &'a str,
}

impl SourceLine<'_> {
    pub(crate) fn expected(self, shape: &str) -> ImportError {
        let message = format!("expected {shape}, but found `{}`", excerpt(self.text));
        ImportError::at(self.number, message)
    }

    /// Whether it is empty, or a spreadsheet's row of empty cells.
    pub(crate) fn has_only_separators(self) -> bool {
        self.text.trim_matches([',', ';', '\t', ' ']).is_empty()
    }

    /// Whether it is a weight, a name and symbols. An arrow in it is then a word.
    pub(crate) fn is_weighted_row(self) -> bool {
        // Johnson's format has the longest head: a weight, a bias and a name.
        const LONGEST_HEAD: usize = 3;
        let mut words = self.text.split_whitespace();
        let has_weight = words.next().is_some_and(is_number);
        if !has_weight || words.next().is_none_or(|name| at_arrow(name).is_some()) {
            return false;
        }
        let has_arrow = at_arrow(self.text)
            .is_some_and(|sides| sides.head.split_whitespace().count() <= LONGEST_HEAD);
        let is_symbols = |cell: &str| {
            at_arrow(cell).is_none_or(|sides| !sides.head.is_empty() || sides.body.is_empty())
        };
        !has_arrow || self.text.splitn(3, '\t').nth(2).is_some_and(is_symbols)
    }
}

pub(crate) struct Source<'a> {
    pub(crate) text: &'a str,
    pub(crate) lines: Vec<SourceLine<'a>>,
    /// The lines that are neither empty nor look like comments.
    pub(crate) code: Vec<SourceLine<'a>>,
    /// What the caller says that the numbers are.
    pub(crate) numbers: Option<Numbers>,
    arrow_rules: OnceCell<Vec<Sides<'a>>>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(text: &'a str, numbers: Option<Numbers>) -> Self {
        let index = LineIndex::new(text);
        // A byte order mark may be in the middle of joined files, and DOS ended files with Ctrl-Z.
        let is_space = |character: char| {
            character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
        };
        let line = |number: usize| SourceLine {
            number,
            text: text[index.line_span(number).range()].trim_matches(is_space),
        };
        let lines: Vec<SourceLine<'a>> = (1..=index.line(text.len())).map(line).collect();
        let is_code =
            |line: &SourceLine<'_>| !line.text.is_empty() && comment_line(line.text).is_none();
        let code = lines.iter().copied().filter(is_code).collect();
        Self {
            text,
            lines,
            code,
            numbers,
            arrow_rules: OnceCell::new(),
        }
    }

    /// Whether so many lines are more than half of the code.
    pub(crate) fn is_most(&self, lines: usize) -> bool {
        2 * lines > self.code.len()
    }

    /// The lines with an arrow, each cut at it.
    pub(crate) fn arrow_rules(&self) -> &[Sides<'a>] {
        self.arrow_rules.get_or_init(|| {
            let lines = self.code.iter().filter(|line| !line.is_weighted_row());
            lines.filter_map(|line| at_arrow(line.text)).collect()
        })
    }

    /// How many lines are joined to another by a bar.
    pub(crate) fn continuations(&self) -> usize {
        let is_joined =
            |line: &&SourceLine<'_>| line.text.starts_with('|') || line.text.ends_with('|');
        self.code.iter().filter(is_joined).count()
    }

    pub(crate) fn has_many_arrows(&self) -> bool {
        let rules = self.arrow_rules().len();
        rules > 0 && LINES_FOR_EACH_ARROW * (rules + self.continuations()) >= self.code.len()
    }
}
