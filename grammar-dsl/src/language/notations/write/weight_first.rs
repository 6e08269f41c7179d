//! Clark's, Johnson's and Eisner's formats. None has quotes: a symbol is a word if it has no rules.

use rustc_hash::FxHashMap;

use super::names::Namer;
use super::{ExportError, Notes, shape};
use crate::language::print::names::spelled_out;
use crate::language::syntax::spelling::format_weight;
use crate::language::wording::listed;
use crate::math::transform::binarized;
use crate::math::{Grammar, GrammarBuilder, NonterminalId, Symbol};

/// The longest symbol and joined label, in bytes, and the longest right-hand side that Johnson's programs take.
const JOHNSON_SYMBOL: usize = 63;
const JOHNSON_LABEL: usize = 511;
const JOHNSON_RULE: usize = 62;

pub(super) fn clark(grammar: &Grammar, notes: &mut Notes) -> Result<String, ExportError> {
    let grammar = shape::with_preterminals(unquoted(grammar, notes)?, notes);
    if grammar
        .rules()
        .iter()
        .any(|rule| !matches!(*rule.rhs, [_, _] | [Symbol::Terminal(_)]))
    {
        notes.push(
            "Clark's parsers need Chomsky normal form, which `--to cnf` gives first".to_owned(),
        );
    }
    let grammar = with_bare_names(&without_word(grammar, "S", notes), Some("S"), notes);
    Ok(lines(&grammar, |weight, lhs, rhs| {
        format!("{weight} {lhs} -> {rhs}\n")
    }))
}

pub(super) fn johnson(grammar: &Grammar, notes: &mut Notes) -> Result<String, ExportError> {
    let mut grammar = shape::with_preterminals(unquoted(grammar, notes)?, notes);
    if let Some(id) = grammar
        .terminals()
        .find(|&id| grammar.word(id).len() > JOHNSON_SYMBOL)
    {
        return Err(ExportError::Word {
            word: grammar.symbol_text(id),
            reason: "Johnson's programs take at most 63 bytes",
        });
    }
    note_scaling(&grammar, notes);
    grammar = with_bare_names(&grammar, None, notes);
    if !suits_johnsons_binarization(&grammar) {
        notes.push(
            "Johnson's programs would fail on a long rule, or misread it, so all rules are made binary".to_owned(),
        );
        grammar = with_bare_names(&binarized(&grammar), None, &mut Notes::new());
    }
    Ok(lines(&grammar, |weight, lhs, rhs| {
        format!("{weight} {lhs} --> {rhs}\n")
    }))
}

/// His programs call the first symbols of a long rule `A_B`, whether or not something else has that name.
fn suits_johnsons_binarization(grammar: &Grammar) -> bool {
    let mut labels: FxHashMap<String, &[Symbol]> = FxHashMap::default();
    grammar.rules().iter().all(|rule| {
        let is_free = |length: usize| {
            let label = rule
                .nonterminals()
                .take(length)
                .map(|id| grammar.name(id))
                .collect::<Vec<&str>>()
                .join("_");
            label.len() <= JOHNSON_LABEL
                && grammar.find_nonterminal(&label).is_none()
                && grammar.find_terminal(&label).is_none()
                && *labels.entry(label).or_insert(&rule.rhs[..length]) == &rule.rhs[..length]
        };
        rule.rhs.len() <= JOHNSON_RULE && (2..rule.rhs.len()).all(is_free)
    })
}

pub(super) fn eisner(grammar: &Grammar, notes: &mut Notes) -> Result<String, ExportError> {
    let mut grammar = without_word(unquoted(grammar, notes)?, "ROOT", notes);
    if let Some(words) = shape::words_where(&grammar, |word| word.contains('#')) {
        notes.push(format!(
            "`#` would begin a comment, so it is written -HASH- in {words}"
        ));
        grammar = shape::respelled(&grammar, |word| vec![word.replace('#', "-HASH-")]);
    }
    note_scaling(&grammar, notes);
    if grammar.name(grammar.start()) != "ROOT" {
        let mut builder = GrammarBuilder::with_symbols_of(&grammar);
        let root = builder.fresh_nonterminal("ROOT");
        builder.add_rule(root, [grammar.start().into()], 1.0);
        grammar
            .rules()
            .iter()
            .for_each(|rule| _ = builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight));
        grammar = builder.build(root);
    }
    Ok(lines(
        &with_bare_names(&grammar, Some("ROOT"), notes),
        |weight, lhs, rhs| format!("{weight}\t{lhs}\t{rhs}\n"),
    ))
}

fn unquoted(grammar: &Grammar, notes: &mut Notes) -> Result<Grammar, ExportError> {
    let grammar = shape::with_single_words(shape::usable(grammar, notes)?, notes);
    shape::only_nonempty(grammar, notes)
}

/// The start symbol's name is fixed, so a word that is spelled the same has to give way.
fn without_word(grammar: Grammar, start: &str, notes: &mut Notes) -> Grammar {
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

fn note_scaling(grammar: &Grammar, notes: &mut Notes) {
    if let Some(names) = shape::unnormalized(grammar, 0.01) {
        notes.push(format!(
            "the weights of {names} do not sum to 1, and readers of this format will scale them"
        ));
    }
}

/// No name is also a word, or could be taken for a number, a comment or an arrow.
fn with_bare_names(grammar: &Grammar, start_name: Option<&str>, notes: &mut Notes) -> Grammar {
    let is_plain = |name: &str| {
        let is_odd = |character: char| {
            character.is_whitespace() || character.is_control() || "#()\u{feff}".contains(character)
        };
        let begins_well = name == "."
            || name.starts_with(|first: char| first.is_alphabetic() || "_,:$`'".contains(first));
        begins_well
            && !name.contains(is_odd)
            && !name.contains("->")
            && name.len() <= JOHNSON_SYMBOL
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
            let stem = &spelled[..spelled.floor_char_boundary(JOHNSON_SYMBOL - 12)];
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
fn lines(grammar: &Grammar, line: impl Fn(&str, &str, &str) -> String) -> String {
    let rules = grammar
        .defined_in_order()
        .into_iter()
        .flat_map(|lhs| grammar.rules_of(lhs))
        .map(|&id| grammar.rule(id));
    let spell = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => grammar.name(id),
        Symbol::Terminal(id) => grammar.word(id),
    };
    let rhs = |symbols: &[Symbol]| symbols.iter().map(spell).collect::<Vec<&str>>().join(" ");
    rules
        .map(|rule| {
            line(
                &format_weight(rule.weight),
                grammar.name(rule.lhs),
                &rhs(&rule.rhs),
            )
        })
        .collect()
}
