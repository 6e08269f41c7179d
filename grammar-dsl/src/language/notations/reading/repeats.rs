//! Names that are optional or repeated, like `Adj*`. Each gets a nonterminal of its own.

use indexmap::IndexMap;

use super::conventions::Conventions;
use super::draft::DraftRule;
use crate::language::Term;
use crate::math::grammar::unused_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Repeat {
    Optional,
    Star,
    Plus,
}

impl Repeat {
    /// The name, and how it repeats, in `(Det)`, `[Det]`, `Det?`, `Adj*`, `(Adj)*`, `{Adj}` or
    /// `Adj+`.
    pub(super) fn split(text: &str) -> Option<(&str, Self)> {
        let sign = match text.chars().next_back()? {
            '?' => Some(Self::Optional),
            '*' => Some(Self::Star),
            '+' => Some(Self::Plus),
            _ => None,
        };
        let text = if sign.is_some() {
            &text[..text.len() - 1]
        } else {
            text
        };
        let between = |open: char, close: char| {
            let inside = text.strip_prefix(open)?.strip_suffix(close)?;
            (!inside.is_empty()).then_some(inside)
        };
        if let Some(name) = between('(', ')').or_else(|| between('[', ']')) {
            Some((name, sign.unwrap_or(Self::Optional)))
        } else if let Some(name) = between('{', '}') {
            Some((name, Self::Star))
        } else {
            Some((text, sign?))
        }
    }

    pub(super) fn meaning(self) -> &'static str {
        match self {
            Self::Optional => "optional",
            Self::Star | Self::Plus => "repeated",
        }
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Optional => "opt",
            Self::Star => "star",
            Self::Plus => "plus",
        }
    }
}

/// The nonterminal that stands for each name with each kind of repeat.
#[derive(Default)]
pub(super) struct Repeats(IndexMap<(String, Repeat), String>);

impl Repeats {
    pub(super) fn name_for(
        &mut self,
        name: String,
        repeat: Repeat,
        conventions: &Conventions,
    ) -> String {
        let stem = format!("{name}_{}", repeat.suffix());
        let is_taken =
            |name: &str| conventions.is_name(name) || conventions.is_name(&format!("<{name}>"));
        let new_name = || unused_name(&stem, conventions.names.len(), is_taken);
        self.0
            .entry((name, repeat))
            .or_insert_with(new_name)
            .clone()
    }

    pub(super) fn into_rules(self, line: usize) -> Vec<DraftRule> {
        let mut rules = Vec::new();
        for ((name, repeat), lhs) in self.0 {
            let once = vec![Term::Name(name.clone())];
            let again = vec![Term::Name(name), Term::Name(lhs.clone())];
            let alternatives = match repeat {
                Repeat::Optional => [once, Vec::new()],
                Repeat::Star => [again, Vec::new()],
                Repeat::Plus => [again, once],
            };
            for rhs in alternatives {
                rules.push(DraftRule {
                    line,
                    lhs: lhs.clone(),
                    rhs,
                    weight: None,
                });
            }
        }
        rules
    }
}
