//! A grammar as a reader found it, and its way to `.pcfg` text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::Notes;
use super::{ImportError, ImportOptions, Imported, InputFormat, start, weights};
use crate::language::Term;
use crate::language::syntax::spelling::{composed, format_weight, quote_name, quote_word};
use crate::language::wording::excerpt;

#[derive(Clone, Debug)]
pub(super) struct DraftRule {
    pub(super) line: usize,
    pub(super) lhs: String,
    pub(super) rhs: Vec<Term>,
    /// As written, because what `1,250` or `-2` means depends on the other weights.
    pub(super) weight: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub(super) rules: Vec<DraftRule>,
    /// Comments with their `#`, and empty texts for blank lines, each with its line.
    pub(super) remarks: Vec<(usize, String)>,
    /// The start symbol, if the file names it.
    pub(super) start: Option<String>,
    pub(super) notes: Notes,
}

impl Draft {
    /// Keeps a comment, given without its marker.
    pub(super) fn comment(&mut self, line: usize, text: &str) {
        self.remarks.push((line, format!("#{text}")));
    }

    pub(super) fn blank(&mut self, line: usize) {
        self.remarks.push((line, String::new()));
    }

    /// Keeps a line that is no rule as a comment, and says so.
    pub(super) fn set_aside(&mut self, line: usize, text: &str, taken_for: &str) {
        let shown = excerpt(text);
        self.notes.each("aside", line, || {
            format!("`{shown}` is taken for {taken_for}, and kept as a comment")
        });
        self.comment(line, &format!(" {text}"));
    }

    /// For notations without quotes: every name that has no rules becomes a word.
    pub(super) fn make_words_of_undefined_names(&mut self) {
        let defined: FxHashSet<String> = self
            .rules
            .iter()
            .map(|rule| composed(&rule.lhs).into_owned())
            .collect();
        for term in self.rules.iter_mut().flat_map(|rule| &mut rule.rhs) {
            if let Term::Name(name) = term
                && !defined.contains(composed(name.as_str()).as_ref())
            {
                *term = Term::Word(std::mem::take(name));
            }
        }
    }

    /// Treebanks tag punctuation as itself, so in `, -> ,` the second is a word. So it is where the rule
    /// is the only one of its name, which would otherwise derive nothing.
    pub(super) fn make_words_of_self_rewrites(&mut self) {
        let is_self =
            |rule: &DraftRule| matches!(&rule.rhs[..], [Term::Name(name)] if *name == rule.lhs);
        let others = self.rules.iter().filter(|rule| !is_self(rule));
        let is_category = |rule: &&DraftRule| {
            rule.lhs
                .starts_with(|first: char| first.is_alphabetic() || first == '_')
        };
        let categories: FxHashSet<String> = others
            .filter(is_category)
            .map(|rule| rule.lhs.clone())
            .collect();
        for rule in self
            .rules
            .iter_mut()
            .filter(|rule| is_self(rule) && !categories.contains(&rule.lhs))
        {
            let message = || {
                format!(
                    "{} rewrites to itself, so on the right it is read as a word",
                    excerpt(&rule.lhs)
                )
            };
            self.notes.first("itself", rule.line, message);
            rule.rhs = vec![Term::Word(rule.lhs.clone())];
        }
    }

    fn note_repeated_rules(&mut self) {
        let mut first_lines: FxHashMap<(&str, &[Term]), usize> = FxHashMap::default();
        for rule in &self.rules {
            if let Some(earlier) = first_lines.insert((&rule.lhs, &rule.rhs), rule.line) {
                let message = || {
                    format!(
                        "a rule of {} is on line {earlier} too; both are kept, so their weights add up",
                        excerpt(&rule.lhs)
                    )
                };
                self.notes.first("repeated", rule.line, message);
            }
        }
    }

    pub(super) fn finish(
        mut self,
        format: InputFormat,
        options: &ImportOptions,
    ) -> Result<Imported, ImportError> {
        if self.rules.is_empty() {
            return Err(ImportError::of_file(format!(
                "the file has no rules in {}",
                format.title()
            )));
        }
        let start = start::choose(&mut self, format, options.start.as_deref())?;
        self.note_repeated_rules();
        let (values, pragma) = weights::evaluate(&mut self, format, options.numbers)?;
        self.remarks.sort_by_key(|&(line, _)| line);
        let mut remarks = self
            .remarks
            .iter()
            .filter(|(_, text)| pragma.is_none() || !weights::is_pragma(text))
            .peekable();
        let mut text = String::new();
        let first_line = self
            .rules
            .iter()
            .map(|rule| rule.line)
            .min()
            .unwrap_or_default();
        while let Some((_, remark)) = remarks.next_if(|&&(line, _)| line < first_line) {
            text.extend([remark, "\n"]);
        }
        text.extend(pragma.map(|pragma| format!("#@weights {pragma}\n")));
        text += &format!("%start {}\n\n", quote_name(&start));

        let mut values = values.into_iter();
        for alternatives in self
            .rules
            .chunk_by(|rule, next| rule.line == next.line && rule.lhs == next.lhs)
        {
            let DraftRule {
                line: number, lhs, ..
            } = &alternatives[0];
            while let Some((_, remark)) = remarks.next_if(|(line, _)| line < number) {
                text.extend([remark, "\n"]);
            }
            text += &quote_name(lhs);
            for (index, (rule, weight)) in alternatives.iter().zip(&mut values).enumerate() {
                text += if index == 0 { " ->" } else { " |" };
                write_alternative(&mut text, &rule.rhs, weight);
            }
            if let Some((_, remark)) = remarks.next_if(|(line, _)| line == number) {
                text.extend(["  ", remark]);
            }
            text.push('\n');
        }
        remarks.for_each(|(_, remark)| text.extend([remark, "\n"]));
        Ok(Imported {
            format,
            text,
            notes: self.notes.finish(),
        })
    }
}

fn write_alternative(text: &mut String, rhs: &[Term], weight: Option<f64>) {
    for term in rhs {
        text.push(' ');
        match term {
            Term::Name(name) => text.push_str(&quote_name(name)),
            Term::Word(word) => text.push_str(&quote_word(word)),
        }
    }
    if rhs.is_empty() {
        text.push_str(" ''");
    }
    if let Some(weight) = weight {
        let number = format_weight(weight);
        let is_count = weight > 1.0;
        *text += &format!(
            " [{}]",
            number
                .strip_suffix(".0")
                .filter(|_| is_count)
                .unwrap_or(&number)
        );
    }
}
