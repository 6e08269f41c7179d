//! A line that a program wrote: a name, perhaps an arrow, symbols as they stand, and a weight.

use super::draft::DraftRule;
use super::number::is_number;
use crate::language::Term;

pub(crate) struct Row<'a> {
    pub(crate) lhs: &'a str,
    pub(crate) has_arrow: bool,
    pub(crate) rhs: Vec<&'a str>,
    pub(crate) weight: &'a str,
}

impl<'a> Row<'a> {
    pub(crate) fn of(text: &'a str) -> Option<Self> {
        let mut words = text.split_whitespace().peekable();
        let lhs = words.next()?;
        let has_arrow = words
            .next_if(|word| matches!(*word, "->" | "-->" | "=>"))
            .is_some();
        let mut rhs: Vec<&str> = words.collect();
        let weight = rhs.pop().filter(|last| is_number(last))?;
        (!rhs.is_empty()).then_some(Self {
            lhs,
            has_arrow,
            rhs,
            weight,
        })
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.rhs.len() <= 2
    }

    pub(crate) fn rule_of_names(&self, line: usize) -> DraftRule {
        let names = self.rhs.iter().map(|&symbol| Term::Name(symbol.to_owned()));
        DraftRule::weighted(line, self.lhs, names.collect(), self.weight)
    }
}
