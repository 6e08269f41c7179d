//! Tells one word a line from short sentences, and finds the columns where nothing names them.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::rows::{self, BLANK, UNIVERSAL_COLUMNS, cells};
use crate::corpus::formats::input::is_blank;
use crate::corpus::formats::{count, holds_for, tag_sets};
use crate::corpus::{CorpusFormat, CorpusOptions, is_punctuation};

/// Ids, words and tags are looked for in so many columns.
const COLUMNS_JUDGED: usize = 12;
/// A longer run of rows is a list of words, and no sentence.
const LONGEST_SENTENCE: usize = 250;

/// The first lines of a file, cut into cells and at blank lines.
struct Blocks<'a> {
    blocks: Vec<Vec<Vec<&'a str>>>,
    has_tabs: bool,
}

impl<'a> Blocks<'a> {
    fn of(head: &[&'a str]) -> Self {
        let mut blocks = Vec::new();
        for lines in head.split(|line| is_blank(line) || rows::is_boundary(line)) {
            let kept = lines.iter().filter(|line| !rows::is_comment(line, None));
            let block: Vec<Vec<&str>> = kept.map(|line| cells(line)).collect();
            if !block.is_empty() {
                blocks.push(block);
            }
        }
        let has_tabs = head.iter().any(|line| line.trim().contains('\t'));
        Self { blocks, has_tabs }
    }

    fn rows(&self) -> Vec<&[&'a str]> {
        self.blocks.iter().flatten().map(Vec::as_slice).collect()
    }

    fn column(&self, position: usize) -> Vec<&'a str> {
        let rows = self.blocks.iter().flatten();
        rows.filter_map(|row| row.get(position).copied()).collect()
    }

    /// That of the middle row, by width, so that a broken row has no say.
    fn width(&self) -> usize {
        let mut widths: Vec<usize> = self.rows().iter().map(|row| row.len()).collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(0)
    }

    /// Rows are as wide as the others of their sentence, and their cells are single words.
    fn is_regular(&self) -> bool {
        let rows = self.rows();
        let neighbours: Vec<&[Vec<&str>]> = self
            .blocks
            .iter()
            .flat_map(|block| block.windows(2))
            .collect();
        let uneven = count(&neighbours, |pair| pair[0].len() != pair[1].len());
        // One broken row is uneven with both of its neighbours.
        let allowed = if rows.len() < 5 {
            0
        } else {
            2 + rows.len() / 20
        };
        !neighbours.is_empty()
            && uneven <= allowed
            && holds_for(80, &rows, |row| !row.iter().any(|cell| cell.contains(' ')))
    }

    /// Blank lines part the rows, and not just one row from the next.
    fn has_sentences(&self) -> bool {
        self.blocks.len() > 1 && holds_for(50, &self.blocks, |block| block.len() > 1)
    }

    /// The column that numbers the words of each sentence, and the number that it starts from.
    fn ids(&self) -> Option<(usize, usize)> {
        let numbers_words = |&(column, first): &(usize, usize)| {
            holds_for(75, &self.blocks, |block| {
                let ids = block
                    .iter()
                    .map(|row| row.get(column).copied().unwrap_or(""));
                let of_words = ids.filter(|id| !rows::is_id(id) || !id.contains(['-', '.']));
                of_words
                    .zip(first..)
                    .all(|(id, expected)| id.parse() == Ok(expected))
            })
        };
        let columns = 0..self.width().saturating_sub(1).min(3);
        columns
            .flat_map(|column| [(column, 1), (column, 0)])
            .find(numbers_words)
    }

    fn layout(&self) -> Layout {
        let width = self.width();
        let ids = self.ids();
        let first = ids.map_or(0, |(column, _)| column + 1);
        // Some corpora of slots and names put the tag first.
        let is_tag_first = width == first + 2 && tag_sets::marks_chunks(&self.column(first));
        let word = if is_tag_first { first + 1 } else { first };
        let later = || word + 1..width.min(COLUMNS_JUDGED);
        let is_possible = |&column: &usize| tag_sets::is_possible(&self.column(column));
        let is_filled = |&column: &usize| {
            holds_for(50, &self.column(column), |cell| {
                *cell != BLANK && cell.parse::<f64>().is_err()
            })
        };
        let tag = is_tag_first
            .then_some(first)
            .or_else(|| later().find(is_possible))
            .or_else(|| later().find(is_filled));
        // A second set of tags may follow the first, as in CoNLL-X.
        let second = tag
            .map(|column| column + 1)
            .filter(|column| *column != word && is_possible(column));
        Layout {
            names: Vec::new(),
            width,
            id: ids.map(|(column, _)| column),
            first_id: ids.map_or(1, |(_, first)| first),
            word,
            tags: tag.into_iter().chain(second).collect(),
            is_universal: false,
        }
    }

