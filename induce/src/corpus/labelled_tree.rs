//! A tree from a treebank: labels over the tokens of a sentence, with no grammar behind it.

use grammar_dsl::Term;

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
        let (mut open, mut closed, mut end) = (Vec::new(), Vec::new(), 0);
        for step in &self.steps {
            match step {
                Step::Open(label) => open.push((label, end)),
                Step::Word => end += 1,
                Step::Close => closed.extend(open.pop().map(|(label, start)| Constituent {
                    label,
                    start,
                    end,
                })),
            }
        }
        closed
    }

    /// The rule at every node, as its label and children, parents first. `words` is the sentence.
    pub fn rules(&self, words: &[impl AsRef<str>]) -> Vec<(&str, Vec<Term>)> {
        let mut rules: Vec<(&str, Vec<Term>)> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let mut words = words.iter();
        for step in &self.steps {
            let child = match step {
                Step::Open(label) => Some(Term::Name(label.to_string())),
                Step::Word => words
                    .next()
                    .map(|word| Term::Word(word.as_ref().to_owned())),
                Step::Close => open.pop().and(None),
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
        let mut was_empty = false;
        for step in std::mem::take(&mut self.steps) {
            let opens = matches!(step, Step::Open(_));
            match step {
                Step::Word => self.steps.extend(std::iter::repeat_n(
                    Step::Word,
                    widths.next().copied().unwrap_or(0),
                )),
                Step::Close if !was_empty && matches!(self.steps.last(), Some(Step::Open(_))) => {
                    drop(self.steps.pop())
                }
                step => self.steps.push(step),
            }
            was_empty = opens;
        }
    }

    /// Removes each node below the root that stands over one token alone, for trees over tags.
    pub(super) fn drop_preterminals(&mut self) {
        let steps = std::mem::take(&mut self.steps);
        let mut rest = steps.as_slice();
        while let Some(first) = rest.first() {
            let is_preterminal = !self.steps.is_empty()
                && matches!(rest, [Step::Open(_), Step::Word, Step::Close, ..]);
            self.steps.push(if is_preterminal {
                Step::Word
            } else {
                first.clone()
            });
            rest = &rest[if is_preterminal { 3 } else { 1 }..];
        }
    }
}
