//! Lexicons that list words with their tags, beside a file of rules.

use rustc_hash::FxHashSet;

use super::draft::{Draft, DraftRule};
use super::error::ImportError;
use super::number::{self, is_number};
use super::source::{Source, SourceLine};
use crate::language::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// `NN tea [0.7, 0.2]`, with a weight for each substate of the tag.
    Berkeley,
    /// `fish`, and then `NN 7` and `VB 3` after tabs. LoPar may add a lemma to each. disco-dop's is
    /// the same.
    WordFirst,
    /// `NN tea 0.7`
    TagFirst,
}

struct Entry<'a> {
    tag: String,
    word: &'a str,
    weight: Option<&'a str>,
}

impl Layout {
    /// The layout that most lines have. Where two fit, the tags are what the rules use.
    pub(crate) fn of(source: &Source<'_>, symbols_of_rules: &FxHashSet<&str>) -> Option<Self> {
        let mut best = None;
        let mut most_known = 0;
        for layout in [Self::Berkeley, Self::WordFirst, Self::TagFirst] {
            let mut lines = 0;
            let mut known = 0;
            for entries in source
                .filled_lines()
                .filter_map(|line| layout.entries(line.text))
            {
                lines += 1;
                known += usize::from(
                    entries
                        .iter()
                        .any(|entry| symbols_of_rules.contains(entry.tag.as_str())),
                );
            }
            if 2 * lines > source.filled_lines().count() && (best.is_none() || known > most_known) {
                best = Some(layout);
                most_known = known;
            }
        }
        best
    }

    /// The layout of a text that is plainly a lexicon, even without its rules at hand.
    pub(crate) fn of_lone(source: &Source<'_>) -> Option<Self> {
        let is_berkeley = |text: &str| Self::Berkeley.entries(text).is_some();
        let is_weighted =
            |entries: Vec<Entry<'_>>| entries.iter().all(|entry| entry.weight.is_some());
        let is_bitpar = |text: &str| {
            text.contains('\t') && Self::WordFirst.entries(text).is_some_and(is_weighted)
        };
        if source.has_only_lines(is_berkeley) {
            Some(Self::Berkeley)
        } else {
            source.has_only_lines(is_bitpar).then_some(Self::WordFirst)
        }
    }

    pub(crate) fn example(self) -> &'static str {
        match self {
            Self::Berkeley => "a tag, a word and its weights, like `NN tea [0.7, 0.2]`",
            Self::WordFirst => "a word, and then each tag with its count, like `fish NN 7 VB 3`",
            Self::TagFirst => "a tag, a word and any weight, like `NN tea 0.7`",
        }
    }

    pub(crate) fn read(self, source: &Source<'_>) -> Result<Draft, ImportError> {
        let mut draft = Draft::default();
        for line in source.filled_lines() {
            match (self.entries(line.text), source.comment_in(line)) {
                (Some(entries), Some(comment)) if is_remark(line, &entries) => {
                    draft.comment(line.number, comment)
                }
                (Some(entries), _) => draft
                    .rules
                    .extend(entries.into_iter().map(|entry| entry.rule(line.number))),
                (None, Some(comment)) => draft.comment(line.number, comment),
                (None, None) => return Err(line.expected(self.example())),
            }
        }
        Ok(draft)
    }

    fn entries(self, text: &str) -> Option<Vec<Entry<'_>>> {
        if text
            .split_whitespace()
            .take(3)
            .skip(1)
            .any(|word| matches!(word, "->" | "-->" | "→" | "::="))
            && !text.ends_with(']')
            && !text.contains('\t')
        {
            return None;
        }
        match self {
            Self::Berkeley => berkeley_entries(text),
            Self::WordFirst => word_first_entries(text),
            Self::TagFirst => tag_first_entry(text).map(|entry| vec![entry]),
        }
    }
}

/// `#` and `%` are words and tags too. A line that begins so is an entry if it has a weight or a tab.
fn is_remark(line: SourceLine<'_>, entries: &[Entry<'_>]) -> bool {
    !line.text.contains('\t') && entries.iter().all(|entry| entry.weight.is_none())
}

impl Entry<'_> {
    fn rule(self, line: usize) -> DraftRule {
        DraftRule {
            line,
            lhs: self.tag,
            rhs: vec![Term::Word(self.word.to_owned())],
            weight: self.weight.map(str::to_owned),
        }
    }
}

fn berkeley_entries(text: &str) -> Option<Vec<Entry<'_>>> {
    let (tag, rest) = text.split_once(char::is_whitespace)?;
    let (word, weights) = rest.strip_suffix(']')?.rsplit_once('[')?;
    let word = word.strip_suffix(char::is_whitespace)?.trim();
    if word.is_empty() || word.contains([' ', '\t']) {
        return None;
    }
    let mut entries = Vec::new();
    for (substate, weight) in weights.split(',').map(str::trim).enumerate() {
        if number::value(weight)? != 0.0 {
            entries.push(Entry {
                tag: format!("{tag}_{substate}"),
                word,
                weight: Some(weight),
            });
        }
    }
    Some(entries)
}

fn word_first_entries(text: &str) -> Option<Vec<Entry<'_>>> {
    // Before a tab, a word may have spaces in it.
    let (word, rest) = text.split_once('\t').or_else(|| text.split_once(' '))?;
    let word = word.trim_end();
    let mut entries: Vec<Entry<'_>> = Vec::new();
    for cell in rest.split('\t') {
        let parts: Vec<&str> = cell.split_whitespace().collect();
        let pairs = match parts[..] {
            [count] if is_number(count) => {
                let unweighted = entries.last_mut().filter(|entry| entry.weight.is_none())?;
                unweighted.weight = Some(count);
                continue;
            }
            [_, count, _lemma] if is_number(count) => &parts[..2],
            _ => &parts[..],
        };
        for pair in pairs.chunks(2) {
            let weight = pair.get(1).copied();
            if !weight.is_none_or(is_number) {
                return None;
            }
            entries.push(Entry {
                tag: pair[0].to_owned(),
                word,
                weight,
            });
        }
    }
    (!entries.is_empty()).then_some(entries)
}

fn tag_first_entry(text: &str) -> Option<Entry<'_>> {
    let (tag, word, weight) = match text.split_whitespace().collect::<Vec<&str>>()[..] {
        [tag, word] => (tag, word, None),
        [tag, word, weight] if is_number(weight) => (tag, word, Some(weight)),
        [weight, tag, word] if is_number(weight) => (tag, word, Some(weight)),
        _ => return None,
    };
    let is_label = tag.len() > 1 && tag.ends_with(':');
    (!is_label).then(|| Entry {
        tag: tag.to_owned(),
        word,
        weight,
    })
}
