//! Tells trees from other text with brackets, such as arithmetic, Lisp and Dyck words.

use super::items::{Item, innermost, items_of};
use super::leaves::Leaves;
use super::lexer::{Lexer, Role, is_comment};
use crate::corpus::formats::{count, holds_for};
use crate::corpus::prepare::split;

const EXTENSIONS: [&str; 7] = ["mrg", "prd", "psd", "ptb", "penn", "tbf", "fid"];
/// Labels that no other language with brackets is likely to have two of.
const USUAL_PHRASES: [&str; 8] = ["np", "vp", "pp", "sbar", "adjp", "advp", "sn", "grup.nom"];
const OPERATORS: [&str; 14] = [
    "+", "-", "*", "/", "^", "=", "<", ">", "&", "|", "&&", "||", "->", "<->",
];

/// The first lines of a file, as if they were trees.
pub(super) struct Sample {
    pub(super) items: Vec<Item>,
    /// The lines that begin a tree, go on with one, or are comments.
    lines_in_trees: usize,
    has_ids: bool,
    has_comments: bool,
    /// A line was too long to be judged whole, so its words may not have been seen.
    is_cut: bool,
}

impl Sample {
    pub(super) fn of(lines: &[&str]) -> Self {
        let mut lexer = Lexer::new(lines);
        let mut sample = Self {
            items: Vec::new(),
            lines_in_trees: 0,
            has_ids: false,
            has_comments: false,
            is_cut: false,
        };
        let mut content = Vec::new();
        for line in lines {
            lexer.begin_line((*line).to_owned(), 0);
            let mut tokens = lexer.tokens();
            let has_id = tokens
                .first()
                .is_some_and(|first| first.role == Role::Id && first.begins_tree);
            let is_remark = tokens.is_empty() || is_comment(line);
            let goes_on = line.starts_with(char::is_whitespace) || line.starts_with(['(', ')']);
            sample.lines_in_trees += usize::from(has_id || is_remark || goes_on);
            sample.has_ids |= has_id;
            sample.is_cut |= !lexer.is_at_line_end();
            sample.has_comments |= is_remark && !line.starts_with(['#', '*', ';']);
            if has_id || is_remark {
                tokens.retain(|token| token.role == Role::Content);
            }
            content.extend(tokens);
        }
        sample.items = items_of(content);
        sample
    }

    fn labels(&self) -> Vec<&str> {
        let labels = self.items.iter().filter_map(Item::label);
        labels.filter(|label| !label.is_empty()).collect()
    }

    fn word_count(&self) -> usize {
        count(&self.items, |item| item.word().is_some())
    }

    /// Brackets are nested, and hardly a word but a score stands outside them.
    fn is_enclosed(&self) -> bool {
        let mut depth = 0_usize;
        let mut deepest = 0;
        let mut outside = 0;
        for item in &self.items {
            match item {
                Item::Open(_) => depth += 1,
                Item::Word(word) => {
                    outside += usize::from(depth == 0 && word.parse::<f64>().is_err())
                }
                Item::Close => depth = depth.saturating_sub(1),
            }
            deepest = deepest.max(depth);
        }
        deepest > 1 && 20 * outside <= self.word_count()
    }

    /// Most brackets have an operator after their first item, as in `(A + B)`.
    fn is_infix(&self) -> bool {
        let is_infix_node = |run: &[Item]| {
            let is_operator = run[1].word().is_some_and(|word| OPERATORS.contains(&word));
            run[0].label().is_some() && is_operator && run[2] != Item::Close
        };
        2 * self
            .items
            .windows(3)
            .filter(|run| is_infix_node(run))
            .count()
            > self.labels().len()
    }

    /// Each word has a node to itself, with phrases above, as in `(np (det the) (n owl))`.
    fn has_tagged_words(&self) -> bool {
        let tagged = count(&innermost(&self.items), |node| {
            node.words.len() == 1 && !node.label.is_empty()
        });
        let words = self.word_count();
        words > 0 && 50 * tagged >= 49 * words && self.labels().len() > words
    }

    /// Twice the same word, as in `(eq foo foo)`, is no sign of a lemma by itself.
    fn repeats_words(&self) -> bool {
        holds_for(
            50,
            &innermost(&self.items),
            |node| matches!(node.words[..], [first, second] if first == second),
        )
    }

    fn has_capital_labels(&self) -> bool {
        let labels = self.labels();
        2 * count(&labels, |label| label.starts_with(char::is_uppercase)) > labels.len()
    }

    fn has_usual_labels(&self) -> bool {
        let labels = self.labels();
        count(&USUAL_PHRASES, |usual| labels.contains(usual)) >= 2
    }

    fn is_treebank(&self, lines: &[&str], extension: &str) -> bool {
        let begins_with_tree = self
            .items
            .first()
            .is_some_and(|first| first.label().is_some());
        if !begins_with_tree || 10 * self.lines_in_trees < 9 * lines.len() {
            return false;
        }
        // Passing over ids and tags must not make trees of what has a few brackets.
        if (self.has_ids || self.has_comments) && !self.is_enclosed() {
            return false;
        }
        let has_words = self.word_count() > 0 || self.is_cut;
        // Labels touch their brackets, as in `(NP the owl)`.
        let mut tokens = lines.iter().flat_map(|line| split(line));
        let is_attached =
            self.has_ids || tokens.any(|token| token.len() > 1 && token.starts_with('('));
        (has_words && EXTENSIONS.contains(&extension))
            || (has_words && is_attached && self.has_capital_labels() && !self.is_infix())
            || self.has_tagged_words()
            || (self.is_enclosed() && has_words && self.has_usual_labels())
            || (self.is_enclosed()
                && Leaves::of(&self.items, extension, false) != Leaves::Plain
                && !self.repeats_words())
    }
}

pub(in crate::corpus::formats) fn recognizes(lines: &[&str], extension: &str) -> bool {
    lines.iter().any(|line| line.contains('(')) && Sample::of(lines).is_treebank(lines, extension)
}

/// The same for trees that have a number before them, and so look like sentences with counts.
pub(in crate::corpus::formats) fn recognizes_numbered(lines: &[&str]) -> bool {
    let has_number = |line: &&str| {
        line.trim_start()
            .starts_with(|first: char| first.is_ascii_digit())
    };
    lines.iter().any(has_number) && holds_for(30, lines, |line| line.contains('(')) && {
        let sample = Sample::of(lines);
        sample.has_ids && sample.is_treebank(lines, "")
    }
}

/// Whether a line has phrases with tagged words in them, as in `(NP (N owls)`, whatever else it has.
pub(in crate::corpus::formats) fn has_tree(line: &str) -> bool {
    let begins_label = |rest: &str| rest.starts_with(char::is_uppercase);
    if !line.contains("))") || !line.split('(').skip(1).any(begins_label) {
        return false;
    }
    let sample = Sample::of(&[line]);
    let nodes = innermost(&sample.items);
    let is_tagged = |label: &str| {
        label.starts_with(char::is_uppercase) || !label.contains(char::is_alphanumeric)
    };
    nodes.len() > 1
        && sample.has_capital_labels()
        && sample.labels().len() > nodes.len()
        && holds_for(80, &nodes, |node| {
            node.words.len() == 1 && is_tagged(node.label)
        })
}
