//! The words of an utterance, without CHAT's codes. They are those that the `%mor` tier analyses.

use grammar_dsl::syntax::spelling::composed;

use crate::corpus::prepare::is_space;

/// It stands on both sides of an utterance's times in the recording.
const BULLET: char = '\u{15}';
/// Speech that could not be made out, or was not transcribed.
const UNINTELLIGIBLE: [&str; 5] = ["xxx", "yyy", "www", "xx", "yy"];
/// The signs of stress, pitch, overlap, quotation and the like, which stand in and around words.
const PROSODY: &str = "():^ˈˌ↑↓⌈⌉⌊⌋‹›“”‡„≠≈≋∙∆∇°◉▁▔☺∬∮§⁎⁇↗↘→⇗⇘∞";

/// The words so far, and what a code in square brackets would apply to.
#[derive(Default)]
struct Speech {
    words: Vec<String>,
    /// Where the last word, or the last group in angle brackets, begins.
    scope: usize,
    open_groups: Vec<usize>,
}

/// Empty if nothing but a terminator is left. Fails with the cause.
pub(super) fn words(text: &str) -> Result<Vec<String>, String> {
    let mut speech = Speech::default();
    let mut rest = text.trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        rest = match first {
            BULLET => after.split_once(BULLET).map_or("", |(_, rest)| rest),
            '[' => {
                let (code, rest) = after
                    .split_once(']')
                    .ok_or("a `[` in the utterance is never closed")?;
                speech.apply(code);
                rest
            }
            '<' => {
                speech.open_groups.push(speech.words.len());
                after
            }
            '>' => {
                speech.scope = speech
                    .open_groups
                    .pop()
                    .ok_or("a `>` in the utterance closes nothing")?;
                after
            }
            _ => {
                // `+<` links an utterance to the one before, and opens no group.
                let ends = |character| {
                    is_space(character)
                        || matches!(character, BULLET | '[' | '>')
                        || (character == '<' && first != '+')
                };
                let (token, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
                speech.scope = speech.words.len();
                speech.add(token);
                rest
            }
        };
        rest = rest.trim_start_matches(is_space);
    }
    if !speech.open_groups.is_empty() {
        return Err("a `<` in the utterance is never closed".to_owned());
    }
    if speech.words.iter().all(|word| is_punctuation(word)) {
        speech.words.clear();
    }
    Ok(speech.words)
}

pub(super) fn is_punctuation(word: &str) -> bool {
    matches!(word, "." | "?" | "!" | "," | ";")
}

impl Speech {
    /// `[/]`, `[//]` and `[e]` take back their scope, and `[: word]` replaces it. Other codes are remarks.
    fn apply(&mut self, code: &str) {
        if code.starts_with('/') || code == "e" {
            self.words.truncate(self.scope);
        } else if let Some(replacement) = code.strip_prefix(':')
            && !replacement.starts_with(':')
        {
            self.words.truncate(self.scope);
            for token in replacement.split(is_space) {
                self.add(token);
            }
        }
    }

    fn add(&mut self, token: &str) {
        let is_pause = token.starts_with('(') && !token.contains(char::is_alphabetic);
        // Fillers, fragments and events begin with `&`, and words that were not said with `0`.
        let is_unsaid = token.starts_with('0') && !token[1..].starts_with(char::is_numeric);
        if is_pause || is_unsaid || token.starts_with(['&', '#']) {
            return;
        }
        let (word, mark) = match token.strip_suffix(['.', '?', '!', ',', ';']) {
            Some(word) => token.split_at(word.len()),
            None => (token, ""),
        };
        // The likes of `+...` and `+/?` are terminators, and the others with `+` link utterances.
        if token.starts_with('+') {
            if matches!(mark, "." | "?" | "!") {
                self.words.push(mark.to_owned());
            }
            return;
        }
        for token in [bare(word), mark.to_owned()] {
            if !token.is_empty() && !UNINTELLIGIBLE.contains(&token.as_str()) {
                self.words.push(token);
            }
        }
    }
}

/// `(be)cause` is `because`, `no::` is `no` and `woof@o` is `woof`. Stuttered sounds stand between two `↫`.
fn bare(word: &str) -> String {
    let word = word.split(['@', '$']).next().unwrap_or(word);
    let mut letters: String = word.split('↫').step_by(2).collect();
    letters.retain(|letter| !PROSODY.contains(letter) && !letter.is_control());
    composed(letters).into_owned()
}
