//! Tells words from names where quotes are optional: a symbol that has rules is a name.

use super::conventions::{Conventions, Piece, is_empty_word};
use super::draft::{Draft, DraftRule};
use super::error::ImportError;
use super::number::{is_number, is_probability};
use super::refusals;
use super::repeats::{Repeat, Repeats};
use super::scan::{angled_end, has_features, unquoted};
use crate::language::Term;
use crate::language::wording::excerpt;

const EMPTY_SIGNS: [&str; 6] = ["ε", "ϵ", "𝜀", "𝜖", "λ", "Λ"];

/// One alternative, with its symbols still as text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alternative<'a> {
    pub(crate) line: usize,
    pub(crate) lhs: &'a str,
    pub(crate) body: &'a str,
    pub(crate) weight: Option<&'a str>,
}

pub(crate) fn add_rules(
    draft: &mut Draft,
    alternatives: &[Alternative<'_>],
) -> Result<(), ImportError> {
    let left_sides: Vec<&str> = alternatives.iter().map(|found| found.lhs).collect();
    let mut conventions = Conventions::of(&left_sides);
    let mut bodies: Vec<Vec<Piece<'_>>> = alternatives
        .iter()
        .map(|found| conventions.pieces(found.body))
        .collect();
    conventions.count_quotes(&bodies);
    if let Some(index) = conventions.letter_by_letter(&bodies) {
        let Alternative { line, body, .. } = alternatives[index];
        draft.notes.first("letters", line, || {
            let body = excerpt(body);
            format!("`{body}` is read letter by letter; put a word in quotes to keep it whole")
        });
        for pieces in &mut bodies {
            *pieces = pieces
                .iter()
                .flat_map(|piece| conventions.letters(piece))
                .collect();
        }
    }
    let mut reader = Reader {
        conventions: &conventions,
        draft,
        repeats: Repeats::default(),
    };
    for (alternative, pieces) in alternatives.iter().zip(bodies) {
        reader.add(alternative, &pieces)?;
    }
    let last_line = alternatives.last().map_or(0, |last| last.line);
    let repeat_rules = reader.repeats.into_rules(last_line);
    draft.rules.extend(repeat_rules);
    if !conventions.has_quoted_words {
        draft.make_words_of_self_rewrites();
    }
    if !alternatives
        .iter()
        .any(|found| found.body.contains(['\'', '"']))
    {
        draft.note_doubtful_words();
    }
    Ok(())
}

struct Reader<'a> {
    conventions: &'a Conventions,
    draft: &'a mut Draft,
    repeats: Repeats,
}

