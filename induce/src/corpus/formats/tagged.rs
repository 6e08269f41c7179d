//! One sentence a line, with tokens like `word/TAG` or `word_TAG`.

use grammar_dsl::diagnostics::wording::counted;

use super::{Format, Input, sentence, tag_sets};
use crate::corpus::prepare::{split, tokens};
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;

const SEPARATORS: [char; 3] = ['/', '_', '|'];
/// Tags that nearly every tag set has, in some spelling.
const COMMON_TAGS: [&str; 12] = [
    "n", "nn", "nns", "noun", "v", "vb", "vbd", "vbz", "verb", "dt", "det", "adj",
];

pub(super) struct Tagged {
    separator: char,
    keeps_blank_lines: bool,
    untagged: usize,
    first_untagged: Option<(String, usize)>,
}

/// Splits at the last separator, so that `and/or/CC` and `//SYM` keep their words. Neither part is empty.
fn word_and_tag(token: &str, separator: char) -> Option<(&str, &str)> {
    let (last, _) = token.char_indices().next_back()?;
    let at = token[..last].rfind(separator).filter(|&at| at > 0)?;
    Some((&token[..at], &token[at + 1..]))
}

fn pairs<'a>(sample: &[&'a str], separator: char) -> Vec<(&'a str, &'a str)> {
    sample
        .iter()
        .flat_map(|line| split(line))
        .filter_map(|token| word_and_tag(token, separator))
        .collect()
}

/// Nearly every token has a tag, and the tags look like tags. So `and/or`, `1/2` and `snake_case`
/// are plain text, even in a corpus of nothing else.
pub(super) fn recognizes(sample: &[&str]) -> bool {
    let token_count = sample.iter().flat_map(|line| split(line)).count();
    SEPARATORS.into_iter().any(|separator| {
        let pairs = pairs(sample, separator);
        // A bar is an operator too, so only known tags count after it.
        look_like_tags(&pairs, token_count) && (separator != '|' || have_known_tags(&pairs))
    })
}

fn have_known_tags(pairs: &[(&str, &str)]) -> bool {
    let tags: Vec<&str> = pairs.iter().map(|&(_, tag)| tag).collect();
    tag_sets::is_known(&tags)
}

/// Half of the tokens have a tag, and the tags are of a known set. The others may be the brackets of chunks.
pub(super) fn is_likely(sample: &[&str]) -> bool {
    let token_count = sample.iter().flat_map(|line| split(line)).count();
    SEPARATORS.into_iter().any(|separator| {
        let pairs = pairs(sample, separator);
        2 * pairs.len() >= token_count && have_known_tags(&pairs)
    })
}

/// Nine in ten tokens have a tag. Either as many tags are in capitals while some word is not, or two of the common
/// tags occur; one could be chance.
fn look_like_tags(pairs: &[(&str, &str)], token_count: usize) -> bool {
    let is_nearly_all = |count: usize| 10 * count >= 9 * token_count;
    if !is_nearly_all(pairs.len()) {
        return false;
    }
    let is_in_capitals =
        |tag: &str| !tag.contains(char::is_lowercase) && !tag.starts_with(char::is_numeric);
    let in_capitals = pairs.iter().filter(|(_, tag)| is_in_capitals(tag)).count();
    let differ_in_case = pairs.iter().any(|(word, tag)| {
        !word.chars().all(char::is_uppercase) && tag.contains(char::is_uppercase)
    });
    if is_nearly_all(in_capitals) && differ_in_case {
        return true;
    }
    let occurs = |common: &&str| {
        pairs
            .iter()
            .any(|(_, tag)| tag.eq_ignore_ascii_case(common))
    };
    COMMON_TAGS.into_iter().filter(occurs).count() >= 2
}

impl Tagged {
    pub(super) fn new(sample: &[&str], options: &CorpusOptions) -> Self {
        // `max_by_key` takes the last of equals, so in reverse the first separator wins a tie.
        let separator = SEPARATORS
            .into_iter()
            .rev()
            .max_by_key(|&separator| pairs(sample, separator).len());
        Self {
            separator: separator.unwrap_or('/'),
            keeps_blank_lines: options.line_by_line,
            untagged: 0,
            first_untagged: None,
        }
    }

    pub(super) fn sentence_in(&mut self, line: &str, number: usize) -> Sentence {
        let mut words = Vec::new();
        let mut tags = Vec::new();
        for token in tokens(line) {
            let (word, tag) = word_and_tag(&token, self.separator).unwrap_or((&token, ""));
            if tag.is_empty() {
                self.untagged += 1;
                self.first_untagged
                    .get_or_insert_with(|| (token.clone(), number));
            }
            // The Penn Treebank writes 1\/2/CD. Looking for one character is faster than replacing nothing.
            if word.contains('\\') {
                words.push(word.replace("\\/", "/"));
            } else {
                words.push(word.to_owned());
            }
            tags.push(tag.to_owned());
        }
        Sentence {
            tags: Some(tags),
            ..sentence(words, number)
        }
    }
}

impl Format for Tagged {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let line = if self.keeps_blank_lines {
            input.line()?
        } else {
            input.filled_line()?
        };
        let Some((line, number)) = line else {
            return Ok(None);
        };
        Ok(Some(self.sentence_in(&line, number)))
    }

    fn description(&self) -> String {
        format!("word{}TAG", self.separator)
    }

    fn notes(&self) -> Vec<Message> {
        let Some((token, line)) = &self.first_untagged else {
            return Vec::new();
        };
        let tokens = counted(self.untagged, "token");
        let note = format!("kept {tokens} without a tag whole, the first `{token}` on line {line}");
        vec![note.into()]
    }
}
