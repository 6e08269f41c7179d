//! From a syntax graph, whose phrases may have gaps, to a tree.
//!
//! A phrase keeps the unbroken run of its words that has its head. Its other parts move up to the lowest phrase
//! around them. Words that hang from the root, as punctuation does, make no gap, and go to the lowest phrase
//! around them too.

use std::cmp::Reverse;
use std::ops::Range;

use grammar_dsl::diagnostics::wording::counted;

use crate::corpus::formats::sentence;
use crate::corpus::labelled_tree::Step;
use crate::corpus::prepare::tokens;
use crate::corpus::{CorpusOptions, LabelledTree, Sentence};
use crate::message::Message;

const ROOT: &str = "ROOT";

/// A word with its tag, or a phrase.
#[derive(Default)]
pub(in crate::corpus::formats) struct Node {
    /// Absent in a phrase.
    pub(in crate::corpus::formats) word: Option<String>,
    pub(in crate::corpus::formats) label: String,
    /// The label of the edge to its parent.
    pub(in crate::corpus::formats) function: String,
    /// A position among the nodes. Absent under the root.
    pub(in crate::corpus::formats) parent: Option<usize>,
}

/// Makes sentences of graphs, and counts those whose branches crossed.
pub(in crate::corpus::formats) struct Untangler {
    keeps_function_tags: bool,
    crossed: usize,
    first_crossed_line: usize,
}

/// A cell may have spaces, and a token or a label may not.
fn as_one_token(cell: &str) -> String {
    tokens(cell).join("_")
}

/// The nodes as a forest.
struct Forest<'a> {
    nodes: &'a [Node],
    children: Vec<Vec<usize>>,
    /// Parents before their children, and each node's descendants right after it.
    preorder: Vec<usize>,
    /// For each node, the part of `preorder` that it and its descendants take.
    subtrees: Vec<Range<usize>>,
    /// The words that have a parent, in the order of the sentence.
    attached: Vec<usize>,
}

impl<'a> Forest<'a> {
    /// `None` if phrases are each other's parents.
    fn of(nodes: &'a [Node]) -> Option<Self> {
        let mut children = vec![Vec::new(); nodes.len()];
        let mut waiting = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            match node.parent {
                Some(parent) => children[parent].push(index),
                None => waiting.push(index),
            }
        }
        let mut preorder = Vec::new();
        let mut subtrees = vec![0..0; nodes.len()];
        while let Some(node) = waiting.pop() {
            subtrees[node] = preorder.len()..preorder.len() + 1;
            preorder.push(node);
            waiting.extend(&children[node]);
        }
        for &node in preorder.iter().rev() {
            if let Some(parent) = nodes[node].parent {
                subtrees[parent].end = subtrees[parent].end.max(subtrees[node].end);
            }
        }
        let is_attached =
            |&index: &usize| nodes[index].word.is_some() && nodes[index].parent.is_some();
        (preorder.len() == nodes.len()).then(|| Self {
            attached: (0..nodes.len()).filter(is_attached).collect(),
            nodes,
            children,
            preorder,
            subtrees,
        })
    }

    /// For each node, the part of `attached` that it keeps, and whether any phrase had a gap.
    fn runs(&self) -> (Vec<Range<usize>>, bool) {
        let mut runs = vec![0..0; self.nodes.len()];
        let mut sizes = vec![0; self.nodes.len()];
        for (position, &word) in self.attached.iter().enumerate() {
            runs[word] = position..position + 1;
            sizes[word] = 1;
        }
        // The other end of the widest run so far that ends, or begins, at each word. Leaping over those runs keeps
        // the time linear.
        let mut start_before: Vec<usize> = (0..self.attached.len()).collect();
        let mut end_after: Vec<usize> = (1..=self.attached.len()).collect();
        let mut has_gap = false;
        for &node in self.preorder.iter().rev() {
            let Some(head) = self.head_of(node, &runs) else {
                continue;
            };
            let has_word = |position: usize| {
                let word = self.attached.get(position);
                word.is_some_and(|&word| self.subtrees[node].contains(&self.subtrees[word].start))
            };
            let mut run = runs[head].clone();
            while run.start > 0 && has_word(run.start - 1) {
                run.start = start_before[run.start - 1];
            }
            while has_word(run.end) {
                run.end = end_after[run.end];
            }
            start_before[run.end - 1] = run.start;
            end_after[run.start] = run.end;
            sizes[node] = self.children[node].iter().map(|&child| sizes[child]).sum();
            has_gap |= run.len() < sizes[node];
            runs[node] = run;
        }
        (runs, has_gap)
    }

    /// The child that is marked as the head, or else the widest, or else the first. `None` if no child has words.
    fn head_of(&self, node: usize, runs: &[Range<usize>]) -> Option<usize> {
        let with_words = self.children[node]
            .iter()
            .copied()
            .filter(|&child| !runs[child].is_empty());
        with_words.max_by_key(|&child| {
            let is_head = self.nodes[child].function.eq_ignore_ascii_case("hd");
            (is_head, runs[child].len(), Reverse(runs[child].start))
        })
    }
}

