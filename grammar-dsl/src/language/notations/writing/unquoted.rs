//! Clark's, Johnson's and Eisner's formats. None has quotes: a symbol is a word if it has no rules.

use super::names::Namer;
use super::{ExportError, Notes, shape};
use crate::language::print::names::spelled_out;
use crate::language::syntax::spelling::format_weight;
use crate::language::wording::listed;
use crate::math::{Grammar, NonterminalId, Symbol};

/// The longest symbol that Johnson's programs take, in bytes. The other formats keep to it too.
pub(crate) const LONGEST_SYMBOL: usize = 63;
/// What a shortened name leaves free, for the `_` and the number that make it plain and distinct.
const ROOM_FOR_A_NUMBER: usize = 12;
/// A sum that is further from 1 than this was not meant to be 1.
const TOLERANCE: f64 = 0.01;

/// The grammar without what has no spelling: words with spaces, empty rules and undefined names.
pub(crate) fn expressible(grammar: &Grammar, notes: &mut Notes) -> Result<Grammar, ExportError> {
    let grammar = shape::with_single_words(shape::usable(grammar, notes)?, notes);
    shape::only_nonempty(grammar, notes)
}

/// The start symbol's name is fixed, so a word that is spelled the same has to give way.
pub(crate) fn without_word(grammar: Grammar, start: &str, notes: &mut Notes) -> Grammar {
    if grammar.find_terminal(start).is_none() {
        return grammar;
    }
    let other =
        Namer::avoiding(grammar.terminals().map(|id| grammar.word(id))).give(&format!("-{start}-"));
    notes.push(format!(
        "the word '{start}' would be the start symbol, so it is written {other}"
    ));
    shape::respelled(&grammar, |word| {
        vec![if word == start {
            other.clone()
        } else {
            word.to_owned()
        }]
    })
}

pub(crate) fn note_scaling(grammar: &Grammar, notes: &mut Notes) {
    if let Some(names) = shape::unnormalized(grammar, TOLERANCE) {
        notes.push(format!(
            "the weights of {names} do not sum to 1, and readers of this format will scale them"
        ));
    }
}

/// No name is also a word, or could be taken for a number, a comment or an arrow.
pub(crate) fn with_bare_names(
    grammar: &Grammar,
    start_name: Option<&str>,
    notes: &mut Notes,
) -> Grammar {
    let is_plain = |name: &str| {
        let is_odd = |character: char| {
            character.is_whitespace() || character.is_control() || "#()\u{feff}".contains(character)
        };
        let begins_well = name == "."
            || name.starts_with(|first: char| first.is_alphabetic() || "_,:$`'".contains(first));
        begins_well
            && !name.contains(is_odd)
            && !name.contains("->")
            && name.len() <= LONGEST_SYMBOL
    };
    let is_kept = |name: &str| {
        is_plain(name) && grammar.find_terminal(name).is_none() && Some(name) != start_name
    };
    let names = grammar.nonterminals().map(|id| grammar.name(id));
    let mut namer = Namer::avoiding(
        names
            .chain(grammar.terminals().map(|id| grammar.word(id)))
            .chain(start_name),
    );
    let renamed = grammar.renamed(|id| match (grammar.name(id), start_name) {
        (_, Some(start)) if id == grammar.start() => start.to_owned(),
        (name, _) if is_kept(name) => name.to_owned(),
        (name, _) => {
            let spelled = spelled_out(name).replace("->", "_TO_");
            let stem = &spelled[..spelled.floor_char_boundary(LONGEST_SYMBOL - ROOM_FOR_A_NUMBER)];
            namer.give(&if is_plain(stem) {
                stem.to_owned()
            } else {
                format!("_{stem}")
            })
        }
    });
    let is_changed = |&id: &NonterminalId| {
        grammar.name(id) != renamed.name(id) && !grammar.name(id).starts_with("T_")
    };
    let changed: Vec<NonterminalId> = grammar.nonterminals().filter(is_changed).collect();
    if !changed.is_empty() {
        let changes = changed
            .iter()
            .map(|&id| format!("{} to {}", grammar.symbol_text(id), renamed.name(id)));
        notes.push(format!("renamed: {}", listed(changes)));
    }
    renamed
}

/// The start symbol's rules come first, which is how Johnson's programs know it.
pub(crate) fn lines(grammar: &Grammar, line: impl Fn(&str, &str, &str) -> String) -> String {
    let spell = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.name(id),
        Symbol::Terminal(id) => grammar.word(id),
    };
    let mut text = String::new();
    for lhs in grammar.defined_in_order() {
        for &id in grammar.rules_of(lhs) {
            let rule = grammar.rule(id);
            let symbols: Vec<&str> = rule.rhs.iter().map(spell).collect();
            text += &line(
                &format_weight(rule.weight),
                grammar.name(lhs),
                &symbols.join(" "),
            );
        }
    }
    text
}
