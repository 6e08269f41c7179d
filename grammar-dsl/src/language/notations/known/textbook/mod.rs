//! Rules as books, slides and coursework write them. The style is worked out for the whole file.
//!
//! The steps are a file each: comments, statements, alternatives, weights, and the lines left over.

mod alternatives;
mod comments;
mod line_forms;
mod other_lines;
mod statements;
mod terminators;
mod weights;

pub(crate) use comments::hash_marks_weights;

use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::scan::at_weak_arrow;
use crate::language::notations::reading::{Draft, ImportError, Numbers, Source, symbols};

pub(super) const READER: Reader = Reader {
    name: "textbook",
    aliases: &["bnf"],
    title: "textbook notation",
    summary: "Any arrow, BNF too; words with or without quotes; weights before or after",
    method: Method::Foreign {
        evidence: Evidence::Arrows,
        recognize,
        read,
    },
};

fn recognize(source: &Source<'_>) -> bool {
    if source.has_many_arrows() {
        return true;
    }
    let lines = source.code.iter();
    let rules = lines
        .clone()
        .filter(|line| at_weak_arrow(line.text).is_some())
        .count();
    let terminators = lines.filter(|line| line.text == ";").count();
    rules > 0 && source.is_most(rules + source.continuations() + terminators)
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft::default();
    let code = comments::remove(source, &mut draft)?;
    let may_be_numbered = source.numbers != Some(Numbers::Counts);
    let mut cut = statements::cut(&code, may_be_numbered, &mut draft);
    terminators::remove(&mut cut.statements);
    let mut alternatives = alternatives::of(&cut.statements)?;
    weights::take(&mut alternatives, source.numbers, &mut draft)?;
    symbols::add_rules(&mut draft, &alternatives, source)?;
    other_lines::place(&cut.other_lines, &mut draft)?;
    Ok(draft)
}
