//! Tells words from names where quotes are optional: a symbol that has rules is a name.

use indexmap::IndexMap;

use super::conventions::{Conventions, Piece, is_empty_word};
use super::draft::{Draft, DraftRule};
use super::number::{is_number, is_probability};
use super::scan::{angled_end, has_features, unquoted};
use super::{ImportError, detect};
use crate::language::Term;
use crate::language::wording::{excerpt, listed};
use crate::math::grammar::unused_name;

const EMPTY_SIGNS: [&str; 6] = ["ε", "ϵ", "𝜀", "𝜖", "λ", "Λ"];

/// One alternative, with its symbols still as text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alternative<'a> {
    pub(super) line: usize,
    pub(super) lhs: &'a str,
    pub(super) body: &'a str,
    pub(super) weight: Option<&'a str>,
}

pub(super) fn add_rules(
    draft: &mut Draft,
    alternatives: &[Alternative<'_>],
) -> Result<(), ImportError> {
    let mut conventions = Conventions::of(alternatives);
    let mut bodies: Vec<Vec<Piece<'_>>> = alternatives
        .iter()
        .map(|found| conventions.pieces(found.body))
        .collect();
    conventions.count_quotes(&bodies);
    if let Some(index) = conventions.letter_by_letter(&bodies) {
        let Alternative { line, body, .. } = alternatives[index];
        let message = || {
            format!(
                "`{}` is read letter by letter; put a word in quotes to keep it whole",
                excerpt(body)
            )
        };
        draft.notes.first("letters", line, message);
        bodies.iter_mut().for_each(|pieces| {
            *pieces = pieces
                .iter()
                .flat_map(|piece| conventions.letters(piece))
                .collect()
        });
    }
    let mut reader = Reader {
        conventions,
        draft,
        repeats: IndexMap::new(),
    };
    for (alternative, pieces) in alternatives.iter().zip(bodies) {
        reader.add(alternative, &pieces)?;
    }
    let has_quoted_words = reader.conventions.has_quoted_words;
    reader.add_repeats(alternatives.last().map_or(0, |last| last.line));
    if !has_quoted_words {
        draft.make_words_of_self_rewrites();
    }
    if alternatives
        .iter()
        .all(|found| !found.body.contains(['\'', '"']))
    {
        note_doubtful_words(draft);
    }
    Ok(())
}

struct Reader<'a> {
    conventions: Conventions,
    draft: &'a mut Draft,
    /// The nonterminal that stands for each name with a `?`, `*` or `+`.
    repeats: IndexMap<(String, char), String>,
}

