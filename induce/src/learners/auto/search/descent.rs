//! Takes steps for as long as one lowers the cost. It looks only at rules that have changed, so a small perturbation
//! is quickly repaired.

use rand::Rng;
use rand::seq::SliceRandom;

use super::moves::Move;
use super::proposals::Proposals;
use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Nonterminal, RuleId, RuleLog};

/// A round takes the steps that gain at least this share of its best.
const LEAST_SHARE_OF_THE_BEST: f64 = 0.3;
/// A step waits for another round if earlier ones have left it less than this share of its gain.
const LEAST_SHARE_LEFT: f64 = 0.7;
/// A round looks at so many new rules, and the rest wait for the next.
const MOST_RULES_IN_A_ROUND: usize = 200;
/// How many proposals are measured for one new rule. More rules get more, by the square root.
const PROPOSALS_FOR_A_RULE: f64 = 10.0;
/// Longer rules are not parsed again, which bounds the time.
const LONGEST_REDERIVED: usize = 100;

#[derive(Clone, Debug)]
pub(super) enum Step {
    Move(Move),
    /// A rule gives way to others that derive its right-hand side.
    Rederive(RuleId),
    /// A nonterminal with one rule, or with one use, gives way to its rules.
    Inline(Nonterminal),
}

/// A step, with what it gained when it was last measured.
struct Measured {
    step: Step,
    gain: f64,
}

/// A step that waits to be taken.
struct Candidate {
    step: Step,
    gain: f64,
    /// Random, so that descents from one grammar take different ways.
    noise_factor: f64,
}

impl Candidate {
    fn priority(&self) -> f64 {
        self.gain * self.noise_factor
    }
}

/// Removes the candidates that are nearly as good as the best, and returns them with the best first.
fn take_best(candidates: &mut Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|a, b| b.priority().total_cmp(&a.priority()));
    let best = &candidates[0];
    let cutoff = LEAST_SHARE_OF_THE_BEST * best.gain * best.noise_factor;
    let count = candidates.partition_point(|candidate| candidate.priority() >= cutoff);
    candidates.drain(..count).collect()
}

