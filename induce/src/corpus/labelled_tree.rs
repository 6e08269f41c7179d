//! A tree from a treebank: labels over the tokens of a sentence, with no grammar behind it.

use grammar_dsl::Term;

/// A tree is stored as its bracketed text reads. Each `Open` has its `Close`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Open(Box<str>),
    /// The next token of the sentence.
    Word,
    Close,
}

/// A labelled span of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constituent<'a> {
    /// The label of its node.
    pub label: &'a str,
    /// Its first token, from 0.
    pub start: usize,
    /// One past its last token.
    pub end: usize,
}

/// A tree whose leaves are the tokens of its sentence, in order. It is stored flat, so no depth can
/// overflow the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LabelledTree {
    pub(super) steps: Vec<Step>,
}

impl LabelledTree {
    /// The label of the root.
    pub fn root(&self) -> &str {
        match self.steps.first() {
            Some(Step::Open(label)) => label,
            _ => "",
        }
    }

    /// The span of every node, children before their parents.
    pub fn constituents(&self) -> Vec<Constituent<'_>> {
        let mut open = Vec::new();
        let mut closed = Vec::new();
        let mut end = 0;
        for step in &self.steps {
            match step {
                Step::Open(label) => open.push((label, end)),
                Step::Word => end += 1,
                Step::Close => {
                    if let Some((label, start)) = open.pop() {
                        closed.push(Constituent { label, start, end });
                    }
                }
            }
        }
        closed
    }

    /// The rule at every node, as its label and children, parents first. `words` is the sentence.
    pub fn rules(&self, words: &[impl AsRef<str>]) -> Vec<(&str, Vec<Term>)> {
        let mut rules: Vec<(&str, Vec<Term>)> = Vec::new();
        // The position in `rules` of each node that is not yet closed.
        let mut open: Vec<usize> = Vec::new();
        let mut words = words.iter();
        for step in &self.steps {
            let child = match step {
                Step::Open(label) => Some(Term::Name(label.to_string())),
                Step::Word => words
                    .next()
                    .map(|word| Term::Word(word.as_ref().to_owned())),
                Step::Close => {
                    open.pop();
                    None
                }
            };
            if let Some(&parent) = open.last() {
                rules[parent].1.extend(child);
            }
            if let Step::Open(label) = step {
                open.push(rules.len());
                rules.push((label, Vec::new()));
            }
        }
        rules
    }

    /// Puts `widths[i]` tokens in the place of token `i`. A node goes once it has lost all its children.
    pub(super) fn respace(&mut self, widths: &[usize]) {
        let mut widths = widths.iter();
        let mut follows_open = false;
        for step in std::mem::take(&mut self.steps) {
            let is_open = matches!(step, Step::Open(_));
            // A node that had no children to begin with is an empty rule, and stays.
            let has_lost_children =
                !follows_open && matches!(self.steps.last(), Some(Step::Open(_)));
            match step {
                Step::Word => {
                    let width = widths.next().copied().unwrap_or(0);
                    self.steps.extend(std::iter::repeat_n(Step::Word, width));
                }
                Step::Close if has_lost_children => {
                    self.steps.pop();
                }
                step => self.steps.push(step),
            }
            follows_open = is_open;
        }
    }

    /// Removes each node below the root that stands over one token alone, for trees over tags.
    pub(super) fn drop_preterminals(&mut self) {
        let steps = std::mem::take(&mut self.steps);
        let mut rest = steps.as_slice();
        loop {
            let is_below_root = !self.steps.is_empty();
            match rest {
                [] => break,
                [Step::Open(_), Step::Word, Step::Close, after @ ..] if is_below_root => {
                    self.steps.push(Step::Word);
                    rest = after;
                }
                [step, after @ ..] => {
                    self.steps.push(step.clone());
                    rest = after;
                }
            }
        }
    }
}