impl Reader<'_> {
    fn add(
        &mut self,
        alternative: &Alternative<'_>,
        pieces: &[Piece<'_>],
    ) -> Result<(), ImportError> {
        let &Alternative {
            line,
            lhs,
            body,
            weight,
        } = alternative;
        let conventions = &self.conventions;
        let lhs = unquoted(lhs)
            .filter(|_| conventions.has_quoted_names)
            .unwrap_or_else(|| conventions.name(lhs));
        let has_commas = pieces.iter().any(|piece| matches!(piece, Piece::Comma));
        let has_names = pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Bare(text) if conventions.is_name(text)));
        let is_list = has_commas && !has_names && weight.is_none();
        if has_commas {
            let (kind, between) = if is_list {
                ("list", "alternatives")
            } else {
                ("sequence", "the symbols of one rule")
            };
            let message = || {
                format!(
                    "the commas in `{}` are read as standing between {between}; quote one that is a word",
                    excerpt(body)
                )
            };
            self.draft.notes.first(kind, line, message);
        }
        for pieces in pieces.split(|piece| is_list && matches!(piece, Piece::Comma)) {
            let mut rhs = Vec::new();
            for piece in pieces {
                rhs.extend(match piece {
                    Piece::Comma => None,
                    Piece::Quoted(text)
                        if self.conventions.has_quoted_names && self.conventions.is_name(text) =>
                    {
                        Some(Term::Name(text.clone()))
                    }
                    Piece::Quoted(word) => (!word.is_empty()).then(|| Term::Word(word.clone())),
                    Piece::Bare(text) => self.term(text, line, pieces.len() == 1)?,
                });
            }
            self.draft.rules.push(DraftRule {
                line,
                lhs: lhs.clone(),
                rhs,
                weight: weight.map(str::to_owned),
            });
        }
        Ok(())
    }

    fn term(
        &mut self,
        text: &str,
        line: usize,
        is_alone: bool,
    ) -> Result<Option<Term>, ImportError> {
        let (conventions, shown) = (&self.conventions, || excerpt(text));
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
        if let Some((name, sign)) = repeated(text).filter(|(name, _)| conventions.is_name(name)) {
            let (name, meaning) = (
                conventions.name(name),
                if sign == '?' { "optional" } else { "repeated" },
            );
            let message = || {
                format!(
                    "`{}` is read as {name}, {meaning}, with even odds; quote it if it is a word",
                    shown()
                )
            };
            self.draft.notes.first("repeat", line, message);
            return Ok(Some(Term::Name(self.repeat(name, sign))));
        }
        let fault = |what: &str| Err(ImportError::at(line, format!("`{}` {what}", shown())));
        let is_weight = |part: &str| is_number(part.trim_matches(['[', ']']));
        if has_features(text) {
            return Err(detect::feature_grammar(line, text));
        } else if text.contains(['[', ']'])
            && text
                .split_inclusive('[')
                .any(|part| is_weight(part) && !part.ends_with('['))
            && (text.contains('.') || conventions.has_quoted_words)
        {
            return fault(
                "looks like a weight, but the rule has one already, or it is not closed or not at the end",
            );
        } else if conventions.has_quoted_words && text.starts_with(['\'', '"']) {
            return fault("opens a quote that is not closed");
        } else if conventions.has_quoted_words
            && (text.contains(['(', ')', '[', ']', '{', '}']) || matches!(text, "*" | "+" | "?"))
        {
            return fault(
                "is not in quotes like the other words; groups and repetition, as in EBNF, cannot be read",
            );
        }
        let is_name = if conventions.has_angled_names {
            angled_end(text) == Some(text.len())
        } else {
            conventions.has_quoted_words
                && (text.starts_with(char::is_uppercase)
                    || (conventions.has_lowercase_names && text.starts_with(char::is_alphabetic)))
        };
        if !is_alone && is_probability(text) {
            let message = || {
                format!(
                    "`{}` is read as a word; if it is a weight, it is out of place or a `|` is missing",
                    shown()
                )
            };
            self.draft.notes.each("misplaced", line, message);
        } else if conventions.has_quoted_words && !is_name {
            self.draft.notes.each("unquoted", line, || {
                format!(
                    "`{}` has neither quotes nor rules, and is read as a word",
                    shown()
                )
            });
        } else if text.len() > 2
            && text.contains(char::is_alphanumeric)
            && (text.starts_with(['(', '[', '{']) || text.ends_with([')', ']', '}']))
        {
            self.draft.notes.each("bracket", line, || {
                format!("`{}` is read as one word, with its brackets", shown())
            });
        }
        Ok(Some(if is_name {
            Term::Name(conventions.name(text))
        } else {
            Term::Word(text.to_owned())
        }))
    }

    fn repeat(&mut self, name: String, sign: char) -> String {
        let suffix = match sign {
            '?' => "opt",
            '*' => "star",
            _ => "plus",
        };
        let (stem, conventions) = (format!("{name}_{suffix}"), &self.conventions);
        let taken =
            |name: &str| conventions.is_name(name) || conventions.is_name(&format!("<{name}>"));
        self.repeats
            .entry((name, sign))
            .or_insert_with(|| unused_name(&stem, conventions.names.len(), taken))
            .clone()
    }

    fn add_repeats(self, line: usize) {
        for ((name, sign), lhs) in self.repeats {
            let (once, again) = (
                vec![Term::Name(name.clone())],
                vec![Term::Name(name), Term::Name(lhs.clone())],
            );
            let sides = match sign {
                '?' => [once, Vec::new()],
                '*' => [again, Vec::new()],
                _ => [again, once],
            };
            self.draft.rules.extend(sides.map(|rhs| DraftRule {
                line,
                lhs: lhs.clone(),
                rhs,
                weight: None,
            }));
        }
    }
}

/// The name and the sign in `(Det)`, `[Det]`, `Det?`, `Adj*`, `(Adj)*`, `{Adj}` or `Adj+`.
fn repeated(text: &str) -> Option<(&str, char)> {
    let between = |text: &'_ str, open: char, close: char| {
        text.starts_with(open) && text.ends_with(close) && text.len() > 2
    };
    let sign = text
        .chars()
        .next_back()
        .filter(|sign| "?*+".contains(*sign));
    let text = if sign.is_some() {
        &text[..text.len() - 1]
    } else {
        text
    };
    if between(text, '(', ')') || between(text, '[', ']') {
        Some((&text[1..text.len() - 1], sign.unwrap_or('?')))
    } else if between(text, '{', '}') {
        Some((&text[1..text.len() - 1], '*'))
    } else {
        Some((text, sign?))
    }
}

/// A capitalised word that only ever stands among names may be a name whose rules were forgotten.
pub(super) fn note_doubtful_words(draft: &mut Draft) {
    let mut doubtful: IndexMap<&str, usize> = IndexMap::new();
    for rule in &draft.rules {
        let has_names = rule.rhs.iter().any(|term| matches!(term, Term::Name(_)));
        for term in rule.rhs.iter().filter(|_| has_names) {
            match term {
                Term::Word(word) if word.starts_with(char::is_uppercase) && word != "I" => {
                    _ = doubtful.entry(word).or_insert(rule.line)
                }
                _ => {}
            }
        }
    }
    if let Some(&line) = doubtful.values().next() {
        let words = listed(doubtful.keys().map(|word| excerpt(word)));
        draft.notes.first("doubtful", line, || {
            format!("what has no rules is read as a word, though it may be a name whose rules are missing: {words}")
        });
    }
}
