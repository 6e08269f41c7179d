//! TIGER XML: in each `<s>`, a `<t>` for each word, and an `<nt>` for each phrase with an `<edge>` to each child.

use rustc_hash::FxHashMap;

use super::graph::{Node, Untangler};
use super::xml::{Element, Tag, Tags};
use crate::corpus::formats::{Format, Input, check_length, quoted};
use crate::corpus::prepare::is_space;
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;

/// The label of a phrase that only holds the parts of a sentence together.
const VIRTUAL_ROOT: &str = "VROOT";

pub(in crate::corpus::formats) struct Tiger {
    tags: Tags,
    untangler: Untangler,
    /// The line of an `<s>` whose content has not been read.
    begun: Option<usize>,
    /// The line of `<corpus>`, while it is open.
    corpus_line: Option<usize>,
    /// The rest of a broken sentence is still to be passed over.
    is_in_broken: bool,
}

/// The content of an `<s>` so far.
#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    by_id: FxHashMap<String, usize>,
    edges: Vec<Edge>,
    /// The `<nt>` that is open.
    phrase: Option<usize>,
}

struct Edge {
    parent: usize,
    child_id: String,
    function: String,
    line: usize,
}

/// The header, which lists every tag, may be longer than the sample.
pub(in crate::corpus::formats) fn recognizes(sample: &[&str]) -> bool {
    let has = |tag: &str| sample.iter().any(|line| line.contains(tag));
    let is_xml = sample
        .first()
        .is_some_and(|line| line.trim_start_matches(is_space).starts_with('<'));
    let has_header = has("<corpus") && has("<head") && (has("<meta") || has("<annotation"));
    is_xml && ((has("<graph") && has("<terminals")) || (has_header && !has("<body")))
}

impl Graph {
    /// Fails with the cause.
    fn add(&mut self, element: &Element, line: usize) -> Result<(), String> {
        let first_of = |names: &[&str]| names.iter().find_map(|name| element.get(name));
        let required = |names: &[&str]| {
            first_of(names)
                .ok_or_else(|| format!("this `<{}>` has no `{}`", element.name, names[0]))
        };
        let (word, label) = match (element.name.as_str(), self.phrase) {
            ("t", _) => (
                Some(required(&["word", "form"])?),
                first_of(&["pos", "tag", "cat"]),
            ),
            ("nt", _) => (None, first_of(&["cat", "label"])),
            ("edge", Some(parent))
                if element
                    .get("type")
                    .is_none_or(|kind| !kind.starts_with("sec")) =>
            {
                self.edges.push(Edge {
                    parent,
                    child_id: required(&["idref", "target"])?
                        .trim_start_matches('#')
                        .to_owned(),
                    function: element.get("label").unwrap_or("").to_owned(),
                    line,
                });
                return Ok(());
            }
            _ => return Ok(()),
        };
        let id = required(&["id"])?;
        if self.by_id.insert(id.to_owned(), self.nodes.len()).is_some() {
            return Err(format!(
                "the sentence has two nodes with the id {}",
                quoted(id)
            ));
        }
        self.phrase = (word.is_none() && !element.is_empty).then_some(self.nodes.len());
        self.nodes.push(Node {
            word: word.map(str::to_owned),
            label: label.unwrap_or("").to_owned(),
            ..Node::default()
        });
        Ok(())
    }

    fn linked(mut self, input: &Input) -> Result<Vec<Node>, FileError> {
        for edge in self.edges {
            let id = quoted(&edge.child_id);
            let Some(&child) = self.by_id.get(&edge.child_id) else {
                return Err(input.error(
                    edge.line,
                    format!("the sentence has no node with the id {id}"),
                ));
            };
            if self.nodes[edge.parent].label == VIRTUAL_ROOT {
                continue;
            }
            if self.nodes[child].parent.replace(edge.parent).is_some() {
                return Err(input.error(edge.line, format!("the node {id} has a parent already")));
            }
            self.nodes[child].function = edge.function;
        }
        Ok(self.nodes)
    }
}

impl Tiger {
    pub(in crate::corpus::formats) fn new(options: &CorpusOptions) -> Self {
        Self {
            tags: Tags::default(),
            untangler: Untangler::new(options),
            begun: None,
            corpus_line: None,
            is_in_broken: false,
        }
    }

    /// Reads up to and with the next `<s>`, and gives its line.
    fn find_start(&mut self, input: &mut Input) -> Result<Option<usize>, FileError> {
        loop {
            let tag = match self.tags.next(input) {
                Err(_) if self.is_in_broken && !input.has_failed() => continue,
                tag => tag?,
            };
            let line = self.tags.line;
            match tag {
                Some(Tag::Start(element)) => match element.name.as_str() {
                    "s" if !element.is_empty => return Ok(Some(line)),
                    "corpus" if !element.is_empty => self.corpus_line = Some(line),
                    "t" | "nt" if !self.is_in_broken => {
                        self.is_in_broken = true;
                        return Err(input.error(line, "this node stands outside any `<s>`"));
                    }
                    "subcorpus" if element.get("external").is_some() => {
                        let cause = "this part of the corpus stands in another file; name that file instead";
                        return Err(input.error(line, cause));
                    }
                    _ => {}
                },
                Some(Tag::End(name)) if name == "corpus" => self.corpus_line = None,
                Some(Tag::End(_)) => {}
                None => {
                    return match self.corpus_line.take() {
                        Some(line) if !self.is_in_broken => {
                            Err(input
                                .error(line, "the `<corpus>` that begins here is never closed"))
                        }
                        _ => Ok(None),
                    };
                }
            }
        }
    }

    fn read_graph(&mut self, input: &mut Input, first_line: usize) -> Result<Graph, FileError> {
        let mut graph = Graph::default();
        while let Some(tag) = self.tags.next(input)? {
            let line = self.tags.line;
            match tag {
                Tag::Start(element) if element.name == "s" => {
                    self.begun = Some(line);
                    break;
                }
                Tag::Start(element) => graph
                    .add(&element, line)
                    .map_err(|cause| input.error(line, cause))?,
                Tag::End(name) if name == "s" => return Ok(graph),
                Tag::End(name) if name == "nt" => graph.phrase = None,
                Tag::End(_) => {}
            }
            check_length(input, graph.nodes.len() + graph.edges.len(), first_line)?;
        }
        Err(input.error(first_line, "the `<s>` that begins here is never closed"))
    }
}

impl Format for Tiger {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        if self.begun.is_none() {
            self.begun = self.find_start(input)?;
        }
        let Some(first_line) = self.begun.take() else {
            return Ok(None);
        };
        let graph = self.read_graph(input, first_line);
        self.is_in_broken = graph.is_err();
        let nodes = graph?.linked(input)?;
        let sentence = self.untangler.sentence(&nodes, first_line);
        sentence
            .map(Some)
            .map_err(|cause| input.error(first_line, cause))
    }

    fn description(&self) -> String {
        "TIGER XML".to_owned()
    }

    fn notes(&self) -> Vec<Message> {
        self.untangler.notes()
    }

    fn can_resume(&self) -> bool {
        true
    }
}