impl Searcher<'_> {
    pub(super) fn descend(&mut self) {
        let mut candidates: Vec<Candidate> = Vec::new();
        // Parsing a rule costs more than other steps, so it waits until they are done. By then many rules are gone.
        let mut to_rederive: Vec<RuleId> = Vec::new();
        while !self.is_stopped() {
            let mut steps = self.steps_around_changed_rules(&mut to_rederive);
            if steps.is_empty() && candidates.is_empty() {
                if !self.model.rule_log.added.is_empty() {
                    continue;
                }
                to_rederive.sort_unstable();
                to_rederive.dedup();
                steps = self.gainful(to_rederive.drain(..).map(Step::Rederive));
            }
            for Measured { step, gain } in steps {
                let noise_factor = (self.options.noise * self.rng.random::<f64>()).exp();
                candidates.push(Candidate {
                    step,
                    gain,
                    noise_factor,
                });
            }
            if candidates.is_empty() {
                return;
            }
            for candidate in take_best(&mut candidates) {
                // The steps that were taken since it was measured may have changed its gain.
                let gain = self.gain(&candidate.step);
                if gain >= LEAST_SHARE_LEFT * candidate.gain {
                    self.take(&candidate.step);
                } else if gain > LEAST_GAIN {
                    candidates.push(Candidate { gain, ..candidate });
                }
                if self.is_stopped() || self.has_undone_perturbation() {
                    return;
                }
            }
        }
    }

    /// The gainful steps that the log of rules suggests. Adds the rules that are worth parsing again to `to_rederive`.
    fn steps_around_changed_rules(&mut self, to_rederive: &mut Vec<RuleId>) -> Vec<Measured> {
        let RuleLog { mut added, removed } = std::mem::take(&mut self.model.rule_log);
        added.retain(|rule| self.model.count(*rule) > 0 && !self.options.removed.contains(rule));
        added.sort_unstable();
        added.dedup();
        self.recent.extend(&added);
        to_rederive.extend(&added);
        if added.len() > MOST_RULES_IN_A_ROUND {
            added.shuffle(&mut self.rng);
            self.model.rule_log.added = added.split_off(MOST_RULES_IN_A_ROUND);
        }
        let mut steps = self.gainful_moves(&added, to_rederive);
        steps.extend(self.gainful_inlinings(added.iter().chain(&removed)));
        steps
    }

    /// The best move of each of the best proposals for these rules, if it gains.
    fn gainful_moves(&mut self, rules: &[RuleId], to_rederive: &mut Vec<RuleId>) -> Vec<Measured> {
        let mut proposals = Proposals::default();
        for &rule in rules {
            proposals.add_for(&self.model, rule);
        }
        self.model.work += proposals.work as u64;
        to_rederive.append(&mut proposals.containing_rules);

        let allowance = (PROPOSALS_FOR_A_RULE * (rules.len() as f64).sqrt()) as usize;
        let mut found = Vec::new();
        for scored in proposals.ranked().into_iter().take(allowance) {
            let moves = scored.proposal.moves().into_iter().map(Step::Move);
            let mut best: Option<Measured> = None;
            for measured in self.gainful(moves) {
                if best
                    .as_ref()
                    .is_none_or(|best| measured.gain > best.gain + LEAST_GAIN)
                {
                    best = Some(measured);
                }
            }
            found.extend(best);
        }
        found
    }

    /// Tries to inline each nonterminal of these rules.
    fn gainful_inlinings<'r>(&mut self, rules: impl Iterator<Item = &'r RuleId>) -> Vec<Measured> {
        let mut nonterminals: Vec<Nonterminal> = Vec::new();
        for &rule in rules {
            nonterminals.push(self.model.book[rule].lhs);
            nonterminals.extend(self.model.book[rule].children());
        }
        nonterminals.sort_unstable();
        nonterminals.dedup();
        self.gainful(nonterminals.into_iter().map(Step::Inline))
    }

    /// Those of the steps that gain.
    fn gainful(&mut self, steps: impl Iterator<Item = Step>) -> Vec<Measured> {
        let mut found = Vec::new();
        for step in steps {
            if self.is_stopped() {
                break;
            }
            let gain = self.gain(&step);
            if gain > LEAST_GAIN {
                found.push(Measured { step, gain });
            }
        }
        found
    }

    /// Minus infinity if the step does not apply.
    pub(super) fn gain(&mut self, step: &Step) -> f64 {
        let known_rules = self.model.book.len();
        let gain = if let &Step::Inline(nonterminal) = step {
            self.gain_of_inlining(nonterminal)
        } else {
            self.draft(step);
            (!self.rewrite.is_empty()).then(|| self.model.gain_of_rewrite(&self.rewrite))
        };
        // No tree has the rules that were numbered for this measurement, so their numbers can be given out again.
        self.model.book.truncate(known_rules);
        self.model.work += 4;
        gain.unwrap_or(f64::NEG_INFINITY)
    }

    /// Says whether the step was allowed.
    pub(super) fn take(&mut self, step: &Step) -> bool {
        if let &Step::Inline(nonterminal) = step {
            let edit = self.edit_of_inlining(&[nonterminal]);
            // The user's brackets may keep some nodes, and then the gain is not what it seemed.
            if self.model.gain_of_edit(&edit) <= LEAST_GAIN {
                return false;
            }
            return self.commit(edit);
        }
        self.draft(step);
        let edit = self.model.edit_of_rewrite(&self.rewrite);
        self.commit(edit)
    }

    /// Writes a step into `self.rewrite`. Inlining is no such rewrite, since it changes two levels of a tree at once.
    fn draft(&mut self, step: &Step) {
        match step {
            Step::Move(chosen) => chosen.draft(&mut self.model, &mut self.rewrite),
            &Step::Rederive(rule) => self.draft_rederivation(rule, 0.0),
            Step::Inline(_) => self.rewrite.clear(),
        }
    }

    pub(super) fn draft_rederivation(&mut self, rule: RuleId, noise: f64) {
        self.rewrite.clear();
        if self.model.count(rule) == 0 || self.model.book[rule].rhs.len() > LONGEST_REDERIVED {
            return;
        }
        let fragment = self
            .reparser
            .parse_rule(&mut self.model, rule, noise, &mut self.rng);
        if let Some(fragment) = fragment {
            self.rewrite.push_all(&fragment);
            self.rewrite.finish(rule);
        }
    }
}
