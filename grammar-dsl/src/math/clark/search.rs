//! The spine search, which serves LUA, validity and essential anchors.
//!
//! A state is a partial tree around the place in question. It grows upwards, through each use of its
//! root, and under the start symbol also downwards, through each rule of a leaf without an anchor. Every
//! tree of the grammar around that place extends some state, so if all states are settled, all trees
//! are. A counterexample counts only as a real sentence, confirmed by parsing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::anchors::Anchors;
use super::contexts::Contexts;
use crate::math::chart::{OutOfSteps, Recognizer, spend};
use crate::math::{
    Cancel, Grammar, Node, NonterminalId, RuleId, Structure, Symbol, TerminalId, Tree,
};

/// How many times the bound of one search a whole condition may take.
const SEARCHES_IN_A_CONDITION: usize = 200;

pub(super) struct Searcher<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) structure: Structure,
    pub(super) anchors: Anchors,
    /// For each rule, its first copy of positive weight.
    pub(super) originals: Vec<RuleId>,
    /// For each nonterminal, its useful rules, each once, shortest first.
    pub(super) rules: Vec<Vec<RuleId>>,
    pub(super) recognizer: Recognizer<'a>,
    pub(super) contexts: Contexts<'a>,
    pub(super) validities: FxHashMap<(NonterminalId, Vec<Symbol>), Option<bool>>,
    pub(super) max_steps: usize,
    /// What the current condition has left.
    pub(super) steps_left: usize,
    cancel: &'a Cancel,
}

/// A partial tree, and the positions in its leaves that bound the parts of the place in question.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Spine {
    pub(super) top: NonterminalId,
    pub(super) form: Vec<Symbol>,
    pub(super) boundaries: Vec<usize>,
    nodes: Vec<Node>,
}

pub(super) enum Outcome {
    AllSettled,
    /// A sentence that is not, and the boundaries in it.
    Open(Vec<TerminalId>, Vec<usize>),
    Undecided,
}

/// The next way to grow a state. Its siblings are queued one at a time, as there may be thousands.
#[derive(Clone, Copy)]
enum Growth {
    Up { use_index: usize },
    Down { leaf: usize, rule_index: usize },
}

impl Spine {
    /// `lhs` over the leaves `rhs`.
    pub(super) fn new(lhs: NonterminalId, rhs: &[Symbol]) -> Self {
        let root = Node::Group {
            label: lhs,
            children: rhs.len() as u32,
        };
        let nodes = std::iter::once(root).chain(leaves(rhs)).collect();
        Self {
            top: lhs,
            form: rhs.to_vec(),
            boundaries: (0..=rhs.len()).collect(),
            nodes,
        }
    }

    pub(super) fn tree(&self) -> Tree {
        Tree::from_preorder(self.nodes.clone())
    }

    fn under(&self, grammar: &Grammar, id: RuleId, position: usize) -> Self {
        let (before, after) = (
            &grammar.rule(id).rhs[..position],
            &grammar.rule(id).rhs[position + 1..],
        );
        Self {
            top: grammar.rule(id).lhs,
            form: [before, &self.form, after].concat(),
            boundaries: self
                .boundaries
                .iter()
                .map(|boundary| boundary + position)
                .collect(),
            nodes: std::iter::once(Node::Rule(id))
                .chain(leaves(before))
                .chain(self.nodes.iter().copied())
                .chain(leaves(after))
                .collect(),
        }
    }

    fn expanded(&self, grammar: &Grammar, leaf: usize, id: RuleId) -> Self {
        let (mut spine, rhs) = (self.clone(), &grammar.rule(id).rhs);
        spine.form.splice(leaf..=leaf, rhs.iter().copied());
        spine
            .boundaries
            .iter_mut()
            .filter(|boundary| **boundary > leaf)
            .for_each(|boundary| *boundary = *boundary + rhs.len() - 1);
        if let Some(at) = (0..self.nodes.len())
            .filter(|&at| matches!(self.nodes[at], Node::Leaf(_)))
            .nth(leaf)
        {
            spine
                .nodes
                .splice(at..=at, std::iter::once(Node::Rule(id)).chain(leaves(rhs)));
        }
        spine
    }
}

fn leaves(symbols: &[Symbol]) -> impl Iterator<Item = Node> + '_ {
    symbols.iter().map(|&symbol| Node::Leaf(symbol))
}

/// Says of a state whether every tree that extends it is settled. If the flag is set, the state is a
/// real sentence, and the answer must be exact for that sentence alone.
pub(super) trait Settles:
    FnMut(&Spine, bool, &mut usize) -> Result<bool, OutOfSteps>
{
}
impl<F: FnMut(&Spine, bool, &mut usize) -> Result<bool, OutOfSteps>> Settles for F {}

impl<'a> Searcher<'a> {
    pub(super) fn new(grammar: &'a Grammar, max_steps: usize, cancel: &'a Cancel) -> Self {
        let (structure, anchors) = (Structure::of_positive_rules(grammar), Anchors::of(grammar));
        let mut firsts: FxHashMap<(NonterminalId, &[Symbol]), RuleId> = FxHashMap::default();
        let original = |id: RuleId| match grammar.rule(id) {
            rule if rule.weight > 0.0 => *firsts.entry((rule.lhs, &rule.rhs)).or_insert(id),
            _ => id,
        };
        let originals: Vec<RuleId> = grammar.rule_ids().map(original).collect();
        let takes_part = |id: RuleId| structure.is_useful(id) && originals[id.index()] == id;
        let rules_of = |lhs: NonterminalId| {
            let mut rules: Vec<RuleId> = grammar
                .rules_of(lhs)
                .iter()
                .copied()
                .filter(|&id| takes_part(id))
                .collect();
            rules.sort_by_key(|&id| grammar.rule(id).rhs.len());
            rules
        };
        let rules: Vec<Vec<RuleId>> = grammar.nonterminals().map(rules_of).collect();
        let (recognizer, contexts) = (
            Recognizer::with_rules(grammar, takes_part),
            Contexts::new(grammar, &rules, &anchors),
        );
        Self {
            grammar,
            structure,
            anchors,
            originals,
            rules,
            recognizer,
            contexts,
            validities: FxHashMap::default(),
            max_steps,
            steps_left: 0,
            cancel,
        }
    }

