//! The NEGRA export format: between `#BOS` and `#EOS`, a line for each word and phrase, with the number of its parent.

use rustc_hash::FxHashMap;

use super::graph::{Node, Untangler};
use crate::corpus::formats::{Format, Input, check_length, quoted};
use crate::corpus::prepare::{is_space, split};
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;

/// Phrases are numbered from here, and the root is 0.
const FIRST_PHRASE: u32 = 500;

pub(in crate::corpus::formats) struct Export {
    untangler: Untangler,
}

/// A word or a phrase, as its line has it.
struct Row {
    node: Node,
    /// Absent for a word.
    number: Option<u32>,
    parent: u32,
    line: usize,
}

fn keyword(line: &str) -> &str {
    split(line).next().unwrap_or("")
}

fn is_comment(line: &str) -> bool {
    keyword(line).starts_with("%%")
}

/// The tables of tags at the start may be longer than the sample.
pub(in crate::corpus::formats) fn recognizes(sample: &[&str]) -> bool {
    let mut lines = sample.iter().filter(|line| !is_comment(line));
    let opens = |line: &&str| {
        matches!(keyword(line), "#BOS" | "#FORMAT" | "#BOT") && split(line).nth(1).is_some()
    };
    // A corpus may have `#BOS` and `#EOS` around the words of each line.
    lines
        .next()
        .is_some_and(|line| opens(line) && !line.contains("#EOS"))
}

/// The columns are the word, its lemma (from version 4 on), tag, morphology, edge and parent, and then pairs for
/// secondary edges. So there is a lemma if their number is even.
fn parse_row(text: &str, line: usize) -> Option<Row> {
    let mut cells: Vec<&str> = text
        .split('\t')
        .map(|cell| cell.trim_matches(is_space))
        .collect();
    cells.retain(|cell| !cell.is_empty());
    if cells.len() < 5 || cells.last().is_some_and(|last| last.contains(' ')) {
        cells = split(text).collect();
    }
    if let Some(comment) = cells.iter().position(|cell| cell.starts_with("%%")) {
        cells.truncate(comment);
    }
    let after_lemma = if cells.len().is_multiple_of(2) { 2 } else { 1 };
    let [label, _, function, parent, ..] = cells.get(after_lemma..)? else {
        return None;
    };
    let number = cells[0]
        .strip_prefix('#')
        .and_then(|number| number.parse().ok());
    let number = number.filter(|&number| number >= FIRST_PHRASE);
    let node = Node {
        word: number.is_none().then(|| cells[0].to_owned()),
        label: (*label).to_owned(),
        function: (*function).to_owned(),
        parent: None,
    };
    Some(Row {
        node,
        number,
        parent: parent.parse().ok()?,
        line,
    })
}

fn linked(rows: Vec<Row>, input: &Input) -> Result<Vec<Node>, FileError> {
    let mut phrases = FxHashMap::default();
    for (index, row) in rows.iter().enumerate() {
        if let Some(number) = row.number
            && phrases.insert(number, index).is_some()
        {
            return Err(input.error(row.line, format!("the sentence has two phrases #{number}")));
        }
    }
    let mut nodes = Vec::new();
    for Row {
        mut node,
        parent,
        line,
        ..
    } in rows
    {
        node.parent = phrases.get(&parent).copied();
        if node.parent.is_none() && parent != 0 {
            return Err(input.error(line, format!("the sentence has no phrase #{parent}")));
        }
        nodes.push(node);
    }
    Ok(nodes)
}

/// Reads up to and with the next `#BOS`, and gives its line.
fn find_start(input: &mut Input) -> Result<Option<usize>, FileError> {
    let mut table_line = None;
    let mut stray = None;
    while let Some((line, number)) = input.filled_line()? {
        match keyword(&line) {
            "#BOS" if stray.is_some() => {
                input.put_back(line);
                break;
            }
            "#BOS" => return Ok(Some(number)),
            "#BOT" => table_line = Some(number),
            "#EOT" => table_line = None,
            "#FORMAT" => {}
            _ if table_line.is_some() || is_comment(&line) || stray.is_some() => {}
            first => {
                let cause = format!(
                    "{} stands outside `#BOS` and `#EOS`; if this is not a treebank, ",
                    quoted(first)
                );
                stray =
                    Some(input.error(number, Message::from(cause) + CorpusFormat::Plain.advice()));
            }
        }
    }
    stray.map_or(Ok(None), Err)
}

/// Reads up to and with `#EOS`, even past a broken line.
fn read_rows(input: &mut Input, first_line: usize) -> Result<Vec<Row>, FileError> {
    let mut rows = Vec::new();
    let mut first_broken = None;
    while let Some((line, number)) = input.filled_line()? {
        match keyword(&line) {
            "#BOS" => {
                input.put_back(line);
                break;
            }
            "#EOS" => {
                let cause = "expected a word or a phrase, with its tag, morphology, edge and the number of its parent";
                return first_broken.map_or(Ok(rows), |line| Err(input.error(line, cause)));
            }
            _ if is_comment(&line) => {}
            _ => match parse_row(&line, number) {
                Some(row) => rows.push(row),
                None => first_broken = first_broken.or(Some(number)),
            },
        }
        check_length(input, rows.len(), first_line)?;
    }
    Err(input.error(first_line, "the sentence that begins here has no `#EOS`"))
}

impl Export {
    pub(in crate::corpus::formats) fn new(options: &CorpusOptions) -> Self {
        Self {
            untangler: Untangler::new(options),
        }
    }
}

impl Format for Export {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let Some(first_line) = find_start(input)? else {
            return Ok(None);
        };
        let nodes = linked(read_rows(input, first_line)?, input)?;
        let sentence = self.untangler.sentence(&nodes, first_line);
        sentence
            .map(Some)
            .map_err(|cause| input.error(first_line, cause))
    }

    fn description(&self) -> String {
        "NEGRA export".to_owned()
    }

    fn notes(&self) -> Vec<Message> {
        self.untangler.notes()
    }

    fn can_resume(&self) -> bool {
        true
    }
}
