//! CHAT, the transcripts of CHILDES and TalkBank: `@` begins a header, `*` an utterance, and `%` a tier about it.

mod morphology;
mod speech;

use std::collections::BTreeSet;

use grammar_dsl::diagnostics::wording::listed;

use super::input::is_blank;
use super::{Format, Input, holds_for, quoted, sentence};
use crate::corpus::prepare::is_space;
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::{FileError, MAX_LINE_BYTES};
use crate::message::Message;

pub(super) struct Chat {
    /// Empty if all are wanted.
    wanted: Vec<String>,
    unwanted: Vec<String>,
    needs_tags: bool,
    /// The speakers of the utterances so far.
    heard: BTreeSet<String>,
}

/// A line with the lines that continue it.
struct Tier {
    text: String,
    line: usize,
}

/// The codes in a list such as `MOT,fat` or `*CHI`.
pub(in crate::corpus) fn speaker_codes(list: &str) -> Vec<String> {
    let codes = list.split(|character| character == ',' || is_space(character));
    let bare = codes.map(|code| code.trim_matches(['*', ':']));
    bare.filter(|code| !code.is_empty())
        .map(str::to_uppercase)
        .collect()
}

/// The code and the text of a line such as `*MOT: look` or `%mor: v|look`.
fn split_tier(line: &str, sign: char) -> Option<(&str, &str)> {
    let (code, text) = line
        .trim_start_matches(is_space)
        .strip_prefix(sign)?
        .split_once(':')?;
    let is_code = !code.is_empty() && !code.contains(is_space);
    is_code.then_some((code, text))
}

/// Whether this is an utterance or a dependent tier. A starred sentence has no tab after a colon.
pub(super) fn is_tier(line: &str) -> bool {
    let tier = split_tier(line, '*').or_else(|| split_tier(line, '%'));
    tier.is_some_and(|(_, text)| text.starts_with('\t'))
}

pub(super) fn recognizes(sample: &[&str]) -> bool {
    let is_opening = |line: &&str| {
        let line = line.trim_matches(is_space);
        matches!(line, "@UTF8" | "@Begin") || line.starts_with("@Participants:")
    };
    let is_utterance = |line: &&str| {
        let is_usual =
            |(code, _): (&str, &str)| code.len() == 3 && !code.contains(char::is_lowercase);
        split_tier(line, '*').is_some_and(is_usual)
    };
    let is_in_chat = |line: &&str| line.starts_with(['@', '%', '\t']) || is_utterance(line);
    let begins_with_header = sample
        .first()
        .is_some_and(|line| line.trim_start_matches(is_space).starts_with('@'));
    (begins_with_header && sample.iter().any(is_opening))
        || (sample.iter().any(is_utterance) && holds_for(90, sample, is_in_chat))
}

/// A tab begins a line that goes on with the one before. An editor may have made spaces of it.
fn next_tier(input: &mut Input) -> Result<Option<Tier>, FileError> {
    let Some((first, line)) = input.filled_line()? else {
        return Ok(None);
    };
    let mut text = first.trim_start_matches(is_space).to_owned();
    while let Some((next, _)) = input.line()? {
        let begins_tier = split_tier(&next, '*').or(split_tier(&next, '%')).is_some()
            || next.trim_start_matches(is_space).starts_with('@');
        if !is_blank(&next) && (begins_tier || !next.starts_with(is_space)) {
            input.put_back(next);
            break;
        }
        text.push(' ');
        text.push_str(&next);
        if text.len() > MAX_LINE_BYTES {
            let cause = format!(
                "the tier is longer than the limit of {} MiB",
                MAX_LINE_BYTES >> 20
            );
            return Err(input.fatal(line, cause));
        }
    }
    Ok(Some(Tier { text, line }))
}

/// The `%mor` tier of the utterance that was just read.
fn next_morphology(input: &mut Input) -> Result<Option<String>, FileError> {
    while let Some((line, _)) = input.filled_line()? {
        let is_dependent = split_tier(&line, '%').is_some();
        input.put_back(line);
        if !is_dependent {
            break;
        }
        if let Some(tier) = next_tier(input)?
            && let Some(("mor", text)) = split_tier(&tier.text, '%')
        {
            return Ok(Some(text.to_owned()));
        }
    }
    Ok(None)
}

impl Chat {
    pub(super) fn new(options: &CorpusOptions) -> Self {
        let codes = |list: &Option<String>| speaker_codes(list.as_deref().unwrap_or(""));
        Self {
            wanted: codes(&options.speakers),
            unwanted: codes(&options.skip_speakers),
            needs_tags: options.tags,
            heard: BTreeSet::new(),
        }
    }

    fn is_wanted(&self, speaker: &String) -> bool {
        (self.wanted.is_empty() || self.wanted.contains(speaker))
            && !self.unwanted.contains(speaker)
    }

    fn utterance(&self, input: &mut Input, text: &str, line: usize) -> Result<Sentence, FileError> {
        let words = speech::words(text).map_err(|cause| input.error(line, cause))?;
        let mut tags = None;
        if self.needs_tags && !words.is_empty() {
            let tier = next_morphology(input)?;
            let found = morphology::tags(tier.as_deref(), &words);
            tags = Some(found.map_err(|cause| input.error(line, cause))?);
        }
        Ok(Sentence {
            tags,
            ..sentence(words, line)
        })
    }
}

impl Format for Chat {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        while let Some(Tier { text, line }) = next_tier(input)? {
            if text.starts_with(['@', '%']) {
                continue;
            }
            let Some((speaker, speech)) = split_tier(&text, '*') else {
                let cause = format!(
                    "{} is no header, utterance or tier; if this is not CHAT, ",
                    quoted(&text)
                );
                return Err(input.error(line, Message::from(cause) + CorpusFormat::Plain.advice()));
            };
            let speaker = speaker.to_uppercase();
            let is_wanted = self.is_wanted(&speaker);
            self.heard.insert(speaker);
            if is_wanted {
                return self.utterance(input, speech, line).map(Some);
            }
        }
        Ok(None)
    }

    fn description(&self) -> String {
        "CHAT".to_owned()
    }

    fn notes(&self) -> Vec<Message> {
        let is_heard = |code: &String| self.heard.contains(code);
        let mut notes = Vec::new();
        for codes in [&self.wanted, &self.unwanted] {
            if !codes.is_empty() && !self.heard.is_empty() && !codes.iter().any(is_heard) {
                let missing = codes.join(" or ");
                let speakers = listed(self.heard.iter().cloned());
                notes
                    .push(format!("there is no utterance of {missing}, only of {speakers}").into());
            }
        }
        notes
    }

    fn can_resume(&self) -> bool {
        true
    }
}