    pub(super) fn begin_condition(&mut self) {
        self.steps_left = self.max_steps.saturating_mul(SEARCHES_IN_A_CONDITION);
    }

    /// Lends `work` up to `bound` of the condition's steps.
    pub(super) fn within<T>(
        &mut self,
        bound: usize,
        work: impl FnOnce(&Self, &mut usize) -> Result<T, OutOfSteps>,
    ) -> Result<T, OutOfSteps> {
        if self.cancel.is_cancelled() {
            self.steps_left = 0;
        }
        spend(&mut self.steps_left, 1)?;
        let lent = bound.min(self.steps_left);
        let mut steps = lent;
        let result = work(self, &mut steps);
        self.steps_left -= lent - steps;
        result
    }

    /// The useful nonterminals, but for the start symbol.
    pub(super) fn inner_nonterminals(&self) -> Vec<NonterminalId> {
        self.grammar
            .nonterminals()
            .filter(|&id| id != self.grammar.start() && !self.rules[id.index()].is_empty())
            .collect()
    }

    /// Takes states in order of the shortest sentential form that they lead to.
    pub(super) fn search(
        &self,
        first: Spine,
        steps: &mut usize,
        mut settles: impl Settles,
    ) -> Result<Outcome, OutOfSteps> {
        let mut growths: Vec<(Rc<Spine>, Growth)> = Vec::new();
        let mut agenda: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::new();
        let mut seen: FxHashSet<(NonterminalId, Vec<Symbol>, Vec<usize>)> = FxHashSet::default();
        let (mut spine, mut is_exhaustive) = (Rc::new(first), true);
        let mut due: Vec<(Rc<Spine>, Growth)> = Vec::new();
        loop {
            spend(steps, spine.nodes.len())?;
            if seen.insert((spine.top, spine.form.clone(), spine.boundaries.clone()))
                && !settles(&spine, false, steps)?
            {
                due.push((Rc::clone(&spine), Growth::Up { use_index: 0 }));
                if spine.top == self.grammar.start() {
                    let sentence = self.spelled(&spine, steps)?;
                    if !settles(&sentence, true, steps)? {
                        return Ok(Outcome::Open(
                            sentence
                                .form
                                .iter()
                                .filter_map(|symbol| symbol.terminal())
                                .collect(),
                            sentence.boundaries,
                        ));
                    }
                    let lacks_anchor = |symbol: &Symbol| {
                        symbol
                            .nonterminal()
                            .is_some_and(|id| self.anchors.words(id).is_empty())
                    };
                    match spine.form.iter().position(lacks_anchor) {
                        Some(leaf) => due.push((
                            Rc::clone(&spine),
                            Growth::Down {
                                leaf,
                                rule_index: 0,
                            },
                        )),
                        None => {
                            is_exhaustive &=
                                spine.form.iter().all(|symbol| symbol.terminal().is_some())
                        }
                    }
                }
            }
            for (parent, growth) in due.drain(..) {
                if let Some((rule, _)) = self.rule_of(&parent, growth) {
                    let rule = self.grammar.rule(rule);
                    let above = if matches!(growth, Growth::Up { .. }) {
                        self.contexts.distance(rule.lhs)
                    } else {
                        0
                    };
                    agenda.push(Reverse((
                        above.saturating_add(parent.nodes.len() + rule.rhs.len()),
                        growths.len(),
                    )));
                    growths.push((parent, growth));
                }
            }
            let Some(Reverse((_, next))) = agenda.pop() else {
                return Ok(if is_exhaustive {
                    Outcome::AllSettled
                } else {
                    Outcome::Undecided
                });
            };
            let (parent, growth) = growths[next].clone();
            let (rule, position) = self.rule_of(&parent, growth).ok_or(OutOfSteps)?;
            let (grown, sibling) = match growth {
                Growth::Up { use_index } => (
                    parent.under(self.grammar, rule, position),
                    Growth::Up {
                        use_index: use_index + 1,
                    },
                ),
                Growth::Down { leaf, rule_index } => (
                    parent.expanded(self.grammar, leaf, rule),
                    Growth::Down {
                        leaf,
                        rule_index: rule_index + 1,
                    },
                ),
            };
            due.push((parent, sibling));
            spine = Rc::new(grown);
        }
    }

    fn rule_of(&self, spine: &Spine, growth: Growth) -> Option<(RuleId, usize)> {
        match growth {
            Growth::Up { use_index } => self.contexts.uses(spine.top).get(use_index).copied(),
            Growth::Down { leaf, rule_index } => Some((
                *self.rules[spine.form[leaf].nonterminal()?.index()].get(rule_index)?,
                leaf,
            )),
        }
    }

    /// The state with words for its leaves.
    fn spelled(&self, spine: &Spine, steps: &mut usize) -> Result<Spine, OutOfSteps> {
        let (mut form, mut starts) = (Vec::new(), vec![0]);
        for &symbol in &spine.form {
            self.contexts.spell(symbol, &mut form, steps)?;
            starts.push(form.len());
        }
        Ok(Spine {
            top: spine.top,
            form,
            boundaries: spine
                .boundaries
                .iter()
                .map(|&boundary| starts[boundary])
                .collect(),
            nodes: Vec::new(),
        })
    }
}
