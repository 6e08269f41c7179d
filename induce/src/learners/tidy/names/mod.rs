//! Names each nonterminal after what it yields: `Texas/ohio` for a choice, `The_city` for a phrase and `Digit` for
//! a class of characters. Of two that yield the same, one is named after where it stands: `Texas_after_of`.

mod candidates;
mod chains;
mod neighbours;
mod pieces;
mod spelling;
mod yields;

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explained_part;
use candidates::Candidates;
use spelling::{capitalized, spelled};

/// A name of more characters than this is taken only if no shorter one is free.
const LONGEST_GOOD_NAME: usize = 24;

/// The same ids, with new names for all but the `given` ones. The `unexplained` sentences have no say in them.
pub(super) fn named_after_yields(
    grammar: &Grammar,
    given: &FxHashSet<&str>,
    unexplained: Option<&str>,
) -> Grammar {
    let mut names = Names::of(grammar);
    let mut unnamed = Vec::new();
    for id in grammar.nonterminals() {
        if given.contains(grammar.name(id)) {
            names.assign(id, grammar.name(id).to_owned());
        } else if id != grammar.start() {
            unnamed.push(id);
        }
    }
    let start_name = grammar.name(grammar.start());
    if !given.contains(start_name) {
        let free = ["S", "Start", "Root"]
            .into_iter()
            .find(|name| !given.contains(name));
        names.assign(grammar.start(), free.unwrap_or(start_name).to_owned());
    }
    if !unnamed.is_empty() {
        let unexplained = unexplained.and_then(|name| grammar.find_nonterminal(name));
        choose_names(grammar, unnamed, unexplained, &mut names);
    }
    grammar.renamed(|id| names.by_id[id.index()].clone())
}

/// A nonterminal whose first choice another one has.
struct Clash {
    id: NonterminalId,
    first_choice: String,
    owner: NonterminalId,
}

fn choose_names(
    grammar: &Grammar,
    mut unnamed: Vec<NonterminalId>,
    unexplained: Option<NonterminalId>,
    names: &mut Names,
) {
    let explained = explained_part(grammar, unexplained);
    let candidates = Candidates::new(&explained);
    // Short phrases choose first: a long one has more words to be told apart by.
    let expectations = Expectations::of(&explained);
    unnamed.sort_by(|&a, &b| expectations.length(a).total_cmp(&expectations.length(b)));

    // All first choices are given out before any second, so that a second never takes another's first.
    let mut clashes = Vec::new();
    for id in unnamed {
        let first_choice = capitalized(&first_choice(grammar, &candidates, id));
        match names.owner_of(&first_choice) {
            Some(owner) => clashes.push(Clash {
                id,
                first_choice,
                owner,
            }),
            None => names.assign(id, first_choice),
        }
    }
    for Clash {
        id,
        first_choice,
        owner,
    } in clashes
    {
        let mut choices = candidates.apart_from(id, owner);
        choices.extend(candidates.others(id));
        let free = choices
            .iter()
            .map(|name| capitalized(name))
            .filter(|name| names.is_free(name));
        // All names that are short enough have the same key, and the first of equal ones wins.
        let best = free.min_by_key(|name| name.chars().count().max(LONGEST_GOOD_NAME));
        let name = best.unwrap_or_else(|| names.numbered(&first_choice));
        names.assign(id, name);
    }
}

fn first_choice(grammar: &Grammar, candidates: &Candidates, id: NonterminalId) -> String {
    match chains::symbol_of_state(grammar, id) {
        Some(Symbol::Terminal(word)) => format!("from_{}", spelled(grammar.word(word))),
        Some(Symbol::Nonterminal(class)) => format!("from_{}", candidates.head(class)),
        None => candidates.first_choice(id),
    }
}

/// The names that have been given out.
struct Names {
    by_id: Vec<String>,
    /// By the [`normal_form`] of their names.
    owners: FxHashMap<String, NonterminalId>,
}

impl Names {
    /// With no name given out so far.
    fn of(grammar: &Grammar) -> Self {
        Self {
            by_id: vec![String::new(); grammar.nonterminals().len()],
            owners: FxHashMap::default(),
        }
    }

    fn assign(&mut self, id: NonterminalId, name: String) {
        self.owners.insert(normal_form(&name), id);
        self.by_id[id.index()] = name;
    }

    fn owner_of(&self, name: &str) -> Option<NonterminalId> {
        self.owners.get(&normal_form(name)).copied()
    }

    fn is_free(&self, name: &str) -> bool {
        self.owner_of(name).is_none()
    }

    /// The last resort, for many nonterminals with the same few words in the same places.
    fn numbered(&self, stem: &str) -> String {
        let mut names = (2..).map(|number| format!("{stem}_{number}"));
        names
            .find(|name| self.is_free(name))
            .expect("the numbers have no end")
    }
}

/// The same for names that are easily mistaken: those that differ only in case, or in the order of a choice.
fn normal_form(name: &str) -> String {
    let name = name.to_lowercase();
    let mut choices: Vec<&str> = name.split('/').collect();
    choices.sort_unstable();
    choices.join("/")
}