impl Reader<'_> {
    fn add(
        &mut self,
        alternative: &Alternative<'_>,
        pieces: &[Piece<'_>],
    ) -> Result<(), ImportError> {
        let lhs = match unquoted(alternative.lhs) {
            Some(name) if self.conventions.has_quoted_names => name,
            _ => self.conventions.name(alternative.lhs),
        };
        let is_list = self.is_list_of_words(alternative, pieces);
        for pieces in pieces.split(|piece| is_list && matches!(piece, Piece::Comma)) {
            let mut rhs = Vec::new();
            for piece in pieces {
                rhs.extend(match piece {
                    Piece::Comma => None,
                    Piece::Quoted(text) => self.quoted_term(text),
                    Piece::Bare(text) => {
                        self.bare_term(text, alternative.line, pieces.len() == 1)?
                    }
                });
            }
            self.draft.rules.push(DraftRule {
                line: alternative.line,
                lhs: lhs.clone(),
                rhs,
                weight: alternative.weight.map(str::to_owned),
            });
        }
        Ok(())
    }

    /// Whether commas stand between alternatives, as in `N -> owls, mice`.
    fn is_list_of_words(&mut self, alternative: &Alternative<'_>, pieces: &[Piece<'_>]) -> bool {
        if !pieces.iter().any(|piece| matches!(piece, Piece::Comma)) {
            return false;
        }
        let is_name = |piece: &Piece<'_>| matches!(piece, Piece::Bare(text) if self.conventions.is_name(text));
        let is_list = !pieces.iter().any(is_name) && alternative.weight.is_none();
        let between = if is_list {
            "alternatives"
        } else {
            "the symbols of one rule"
        };
        self.draft.notes.first(between, alternative.line, || {
            format!(
                "the commas in `{}` are read as standing between {between}; quote one that is a word",
                excerpt(alternative.body)
            )
        });
        is_list
    }

    fn quoted_term(&self, text: &str) -> Option<Term> {
        if self.conventions.has_quoted_names && self.conventions.is_name(text) {
            return Some(Term::Name(text.to_owned()));
        }
        (!text.is_empty()).then(|| Term::Word(text.to_owned()))
    }

    /// `None` for the empty string.
    fn bare_term(
        &mut self,
        text: &str,
        line: usize,
        is_alone: bool,
    ) -> Result<Option<Term>, ImportError> {
        let conventions = self.conventions;
        if conventions.is_name(text) {
            return Ok(Some(Term::Name(conventions.name(text))));
        }
        if EMPTY_SIGNS.contains(&text) || (is_alone && is_empty_word(text)) {
            if text != "ε" {
                self.draft.notes.first("empty", line, || {
                    format!("`{text}` is read as the empty string; quote it if it is a word")
                });
            }
            return Ok(None);
        }
        if let Some((name, repeat)) = Repeat::split(text)
            && conventions.is_name(name)
        {
            let name = conventions.name(name);
            self.draft.notes.first("repeat", line, || {
                format!(
                    "`{}` is read as {name}, {}, with even odds; quote it if it is a word",
                    excerpt(text),
                    repeat.meaning()
                )
            });
            let stand_in = self.repeats.name_for(name, repeat, conventions);
            return Ok(Some(Term::Name(stand_in)));
        }
        if has_features(text) {
            return Err(refusals::feature_grammar(line, text));
        }
        if let Some(fault) = self.fault_of(text) {
            return Err(ImportError::at(
                line,
                format!("`{}` {fault}", excerpt(text)),
            ));
        }
        let is_name = self.looks_like_a_name(text);
        self.note_odd_symbol(text, line, is_alone, is_name);
        if is_name {
            Ok(Some(Term::Name(conventions.name(text))))
        } else {
            Ok(Some(Term::Word(text.to_owned())))
        }
    }

    /// Why a symbol without rules cannot be a word.
    fn fault_of(&self, text: &str) -> Option<&'static str> {
        let has_quoted_words = self.conventions.has_quoted_words;
        let is_weight =
            |part: &str| !part.ends_with('[') && is_number(part.trim_matches(['[', ']']));
        let holds_weight = text.contains(['[', ']']) && text.split_inclusive('[').any(is_weight);
        let is_operator =
            text.contains(['(', ')', '[', ']', '{', '}']) || matches!(text, "*" | "+" | "?");
        if holds_weight && (text.contains('.') || has_quoted_words) {
            Some(
                "looks like a weight, but the rule has one already, or it is not closed or not at the end",
            )
        } else if has_quoted_words && text.starts_with(['\'', '"']) {
            Some("opens a quote that is not closed")
        } else if has_quoted_words && is_operator {
            Some(
                "is not in quotes like the other words; groups and repetition, as in EBNF, cannot be read",
            )
        } else {
            None
        }
    }

    /// Whether a symbol without rules is written as this file writes its names.
    fn looks_like_a_name(&self, text: &str) -> bool {
        let conventions = self.conventions;
        if conventions.has_angled_names {
            return angled_end(text) == Some(text.len());
        }
        let has_case_of_names = text.starts_with(char::is_uppercase)
            || (conventions.has_lowercase_names && text.starts_with(char::is_alphabetic));
        conventions.has_quoted_words && has_case_of_names
    }

    fn note_odd_symbol(&mut self, text: &str, line: usize, is_alone: bool, is_name: bool) {
        let has_brackets = text.len() > 2
            && text.contains(char::is_alphanumeric)
            && (text.starts_with(['(', '[', '{']) || text.ends_with([')', ']', '}']));
        let remark = if !is_alone && is_probability(text) {
            "is read as a word; if it is a weight, it is out of place or a `|` is missing"
        } else if self.conventions.has_quoted_words && !is_name {
            "has neither quotes nor rules, and is read as a word"
        } else if has_brackets {
            "is read as one word, with its brackets"
        } else {
            return;
        };
        self.draft
            .notes
            .each(remark, line, || format!("`{}` {remark}", excerpt(text)));
    }
}
