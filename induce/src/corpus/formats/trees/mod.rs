//! Bracketed trees, on one line or many.

mod brackets;
mod historical;
mod indexed;
mod items;
mod labels;
mod leaves;
mod lexer;
mod recognize;
mod unspoken;

pub(super) use recognize::{has_tree, recognizes, recognizes_numbered};

use super::graphs::Untangler;
use super::numbers::Column;
use super::{Format, Input, quoted, sentence};
use crate::corpus::labelled_tree::Step;
use crate::corpus::prepare::split;
use crate::corpus::{CorpusOptions, LabelledTree, Sentence};
use crate::files::FileError;
use crate::message::{Hint, Message};
use brackets::Brackets;
use items::{Item, items_of};
use leaves::Leaves;
use unspoken::Unspoken;

pub(super) struct Trees {
    brackets: Brackets,
    untangler: Untangler,
    leaves: Leaves,
    unspoken: Unspoken,
    keeps_function_tags: bool,
    /// The trees have numbers before them that look like counts.
    may_be_counted: bool,
    /// The first node without children whose label may as well be a word, and its tree's line.
    first_bare_word: Option<(String, usize)>,
}

fn may_be_counted(sample: &[&str]) -> bool {
    let number = |line: &&str| split(line).next()?.parse::<u64>().ok();
    let numbers: Option<Vec<u64>> = sample.iter().map(number).collect();
    numbers.is_some_and(|numbers| !numbers.is_sorted() && Column::of(&numbers) == Column::Counts)
}

fn bare_word(items: &[Item]) -> Option<&str> {
    let labels = items.windows(2).filter(|pair| pair[1] == Item::Close);
    let mut childless = labels.filter_map(|pair| pair[0].label());
    childless.find(|label| {
        label.starts_with(|first: char| first.is_alphanumeric() && !first.is_uppercase())
    })
}

impl Trees {
    pub(super) fn new(sample: &[&str], extension: &str, options: &CorpusOptions) -> Self {
        let items = recognize::Sample::of(sample).items;
        let (leaves, unspoken) = if options.literal_leaves {
            (Leaves::Plain, Unspoken::Labelled)
        } else if extension == "psd" || historical::recognizes(&items) {
            (Leaves::of(&items, extension, true), Unspoken::Historical)
        } else {
            (Leaves::of(&items, extension, false), Unspoken::Traces)
        };
        Self {
            brackets: Brackets::new(sample, options.skip_broken),
            untangler: Untangler::new(options),
            leaves,
            unspoken,
            keeps_function_tags: options.keep_function_tags,
            may_be_counted: may_be_counted(sample),
            first_bare_word: None,
        }
    }

    fn label<'a>(&self, written: &'a str) -> &'a str {
        if self.keeps_function_tags {
            return written;
        }
        labels::without_function_tags(written, self.unspoken == Unspoken::Historical)
    }

    /// The steps of a tree, and its words.
    fn steps_of(&self, items: Vec<Item>) -> (Vec<Step>, Vec<String>) {
        let mut steps = Vec::new();
        let mut words = Vec::new();
        for item in items {
            match item {
                Item::Open(label) => steps.push(Step::Open(self.label(&label).into())),
                Item::Close => steps.push(Step::Close),
                Item::Word(word) => {
                    steps.push(Step::Word);
                    // The Penn Treebank writes 1\/2.
                    words.push(if word.contains('\\') {
                        word.replace("\\/", "/")
                    } else {
                        word
                    });
                }
            }
        }
        (steps, words)
    }
}

impl Format for Trees {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let Some(tokens) = self.brackets.next_tree(input)? else {
            return Ok(None);
        };
        let first_line = tokens[0].line;
        let mut items = self.leaves.normalize(items_of(tokens));
        if self.unspoken == Unspoken::Traces
            && let Some(mut graph) = indexed::graph_of(&items)
        {
            for node in &mut graph {
                node.label = self.label(&node.label).to_owned();
            }
            let sentence = self.untangler.sentence(&graph, first_line);
            return sentence
                .map(Some)
                .map_err(|cause| input.error(first_line, cause));
        }
        if self.unspoken == Unspoken::Historical {
            items = historical::without_ortho_nodes(items);
        }
        if self.first_bare_word.is_none() {
            self.first_bare_word = bare_word(&items).map(|word| (word.to_owned(), first_line));
        }
        let spoken = self.unspoken.spoken_words(&items);
        let (steps, words) = self.steps_of(items);
        let mut tree = LabelledTree { steps };
        tree.respace(
            &spoken
                .iter()
                .map(|&is_spoken| usize::from(is_spoken))
                .collect::<Vec<usize>>(),
        );
        tree.steps = labels::name_unlabelled(tree.steps);
        let words = words
            .into_iter()
            .zip(spoken)
            .filter_map(|(word, is_spoken)| is_spoken.then_some(word));
        Ok(Some(Sentence {
            tags: Some(labels::tags_of(&tree.steps)),
            tree: Some(tree),
            ..sentence(words.collect(), first_line)
        }))
    }

    fn description(&self) -> String {
        let trees = match self.unspoken {
            Unspoken::Historical => "trees in the Penn historical style",
            Unspoken::Labelled | Unspoken::Traces => "bracketed trees",
        };
        match self.leaves {
            Leaves::Plain => trees.to_owned(),
            Leaves::Bracketed => format!("{trees} with their words in brackets"),
            Leaves::WithLemmas | Leaves::WithJoinedLemmas => format!("{trees} with lemmas"),
        }
    }

    fn notes(&self) -> Vec<Message> {
        let mut notes = self.untangler.notes();
        if self.leaves == Leaves::WithLemmas {
            let doubt = "the second word of each leaf was left out as its lemma; ";
            notes.push(Message::from(doubt) + Hint::OptionName("literal_leaves") + " keeps it");
        }
        if let Some((word, line)) = &self.first_bare_word {
            let node = quoted(&format!("({word})"));
            notes.push(
                format!("{node} in the tree on line {line} was read as a phrase without words")
                    .into(),
            );
        }
        if self.may_be_counted {
            notes.push(
                "the number before each tree was read as its id, so each tree counts once".into(),
            );
        }
        notes
    }

    fn can_resume(&self) -> bool {
        self.brackets.can_resume()
    }
}
