//! The signs, in a file's first lines, that they are no sentences.

use super::Suspicion;
use super::watch::kind_of_line;
use crate::corpus::CorpusFormat;
use crate::corpus::formats::numbers::split_id;
use crate::corpus::formats::{conll, count, holds_for, tagged};
use crate::corpus::prepare::{is_space, split};
use crate::message::{Hint, Message};

/// The first sign that shows. `head` is `sample` with its blank lines.
pub(super) fn in_words(sample: &[&str], head: &[&str]) -> Option<Suspicion> {
    let signs = [
        of_foreign_lines,
        of_markup,
        of_round_trees,
        of_square_trees,
        of_json,
        of_grammar,
    ];
    if let Some(found) = signs.iter().find_map(|sign| sign(sample)) {
        return Some(found);
    }
    if conll::is_likely(head) {
        return Some(Suspicion::of("one word a line, in columns", 0).read_as(CorpusFormat::Conll));
    }
    if sample.len() > 1 && tagged::is_likely(sample) {
        return Some(
            Suspicion::of("tagged text, though many tokens have no tag", 0)
                .read_as(CorpusFormat::Tagged),
        );
    }
    of_tabs(sample).or_else(|| of_commas(sample))
}

fn table(kind: &'static str, position: usize) -> Suspicion {
    let remedy =
        Message::from("name or number the column of sentences with ") + Hint::OptionName("column");
    Suspicion {
        remedy: Some(remedy),
        ..Suspicion::of(kind, position)
    }
}

/// Each line begins with an id that is higher than the last, and goes on with words.
pub(super) fn of_ids(sample: &[&str]) -> Option<Suspicion> {
    const FEWEST_LINES: usize = 4;
    let mut ids = Vec::new();
    let mut has_delimiters = true;
    for line in sample {
        let line = line.trim_start_matches(is_space);
        let (id, rest) = line.split_at(line.find([' ', '\t', ',', ';', '|'])?);
        has_delimiters &= !rest.starts_with([' ', '\t']);
        // Unlike the `1` of `1 + x`, or of `1 2 3`.
        let first_word = rest
            .trim_start_matches([' ', '\t', ',', ';', '|'])
            .split(' ')
            .next()?;
        ids.push((split_id(id)?, first_word.contains(char::is_alphabetic)));
    }
    let always_rise = ids.windows(2).all(|pair| {
        let ((stem, number), (next_stem, next_number)) = (pair[0].0, pair[1].0);
        stem == next_stem && number < next_number
    });
    if ids.len() < FEWEST_LINES || !always_rise || !holds_for(75, &ids, |&(_, has_word)| has_word) {
        return None;
    }
    if is_list_of_made_up_words(sample) {
        return None;
    }
    let has_more_columns = holds_for(100, sample, |line| line.trim().matches('\t').count() > 1);
    Some(if has_delimiters || has_more_columns {
        table("a table whose first column always rises", 0)
    } else {
        Suspicion::of("numbered sentences, since the first word always rises", 0)
            .read_as(CorpusFormat::Numbered)
    })
}

/// In `w1 hoots`, `w2 hoots` and so on, the first word is nearly all that varies, so it is no id.
fn is_list_of_made_up_words(sample: &[&str]) -> bool {
    let mut rests = std::collections::BTreeSet::new();
    for line in sample {
        let Some((word, rest)) = line.split_once(' ') else {
            return false;
        };
        let number = word.strip_prefix(char::is_lowercase).unwrap_or_default();
        if number.parse::<usize>().is_err() {
            return false;
        }
        rests.insert(rest);
    }
    4 * rests.len() <= sample.len()
}

/// Half of the lines belong to a format that the others have kept from being detected.
fn of_foreign_lines(sample: &[&str]) -> Option<Suspicion> {
    let kinds: Vec<_> = sample.iter().map(|line| kind_of_line(line)).collect();
    let position = kinds.iter().position(Option::is_some)?;
    let (kind, format) = kinds[position]?;
    let is_common = sample.len() > 1 && holds_for(50, &kinds, Option::is_some);
    is_common.then(|| Suspicion::of(kind, position).read_as(format))
}