    /// Words stand beside tags of a known set. In a corpus of tags, there are no words.
    fn has_known_tags(&self, layout: &Layout) -> bool {
        let words = self.column(layout.word);
        let later = layout.word + 1..layout.width.min(COLUMNS_JUDGED);
        let mut others = later.chain(layout.tags.first().copied());
        let are_words = holds_for(30, &words, |word| {
            word.contains(char::is_lowercase) || !word.is_ascii()
        });
        are_words
            && !tag_sets::is_known(&words)
            && others.any(|column| tag_sets::is_known(&self.column(column)))
    }

    fn most_end_in_punctuation(&self, word: usize) -> bool {
        holds_for(60, &self.blocks, |block| {
            let last = block.last().and_then(|row| row.get(word));
            last.is_some_and(|&last| matches!(last, "." | "!" | "?" | "。" | "।"))
        })
    }
}

pub(super) fn layout(head: &[&str]) -> Layout {
    Blocks::of(head).layout()
}

/// Comments aside, the first line is a row, and so is half of all lines. Other layouts have lemmas where CoNLL-U
/// has tags, or more columns.
fn is_universal(head: &[&str], blocks: &Blocks<'_>) -> bool {
    const UPOS: usize = 3;
    let mut lines = head.to_vec();
    lines.retain(|line| !is_blank(line) && !rows::is_comment(line, None));
    let is_row = |line: &&str| rows::is_universal_row(line);
    if !lines.first().is_some_and(is_row) || !holds_for(50, &lines, is_row) {
        return false;
    }
    let layout = blocks.layout();
    let has_tags_elsewhere = layout
        .tags
        .first()
        .is_some_and(|&column| column != UPOS && tag_sets::is_known(&blocks.column(column)));
    layout.width == UNIVERSAL_COLUMNS || !has_tags_elsewhere
}

/// `Conllu` or `Conll`, if the file is one of them.
pub(in crate::corpus::formats) fn format_of(
    head: &[&str],
    extension: &str,
    options: &CorpusOptions,
) -> Option<CorpusFormat> {
    let blocks = Blocks::of(head);
    let names_columns = head.iter().any(|line| Layout::of_comment(line).is_some());
    let may_be_table = matches!(extension, "csv" | "tsv") || options.column.is_some();
    let is_table = options.count_column.is_some()
        || (options.column.is_some() && !blocks.has_sentences() && blocks.ids().is_none());
    if names_columns || (!is_table && is_universal(head, &blocks)) {
        return Some(CorpusFormat::Conllu);
    }
    let layout = blocks.layout();
    if matches!(extension, "conllu" | "conllup" | "cupt") {
        let is_other = layout.width != UNIVERSAL_COLUMNS
            && blocks.is_regular()
            && blocks.has_known_tags(&layout);
        return Some(if is_other {
            CorpusFormat::Conll
        } else {
            CorpusFormat::Conllu
        });
    }
    let is_named = extension.starts_with("conll")
        || extension.ends_with("_conll")
        || matches!(extension, "iob" | "iob2" | "bio" | "vrt");
    if is_named || options.tag_column.is_some() {
        return Some(CorpusFormat::Conll);
    }
    if !blocks.is_regular() || options.count_column.is_some() {
        return None;
    }
    let has_known_tags = blocks.has_known_tags(&layout);
    let is_conll = if blocks.has_sentences() {
        // Sentences of two words may be numbered within each paragraph too.
        let has_ids = layout.id.is_some() && (blocks.has_tabs || layout.width == 2);
        let words = blocks.column(layout.word);
        let ends_sentences = blocks.most_end_in_punctuation(layout.word)
            && !holds_for(50, &words, |word| is_punctuation(word));
        has_known_tags || has_ids || (ends_sentences && !options.chars)
    } else {
        let is_one_sentence = blocks.blocks.len() == 1 && blocks.rows().len() <= LONGEST_SENTENCE;
        has_known_tags && is_one_sentence && !may_be_table && !options.chars
    };
    is_conll.then_some(CorpusFormat::Conll)
}

/// Whether lines that are not taken for CoNLL still look more like it than like sentences.
pub(in crate::corpus::formats) fn is_likely(head: &[&str]) -> bool {
    let blocks = Blocks::of(head);
    let layout = blocks.layout();
    if !blocks.is_regular() {
        return false;
    }
    if blocks.has_known_tags(&layout) {
        return true;
    }
    let Some(&tag) = layout.tags.first() else {
        return false;
    };
    let distinct = |column: usize| FxHashSet::from_iter(blocks.column(column)).len();
    let is_nearly_constant = 2 * distinct(tag) <= distinct(layout.word);
    let are_capitals = holds_for(80, &blocks.column(tag), |cell| {
        cell.contains(char::is_uppercase) && !cell.contains(char::is_lowercase)
    });
    let are_letters = holds_for(80, &blocks.column(tag), |cell| cell.len() <= 2)
        && holds_for(50, &blocks.column(layout.word), |word| word.len() > 2);
    let are_tags =
        (are_capitals || are_letters) && is_nearly_constant && (are_capitals || distinct(tag) > 2);
    blocks.has_sentences() && (blocks.has_tabs || are_tags)
}
