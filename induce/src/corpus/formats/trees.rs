//! Bracketed trees, on one line or many.

use std::collections::VecDeque;

use grammar_dsl::syntax::spelling::composed;

use super::{Format, Input, check_length, sentence};
use crate::corpus::labelled_tree::Step;
use crate::corpus::prepare::split;
use crate::corpus::{CorpusFormat, CorpusOptions, LabelledTree, Sentence};
use crate::files::FileError;
use crate::message::Message;

/// A tree this deep is a missing bracket, not a sentence.
const MAX_DEPTH: usize = 100_000;
/// The label of traces and other words that are not spoken.
const EMPTY_ELEMENT: &str = "-NONE-";
const FUNCTION_TAGS: [&str; 26] = [
    "ADV", "BNF", "CLF", "CLR", "DIR", "DTV", "ETC", "EXT", "HLN", "IMP", "LGS", "LOC", "MNR",
    "NOM", "OBJ", "PRD", "PRP", "PUT", "SBJ", "SEZ", "SUBJ", "TMP", "TPC", "TTL", "UNF", "VOC",
];

pub(super) struct Trees {
    keeps_function_tags: bool,
    /// What is left of the current line.
    pending: VecDeque<String>,
    line: usize,
}

/// Brackets, and the runs of other characters between them.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let parts = split(line).flat_map(|token| token.split_inclusive(['(', ')']));
    let halves = parts.flat_map(|part| {
        let text = part.trim_end_matches(['(', ')']);
        [text, &part[text.len()..]]
    });
    halves.filter(|piece| !piece.is_empty())
}

/// Treebank files may begin with a notice, and parsers write comments between trees.
fn is_comment(line: &str) -> bool {
    ["#", "*x*", ";"]
        .iter()
        .any(|start| line.trim_start().starts_with(start))
}

/// Nothing stands outside the brackets, and what follows them looks like labels. So a corpus of
/// arithmetic or of bare brackets is plain text.
pub(super) fn recognizes(sample: &[&str]) -> bool {
    let all: Vec<&str> = sample
        .iter()
        .skip_while(|line| is_comment(line))
        .flat_map(|line| pieces(line))
        .collect();
    let is_text = |piece: &str| !matches!(piece, "(" | ")");
    let labels: Vec<&str> = all
        .windows(2)
        .filter(|pair| pair[0] == "(" && is_text(pair[1]))
        .map(|pair| pair[1])
        .collect();
    let words = all.iter().filter(|piece| is_text(piece)).count() - labels.len();
    if all.first() != Some(&"(") || words == 0 {
        return false;
    }

    // Nine in ten lines begin a tree or go on with one.
    let is_in_tree = |line: &str| {
        line.starts_with(char::is_whitespace) || line.starts_with(['(', ')']) || is_comment(line)
    };
    let lines_in_trees = sample.iter().filter(|line| is_in_tree(line)).count();
    if 10 * lines_in_trees < 9 * sample.len() {
        return false;
    }

    // Most labels are capitalised, and they touch their brackets, as in `(NP the owl)`.
    let capitalised = labels
        .iter()
        .filter(|label| label.starts_with(char::is_uppercase))
        .count();
    let mut tokens = sample.iter().flat_map(|line| split(line));
    let is_attached = tokens.any(|token| token.len() > 1 && token.starts_with('('));
    if 2 * capitalised > labels.len() && is_attached {
        return true;
    }

    // Or else each word has a node to itself, with phrases above, as in `(np (det the) (n owl))`.
    let tagged_words = all
        .windows(4)
        .filter(|run| matches!(run, ["(", tag, word, ")"] if is_text(tag) && is_text(word)))
        .count();
    tagged_words == words && labels.len() > words
}

/// `NP-SBJ-1` and `NP=2` are `NP`. Other hyphens, as in `NP-sg` or `-LRB-`, are part of the name.
fn without_function_tags(mut label: &str) -> &str {
    while let Some((rest, last)) = label.rsplit_once(['-', '=']) {
        if rest.is_empty() || !(FUNCTION_TAGS.contains(&last) || last.parse::<u32>().is_ok()) {
            break;
        }
        label = rest;
    }
    label
}

impl Trees {
    pub(super) fn new(options: &CorpusOptions) -> Self {
        Self {
            keeps_function_tags: options.keep_function_tags,
            pending: VecDeque::new(),
            line: 0,
        }
    }

