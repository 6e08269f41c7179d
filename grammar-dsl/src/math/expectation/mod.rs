//! Exact expectations over a grammar's trees: termination, lengths, counts and entropy.

mod linear;
mod partition;
mod system;
mod yields;

pub use partition::inside_weights;
pub use yields::{BestTrees, is_language_finite};

use crate::math::{Grammar, NonterminalId, Rule, RuleId, TerminalId};
use linear::{SparseMatrix, Unsolved};
use system::{CRITICAL_MARGIN, System};

/// What a grammar does on average.
///
/// Each nonterminal's weights count in proportion, as they do when sampling. Where derivations may
/// fail to end, the expectations are over those that do end. A value is infinite where its sum
/// diverges, and NaN where a system of thousands of equations could not be solved.
///
/// ```
/// use grammar_dsl::{Grammar, expectation::Expectations};
///
/// let grammar: Grammar = "S -> S 'ha' [0.5] | 'ha' [0.5]".parse()?;
/// assert_eq!(Expectations::of(&grammar).length(grammar.start()), 2.0);
/// # Ok::<(), grammar_dsl::InvalidGrammar>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expectations {
    escapes: Vec<f64>,
    lengths: Vec<f64>,
    entropies: Vec<f64>,
    nonterminal_counts: Vec<f64>,
    rule_counts: Vec<f64>,
    word_counts: Vec<f64>,
    bottom_up: Vec<f64>,
    runaway: Vec<Vec<NonterminalId>>,
    critical: Vec<Vec<NonterminalId>>,
}

/// One component, with the expected number of each member among the children of each other.
struct Branching<'a> {
    members: &'a [NonterminalId],
    offspring: SparseMatrix,
    subcritical: Result<(), Unsolved>,
}

impl Expectations {
    /// Analyses a grammar.
    pub fn of(grammar: &Grammar) -> Self {
        let grammar = grammar.normalized();
        let system = System::new(&grammar);
        let escapes = partition::escape_probabilities(&system);
        let runs_away = |members: &&Vec<NonterminalId>| {
            escapes[members[0].index()] > 0.0
                && system
                    .jacobian(members, |_| 1.0)
                    .check_radius_below(1.0 + CRITICAL_MARGIN)
                    == Err(Unsolved::Divergent)
        };
        let runaway = system
            .components
            .iter()
            .filter(runs_away)
            .cloned()
            .collect();
        let terminations: Vec<f64> = escapes.iter().map(|escape| 1.0 - escape).collect();
        let mut expectations = Self::of_consistent(&grammar.renormalized_by(&terminations));
        if escapes.iter().any(|escape| escape.is_nan()) {
            expectations.forget();
        }
        Self {
            escapes,
            runaway,
            ..expectations
        }
    }

    fn of_consistent(grammar: &Grammar) -> Self {
        let system = System::new(grammar);
        let branchings: Vec<Branching<'_>> = system
            .components
            .iter()
            .map(|members| Branching::new(&system, members))
            .collect();
        let nonterminal_counts = counts_from_the_top(&system, &branchings);
        let uses = |rule: &Rule| {
            if rule.weight > 0.0 {
                rule.weight * nonterminal_counts[rule.lhs.index()]
            } else {
                0.0
            }
        };
        let rule_counts: Vec<f64> = grammar.rules().iter().map(uses).collect();
        let mut word_counts = vec![0.0; grammar.terminals().len()];
        for (rule, count) in grammar.rules().iter().zip(&rule_counts) {
            rule.terminals()
                .for_each(|word| word_counts[word.index()] += count);
        }
        let bottom_up = |(rule, &count): (&Rule, &f64)| match count {
            0.0 => 0.0,
            _ => rule.nonterminals().fold(count, |weight, child| {
                weight / nonterminal_counts[child.index()]
            }),
        };
        let critical = branchings
            .iter()
            .filter(|branching| branching.subcritical == Err(Unsolved::Divergent));
        Self {
            escapes: Vec::new(),
            lengths: sums_from_the_bottom(&system, &branchings, |rule| {
                rule.terminals().count() as f64
            }),
            entropies: sums_from_the_bottom(&system, &branchings, |rule| -rule.weight.ln()),
            bottom_up: grammar
                .rules()
                .iter()
                .zip(&rule_counts)
                .map(bottom_up)
                .collect(),
            nonterminal_counts,
            rule_counts,
            word_counts,
            runaway: Vec::new(),
            critical: critical
                .map(|branching| branching.members.to_vec())
                .collect(),
        }
    }

    /// Every other value rests on the termination probabilities, so none is known without them.
    fn forget(&mut self) {
        let by_nonterminal = [
            &mut self.lengths,
            &mut self.entropies,
            &mut self.nonterminal_counts,
        ];
        let others = [
            &mut self.rule_counts,
            &mut self.word_counts,
            &mut self.bottom_up,
        ];
        by_nonterminal
            .into_iter()
            .chain(others)
            .for_each(|values| values.fill(f64::NAN));
    }

