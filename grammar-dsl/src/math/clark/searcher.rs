//! What the searches for one report share: tables of the grammar, and a bound on steps.

use rustc_hash::FxHashMap;

use super::adjacency::Adjacency;
use super::anchors::Anchors;
use super::contexts::Contexts;
use crate::math::chart::{OutOfSteps, Recognizer, spend};
use crate::math::{Cancel, Grammar, NonterminalId, RuleId, Structure, Symbol};

/// How many times the bound of one search a whole condition may take. Most searches end far below
/// their bound, so this only stops a grammar that has many hard ones. The value is a rule of thumb.
const SEARCHES_IN_A_CONDITION: usize = 200;

/// Each condition adds its methods in a file of its own.
pub(super) struct Searcher<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) structure: Structure,
    pub(super) anchors: Anchors,
    /// For each rule, its first copy of positive weight. A rule of weight 0 stands for itself.
    pub(super) originals: Vec<RuleId>,
    /// For each nonterminal, its useful rules, each once, shortest first.
    pub(super) rules: Vec<Vec<RuleId>>,
    /// Parses with just those rules.
    pub(super) recognizer: Recognizer<'a>,
    pub(super) contexts: Contexts<'a>,
    pub(super) adjacency: Adjacency<'a>,
    /// Whether each rule that was searched so far is valid; `None` if undecided.
    pub(super) validities: FxHashMap<(NonterminalId, Vec<Symbol>), Option<bool>>,
    /// The bound of one search.
    pub(super) max_steps: usize,
    /// What the current condition has left.
    steps_left: usize,
    cancel: &'a Cancel,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(grammar: &'a Grammar, max_steps: usize, cancel: &'a Cancel) -> Self {
        let structure = Structure::of_positive_rules(grammar);
        let anchors = Anchors::of(grammar);
        let originals = first_copies(grammar);

        let takes_part = |id: RuleId| structure.is_useful(id) && originals[id.index()] == id;
        let mut rules = Vec::with_capacity(grammar.nonterminals().len());
        for lhs in grammar.nonterminals() {
            let mut own = grammar.rules_of(lhs).to_vec();
            own.retain(|&id| takes_part(id));
            own.sort_by_key(|&id| grammar.rule(id).rhs.len());
            rules.push(own);
        }
        Self {
            grammar,
            recognizer: Recognizer::with_rules(grammar, takes_part),
            contexts: Contexts::new(grammar, &rules, &anchors),
            adjacency: Adjacency::new(grammar, &rules),
            structure,
            anchors,
            originals,
            rules,
            validities: FxHashMap::default(),
            max_steps,
            steps_left: 0,
            cancel,
        }
    }

    /// Whether some sentence uses the nonterminal.
    pub(super) fn is_useful(&self, id: NonterminalId) -> bool {
        !self.rules[id.index()].is_empty()
    }

    /// The useful nonterminals, but for the start symbol: those that the normal form allows on a
    /// right-hand side.
    pub(super) fn inner_nonterminals(&self) -> Vec<NonterminalId> {
        self.grammar
            .nonterminals()
            .filter(|&id| id != self.grammar.start() && self.is_useful(id))
            .collect()
    }

    /// Gives the next condition its steps, whatever the last one left.
    pub(super) fn begin_condition(&mut self) {
        self.steps_left = self.max_steps.saturating_mul(SEARCHES_IN_A_CONDITION);
    }

    /// Whether the current condition has used all its steps, so that no search can succeed.
    pub(super) fn is_out_of_steps(&self) -> bool {
        self.steps_left == 0
    }

    /// Runs `work` within the bound of one search.
    pub(super) fn bounded<T>(
        &mut self,
        work: impl FnOnce(&Self, &mut usize) -> Result<T, OutOfSteps>,
    ) -> Result<T, OutOfSteps> {
        self.bounded_by(self.max_steps, work)
    }

    /// Gives `work` up to `bound` of the condition's steps. What it does not use remains.
    pub(super) fn bounded_by<T>(
        &mut self,
        bound: usize,
        work: impl FnOnce(&Self, &mut usize) -> Result<T, OutOfSteps>,
    ) -> Result<T, OutOfSteps> {
        if self.cancel.is_cancelled() {
            self.steps_left = 0;
        }
        // The call itself takes a step, so that the number of calls is bounded too.
        spend(&mut self.steps_left, 1)?;
        let given = bound.min(self.steps_left);
        let mut unused = given;
        let result = work(self, &mut unused);
        self.steps_left -= given - unused;
        result
    }
}

/// See [`Searcher::originals`].
fn first_copies(grammar: &Grammar) -> Vec<RuleId> {
    let mut first_by_shape: FxHashMap<(NonterminalId, &[Symbol]), RuleId> = FxHashMap::default();
    let mut firsts = Vec::with_capacity(grammar.rules().len());
    for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
        if rule.weight > 0.0 {
            firsts.push(*first_by_shape.entry((rule.lhs, &rule.rhs)).or_insert(id));
        } else {
            firsts.push(id);
        }
    }
    firsts
}
