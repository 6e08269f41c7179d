//! Removes left recursion from a grammar without empty rules. The sentences stay, but not their weights.
//!
//! This is the left-corner transform, applied only within each set of nonterminals that are left corners of
//! one another. `A_after_X` derives what is left of an `A` once an `X` has been read at its left edge.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::math::transform::{MAX_RULES, TransformError, merged};
use crate::math::{Grammar, GrammarBuilder, NonterminalId, Rule, Symbol};

/// `None` if the grammar has no left recursion.
pub(crate) fn without_left_recursion(grammar: &Grammar) -> Result<Option<Grammar>, TransformError> {
    let has_unary_loop = grammar
        .rules()
        .iter()
        .any(|rule| *rule.rhs == [rule.lhs.into()]);
    if !has_unary_loop && left_recursive_groups(grammar).is_empty() {
        return Ok(None);
    }
    let grammar = &without_unary_cycles(grammar);
    let groups = left_recursive_groups(grammar);
    let mut group_of = vec![None; grammar.nonterminals().len()];
    for (index, group) in groups.iter().enumerate() {
        for id in group {
            group_of[id.index()] = Some(index);
        }
    }
    // A member that only ever stands at the left edge of another needs no rules of its own.
    let mut is_needed = vec![false; group_of.len()];
    is_needed[grammar.start().index()] = true;
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        let group = group_of[rule.lhs.index()];
        let recurses =
            group.is_some() && left_corner(rule).is_some_and(|id| group_of[id.index()] == group);
        for id in rule.nonterminals().skip(usize::from(recurses)) {
            is_needed[id.index()] = true;
        }
        if group.is_none() {
            builder.add_rule(rule.lhs, rule.rhs.iter().copied(), 1.0);
        }
    }
    let mut size = 0;
    for members in &groups {
        let group = Group::new(grammar, members, &mut builder);
        let goals = members.iter().copied().filter(|id| is_needed[id.index()]);
        size +=
            goals.clone().count() * 2 * (group.exits.len() + group.steps.len() + group.unary.len());
        if size > MAX_RULES {
            return Err(TransformError::TooManyRules);
        }
        for goal in goals {
            group.add_rules_for(goal, &mut builder);
        }
    }
    Ok(Some(builder.build(grammar.start()).trimmed()))
}

fn left_corner(rule: &Rule) -> Option<NonterminalId> {
    rule.rhs.first()?.nonterminal()
}

fn left_recursive_groups(grammar: &Grammar) -> Vec<Vec<NonterminalId>> {
    let mut groups = grammar.groups_by(
        grammar
            .rules()
            .iter()
            .filter_map(|rule| Some((rule.lhs, left_corner(rule)?))),
    );
    let begins_with_itself = |id: NonterminalId| {
        grammar
            .rules_of(id)
            .iter()
            .any(|&rule| left_corner(grammar.rule(rule)) == Some(id))
    };
    groups.retain(|group| group.len() > 1 || begins_with_itself(group[0]));
    groups
}

/// The nonterminals on a unary cycle have the same sentences, so one stands for all.
fn without_unary_cycles(grammar: &Grammar) -> Grammar {
    let mut leader: Vec<NonterminalId> = grammar.nonterminals().collect();
    for group in grammar.recursive_groups(|rule| rule.rhs.len() == 1) {
        for id in &group {
            leader[id.index()] = group[0];
        }
    }
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        let lhs = leader[rule.lhs.index()];
        let rhs = rule.rhs.iter().map(|&symbol| {
            symbol
                .nonterminal()
                .map_or(symbol, |id| leader[id.index()].into())
        });
        if !rhs.clone().eq([lhs.into()]) {
            builder.add_rule(lhs, rhs, 1.0);
        }
    }
    merged(&builder.build(leader[grammar.start().index()]))
}

/// The rules of nonterminals that are left corners of one another. Members go by their positions.
struct Group<'a> {
    grammar: &'a Grammar,
    members: &'a [NonterminalId],
    /// What a member can be, with no member at its left edge.
    exits: Vec<(usize, Vec<Symbol>)>,
    /// A left corner, its parent, and what follows it there.
    steps: Vec<(usize, usize, Vec<Symbol>)>,
    /// For each member, the members that it rewrites to by a unary rule.
    children: Vec<Vec<usize>>,
    unary: Vec<(usize, usize)>,
}

impl<'a> Group<'a> {
    fn new(
        grammar: &'a Grammar,
        members: &'a [NonterminalId],
        builder: &mut GrammarBuilder,
    ) -> Self {
        let children = vec![Vec::new(); members.len()];
        let mut group = Self {
            grammar,
            members,
            exits: Vec::new(),
            steps: Vec::new(),
            children,
            unary: Vec::new(),
        };
        for (parent, &lhs) in members.iter().enumerate() {
            let mut by_corner: IndexMap<Option<usize>, Vec<&[Symbol]>> = IndexMap::new();
            for rule in grammar.rules_of(lhs).iter().map(|&id| grammar.rule(id)) {
                match left_corner(rule).and_then(|corner| members.binary_search(&corner).ok()) {
                    Some(child) if rule.rhs.len() == 1 => {
                        group.children[parent].push(child);
                        group.unary.push((child, parent));
                    }
                    corner => by_corner
                        .entry(corner)
                        .or_default()
                        .push(&rule.rhs[usize::from(corner.is_some())..]),
                }
            }
            for (corner, sequences) in by_corner {
                // Each goal repeats these, so several get a nonterminal of their own.
                let symbols = if let [only] = sequences[..] {
                    only.to_vec()
                } else {
                    let role = if corner.is_some() { "next" } else { "first" };
                    let choice =
                        builder.fresh_nonterminal(&format!("{}_{role}", grammar.name(lhs)));
                    for sequence in sequences {
                        builder.add_rule(choice, sequence.iter().copied(), 1.0);
                    }
                    vec![choice.into()]
                };
                match corner {
                    Some(corner) => group.steps.push((corner, parent, symbols)),
                    None => group.exits.push((parent, symbols)),
                }
            }
        }
        group
    }

    fn add_rules_for(&self, goal: NonterminalId, builder: &mut GrammarBuilder) {
        let name = |id: NonterminalId| self.grammar.name(id);
        let stem = |&member: &NonterminalId| {
            if member == goal {
                format!("{}_rest", name(goal))
            } else {
                format!("{}_after_{}", name(goal), name(member))
            }
        };
        let after: Vec<NonterminalId> = self
            .members
            .iter()
            .map(|member| builder.fresh_nonterminal(&stem(member)))
            .collect();
        let mut agenda: Vec<usize> = self.members.binary_search(&goal).into_iter().collect();
        let mut is_whole: FxHashSet<usize> = agenda.iter().copied().collect();
        while let Some(member) = agenda.pop() {
            agenda.extend(
                self.children[member]
                    .iter()
                    .filter(|&&child| is_whole.insert(child)),
            );
        }
        let mut complete = |lhs: NonterminalId, symbols: &[Symbol], member: usize| {
            if is_whole.contains(&member) {
                builder.add_rule(lhs, symbols.iter().copied(), 1.0);
            }
            builder.add_rule(
                lhs,
                symbols.iter().copied().chain([after[member].into()]),
                1.0,
            );
        };
        for (member, symbols) in &self.exits {
            complete(goal, symbols, *member);
        }
        for (corner, parent, symbols) in &self.steps {
            complete(after[*corner], symbols, *parent);
        }
        for &(child, parent) in &self.unary {
            builder.add_rule(after[child], [after[parent].into()], 1.0);
        }
    }
}