impl Untangler {
    pub(in crate::corpus::formats) fn new(options: &CorpusOptions) -> Self {
        Self {
            keeps_function_tags: options.keep_function_tags,
            crossed: 0,
            first_crossed_line: 0,
        }
    }

    /// The words come in the order of the sentence, and only phrases are parents. Fails with the cause.
    pub(in crate::corpus::formats) fn sentence(
        &mut self,
        nodes: &[Node],
        line: usize,
    ) -> Result<Sentence, &'static str> {
        let forest = Forest::of(nodes).ok_or("in this sentence, a phrase is its own ancestor")?;
        let (runs, has_gap) = forest.runs();
        // The phrases that begin at each word, the outer first, and how many end there.
        let mut beginning = vec![Vec::new(); nodes.len()];
        let mut ending = vec![0; nodes.len()];
        for &node in &forest.preorder {
            let run = &runs[node];
            if nodes[node].word.is_none() && !run.is_empty() {
                beginning[forest.attached[run.start]].push(node);
                ending[forest.attached[run.end - 1]] += 1;
            }
        }
        let mut steps = vec![Step::Open(ROOT.into())];
        let mut words = Vec::new();
        let mut tags = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let Some(word) = node.word.as_deref().map(as_one_token) else {
                continue;
            };
            if word.is_empty() {
                return Err("in this sentence, a word is empty");
            }
            for &phrase in &beginning[index] {
                steps.push(Step::Open(self.label_of(&nodes[phrase]).into()));
            }
            let tag = as_one_token(&node.label);
            if tag.is_empty() {
                steps.push(Step::Word);
            } else {
                steps.extend([Step::Open(tag.as_str().into()), Step::Word, Step::Close]);
            }
            steps.extend(std::iter::repeat_n(Step::Close, ending[index]));
            words.push(word);
            tags.push(tag);
        }
        steps.push(Step::Close);
        if has_gap && self.crossed == 0 {
            self.first_crossed_line = line;
        }
        self.crossed += usize::from(has_gap);
        Ok(Sentence {
            tags: Some(tags),
            tree: Some(LabelledTree { steps }),
            ..sentence(words, line)
        })
    }

    fn label_of(&self, phrase: &Node) -> String {
        let label = as_one_token(&phrase.label);
        let function = as_one_token(&phrase.function);
        if label.is_empty() {
            "X".to_owned()
        } else if self.keeps_function_tags && !matches!(function.as_str(), "" | "-" | "--") {
            format!("{label}-{function}")
        } else {
            label
        }
    }

    pub(in crate::corpus::formats) fn notes(&self) -> Vec<Message> {
        if self.crossed == 0 {
            return Vec::new();
        }
        let trees = counted(self.crossed, "tree");
        let line = self.first_crossed_line;
        let note = format!(
            "resolved the crossing branches of {trees}, the first on line {line}: what stands apart from its phrase's head was moved up"
        );
        vec![note.into()]
    }
}