    fn next_piece(
        &mut self,
        input: &mut Input,
        is_between_trees: bool,
    ) -> Result<Option<String>, FileError> {
        while self.pending.is_empty() {
            let Some((line, number)) = input.filled_line()? else {
                break;
            };
            if !(is_between_trees && is_comment(&line)) {
                self.pending
                    .extend(pieces(&line).map(|piece| composed(piece).into_owned()));
                self.line = number;
            }
        }
        Ok(self.pending.pop_front())
    }

    /// Reads to the bracket that closes one just opened. A node without a label gets an empty one.
    fn read_nodes(&mut self, input: &mut Input) -> Result<(Vec<Step>, Vec<String>), FileError> {
        let first_line = self.line;
        let mut steps = vec![Step::Open("".into())];
        let mut words = Vec::new();
        let mut depth = 1;
        let mut wants_label = true;
        while depth > 0 {
            let unclosed = "the tree that begins here is never closed";
            let piece = self
                .next_piece(input, false)?
                .ok_or_else(|| input.error(first_line, unclosed))?;
            match (piece.as_str(), steps.last_mut()) {
                ("(", _) if depth == MAX_DEPTH => {
                    let cause = format!("the tree is nested deeper than the limit of {MAX_DEPTH}");
                    return Err(input.error(first_line, cause));
                }
                ("(", _) => {
                    depth += 1;
                    steps.push(Step::Open("".into()));
                }
                (")", _) => {
                    depth -= 1;
                    steps.push(Step::Close);
                }
                (label, Some(Step::Open(slot))) if wants_label => {
                    if self.keeps_function_tags {
                        *slot = label.into();
                    } else {
                        *slot = without_function_tags(label).into();
                    }
                }
                (word, _) => {
                    steps.push(Step::Word);
                    words.push(word.replace("\\/", "/"));
                }
            }
            wants_label = piece == "(";
            check_length(input, steps.len(), first_line)?;
        }
        Ok((steps, words))
    }
}

/// Drops an outer bracket that has no label and one child. Others without a label are `ROOT` or `X`.
fn name_unlabelled(mut steps: Vec<Step>) -> Vec<Step> {
    let is_wrapped =
        matches!(steps.as_slice(), [Step::Open(label), Step::Open(_), ..] if label.is_empty());
    if is_wrapped && children_of_root(&steps) == 1 {
        steps.pop();
        steps.remove(0);
    }
    for (position, step) in steps.iter_mut().enumerate() {
        if matches!(step, Step::Open(label) if label.is_empty()) {
            *step = Step::Open(if position == 0 { "ROOT" } else { "X" }.into());
        }
    }
    steps
}

fn children_of_root(steps: &[Step]) -> usize {
    let mut children = 0;
    let mut depth = 0;
    for step in steps {
        if depth == 1 && *step != Step::Close {
            children += 1;
        }
        match step {
            Step::Open(_) => depth += 1,
            Step::Word => {}
            Step::Close => depth -= 1,
        }
    }
    children
}

/// The label over each word that is its node's only child, and otherwise an empty tag.
fn tags_of(steps: &[Step]) -> Vec<String> {
    let tag = |run: &[Step]| match run {
        [Step::Open(label), Step::Word, Step::Close] => Some(label.to_string()),
        [_, Step::Word, _] => Some(String::new()),
        _ => None,
    };
    steps.windows(3).filter_map(tag).collect()
}

impl Format for Trees {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        match self.next_piece(input, true)?.as_deref() {
            None => return Ok(None),
            Some("(") => {}
            Some(")") => return Err(input.error(self.line, "this `)` closes no bracket")),
            Some(other) => {
                let cause =
                    format!("`{other}` stands outside any tree; if this is not a treebank, ");
                let cause = Message::from(cause) + CorpusFormat::Plain.advice();
                return Err(input.error(self.line, cause));
            }
        }
        let first_line = self.line;
        let (steps, words) = self.read_nodes(input)?;
        let mut tree = LabelledTree {
            steps: name_unlabelled(steps),
        };
        let tags = tags_of(&tree.steps);
        let widths: Vec<usize> = tags
            .iter()
            .map(|tag| usize::from(tag != EMPTY_ELEMENT))
            .collect();
        tree.respace(&widths);
        let (words, tags) = words
            .into_iter()
            .zip(tags)
            .filter(|(_, tag)| tag != EMPTY_ELEMENT)
            .unzip();
        Ok(Some(Sentence {
            tags: Some(tags),
            tree: Some(tree),
            ..sentence(words, first_line)
        }))
    }

    fn description(&self) -> String {
        "bracketed trees".to_owned()
    }
}