    /// The probability that a derivation from the nonterminal ends.
    pub fn termination_probability(&self, id: NonterminalId) -> f64 {
        1.0 - self.escapes[id.index()]
    }

    /// Whether derivations from the nonterminal end with probability 1.
    pub fn is_consistent(&self, id: NonterminalId) -> bool {
        self.escapes[id.index()] == 0.0
    }

    /// The expected number of words under the nonterminal.
    pub fn length(&self, id: NonterminalId) -> f64 {
        self.lengths[id.index()]
    }

    /// The entropy of the nonterminal's trees, in nats.
    pub fn entropy(&self, id: NonterminalId) -> f64 {
        self.entropies[id.index()]
    }

    /// The expected number of times that the nonterminal occurs in the tree of a sentence.
    pub fn nonterminal_count(&self, id: NonterminalId) -> f64 {
        self.nonterminal_counts[id.index()]
    }

    /// The expected number of uses of the rule in the tree of a sentence.
    pub fn rule_count(&self, id: RuleId) -> f64 {
        self.rule_counts[id.index()]
    }

    /// The expected number of times that the word occurs in a sentence.
    pub fn word_count(&self, id: TerminalId) -> f64 {
        self.word_counts[id.index()]
    }

    /// The rule's weight in Clark's bottom-up form (2021, section 2.1): its expected count over the
    /// product of those of its children. There is none if a count is infinite.
    pub fn bottom_up_weight(&self, id: RuleId) -> Option<f64> {
        let weight = self.bottom_up[id.index()];
        (weight.is_finite() && (weight > 0.0 || self.rule_count(id) == 0.0)).then_some(weight)
    }

    /// The groups of mutually recursive nonterminals that multiply faster than they end.
    pub fn runaway_groups(&self) -> &[Vec<NonterminalId>] {
        &self.runaway
    }

    /// The groups that multiply exactly as fast as they end: their trees are finite, but have no
    /// finite mean size.
    pub fn critical_groups(&self) -> &[Vec<NonterminalId>] {
        &self.critical
    }
}

impl<'a> Branching<'a> {
    fn new(system: &System<'_>, members: &'a [NonterminalId]) -> Self {
        let offspring = system.jacobian(members, |_| 1.0);
        let subcritical = if system.is_linear(members) {
            Ok(())
        } else {
            offspring.check_radius_below(1.0 - CRITICAL_MARGIN)
        };
        Self {
            members,
            offspring,
            subcritical,
        }
    }

    /// Sums the series `inflow + matrix inflow + ...` into the members' places in `values`.
    fn accumulate(&self, matrix: &SparseMatrix, inflow: &[f64], values: &mut [f64]) {
        let total: f64 = inflow.iter().sum();
        let solution = if total == 0.0 || !total.is_finite() {
            Err(total + 0.0)
        } else {
            self.subcritical
                .and_then(|()| matrix.solve(1.0, inflow))
                .map_err(Unsolved::value)
        };
        for (position, id) in self.members.iter().enumerate() {
            values[id.index()] = solution
                .as_ref()
                .map_or_else(|&everywhere| everywhere, |solved| solved[position]);
        }
    }
}

/// For each nonterminal, the expected sum of `cost` over the rules of its tree.
fn sums_from_the_bottom(
    system: &System<'_>,
    branchings: &[Branching<'_>],
    cost: impl Fn(&Rule) -> f64,
) -> Vec<f64> {
    let mut sums = vec![f64::NAN; system.grammar.nonterminals().len()];
    for branching in branchings {
        let known = |rule: &Rule| {
            let below: f64 = system
                .lower_children(rule)
                .map(|child| sums[child.index()])
                .sum();
            rule.weight * (cost(rule) + below)
        };
        let inflow: Vec<f64> = branching
            .members
            .iter()
            .map(|&lhs| system.rules_of(lhs).map(known).sum())
            .collect();
        branching.accumulate(&branching.offspring, &inflow, &mut sums);
    }
    sums
}

fn counts_from_the_top(system: &System<'_>, branchings: &[Branching<'_>]) -> Vec<f64> {
    let mut counts = vec![0.0; system.grammar.nonterminals().len()];
    counts[system.grammar.start().index()] = 1.0;
    for branching in branchings.iter().rev() {
        let inflow: Vec<f64> = branching
            .members
            .iter()
            .map(|id| counts[id.index()])
            .collect();
        branching.accumulate(&branching.offspring.transposed(), &inflow, &mut counts);
        for rule in branching
            .members
            .iter()
            .flat_map(|&lhs| system.rules_of(lhs))
        {
            let uses = rule.weight * counts[rule.lhs.index()];
            system
                .lower_children(rule)
                .for_each(|child| counts[child.index()] += uses);
        }
    }
    counts
}