/// Elements run over several lines, or every line is wrapped in the same one. `<s> a b </s>` is neither.
fn of_markup(sample: &[&str]) -> Option<Suspicion> {
    let lines: Vec<&str> = sample
        .iter()
        .map(|line| line.trim_matches(is_space))
        .collect();
    let declares = |line: &&str| {
        ["<?xml", "<!DOCTYPE", "<!doctype"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let is_document = lines.first().is_some_and(declares) && count(&lines, declares) == 1;

    let is_lone_tag =
        |line: &str| line.starts_with('<') && line.ends_with('>') && !line[1..].contains('<');
    let is_lone_start = |line: &&str| {
        is_lone_tag(line) && line[1..].starts_with(char::is_alphabetic) && !line.ends_with("/>")
    };
    let first_start = lines.iter().position(is_lone_start);
    let has_lone_end = lines
        .iter()
        .any(|line| is_lone_tag(line) && line.starts_with("</"));
    // The end of the first element may be past the sample.
    let has_attributes = first_start == Some(0) && lines[0].contains("=\"");
    let is_spread = first_start.is_some() && (has_lone_end || (has_attributes && lines.len() > 1));

    let first_name = lines.first()?.split([' ', '>']).next()?;
    let is_wrapped = |line: &&str| {
        let (tag, text) = line.split_once('>').unwrap_or_default();
        let touches_word = text.starts_with(char::is_alphanumeric) && text.contains(' ');
        tag.starts_with('<')
            && tag.starts_with(first_name)
            && line.ends_with('>')
            && (tag.contains('=') || touches_word)
    };
    let are_all_wrapped = lines.len() > 1 && holds_for(90, &lines, is_wrapped);
    (is_document || is_spread || are_all_wrapped).then(|| {
        Suspicion::of(
            "XML or HTML other than TIGER XML",
            first_start.filter(|_| !is_document).unwrap_or(0),
        )
    })
}

/// Many words begin with a bracket and a phrase's label, and many others end in brackets.
fn has_labelled_brackets(sample: &[&str], open: char, close: char) -> Option<usize> {
    let opens_phrase = |token: &&str| {
        let label = token
            .strip_prefix(open)
            .unwrap_or("")
            .trim_start_matches([open, '.']);
        matches!(
            label.split('-').next(),
            Some("NP" | "VP" | "PP" | "IP" | "CP" | "DP")
        )
    };
    let tokens: Vec<&str> = sample.iter().flat_map(|line| split(line)).collect();
    let ends_nodes = |token: &&str| token.ends_with(close) && !token.starts_with([open, close]);
    let is_dense = holds_for(5, &tokens, opens_phrase) && holds_for(15, &tokens, ends_nodes);
    let position = sample
        .iter()
        .position(|line| split(line).any(|token| opens_phrase(&token)))?;
    is_dense.then_some(position)
}

fn of_round_trees(sample: &[&str]) -> Option<Suspicion> {
    let position = has_labelled_brackets(sample, '(', ')')?;
    Some(Suspicion::of(super::watch::TREES, position).read_as(CorpusFormat::Trees))
}

fn of_square_trees(sample: &[&str]) -> Option<Suspicion> {
    let position = has_labelled_brackets(sample, '[', ']')?;
    Some(Suspicion::of(
        "a treebank with square brackets in place of round ones",
        position,
    ))
}

/// Members of an object stand on lines of their own.
fn of_json(sample: &[&str]) -> Option<Suspicion> {
    let is_member = |line: &&str| line.trim_start().starts_with('"') && line.contains("\":");
    let opens = matches!(sample.first()?.trim_matches(is_space), "{" | "[" | "[{");
    (opens && sample.iter().any(is_member))
        .then(|| Suspicion::of("a JSON document", 0).read_as(CorpusFormat::Json))
}

/// Most lines are rules, with words in quotes or a usual name. Formulas such as `P -> Q` have neither.
fn of_grammar(sample: &[&str]) -> Option<Suspicion> {
    let mut rules: Vec<Vec<&str>> = sample.iter().map(|line| split(line).collect()).collect();
    rules.retain(|tokens| {
        tokens
            .first()
            .is_some_and(|first| !first.starts_with(['#', '%', '|']))
    });
    let is_rule = |tokens: &Vec<&str>| match tokens[..] {
        [name, arrow, ..] => {
            name.starts_with(|first: char| first.is_alphabetic() || first == '<')
                && matches!(arrow, "->" | "-->" | "→" | "::=")
        }
        _ => false,
    };
    if rules.len() < 2 || !holds_for(75, &rules, is_rule) {
        return None;
    }
    let has_quoted_word = rules
        .iter()
        .flatten()
        .any(|token| token.len() > 2 && token.starts_with(['\'', '"']));
    let has_usual_name = rules
        .iter()
        .any(|tokens| matches!(tokens[0], "NP" | "VP") || tokens.get(1) == Some(&"::="));
    let position = sample
        .iter()
        .position(|line| is_rule(&split(line).collect()))?;
    (has_quoted_word || has_usual_name).then(|| Suspicion::of("a grammar", position))
}

/// Lines have the same number of tabs, and some column has several words. Tabs alone may stand for spaces.
fn of_tabs(sample: &[&str]) -> Option<Suspicion> {
    let tabs = |line: &str| line.trim_matches(is_space).matches('\t').count();
    let usual = tabs(sample.get(sample.len() / 2)?);
    let is_table =
        sample.len() > 1 && usual > 0 && holds_for(90, sample, |line| tabs(line) == usual);
    let has_phrases = holds_for(50, sample, |line| line.trim_matches(is_space).contains(' '));
    let position = sample.iter().position(|line| tabs(line) == usual)?;
    (is_table && has_phrases).then(|| {
        table(
            "a table, since the lines have the same columns between tabs",
            position,
        )
    })
}

/// The first line is a row of names, and the others have as many cells, with no space after the commas.
fn of_commas(sample: &[&str]) -> Option<Suspicion> {
    let (header, rows) = sample.split_first()?;
    let is_name = |cell: &str| {
        let name = cell.trim_matches('"');
        name.len() > 1
            && name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let is_table = |delimiter: char| {
        let names = header.split(delimiter).count();
        let is_row = |row: &&str| {
            row.split(delimiter)
                .skip(1)
                .filter(|cell| !cell.starts_with(' '))
                .count()
                + 1
                >= names
        };
        names > 1 && header.trim().split(delimiter).all(is_name) && holds_for(90, rows, is_row)
    };
    let has_phrases = rows.len() > 1 && holds_for(75, rows, |row| row.trim().contains(' '));
    (has_phrases && [',', ';'].into_iter().any(is_table))
        .then(|| table("a table under a header", 0))
}
