//! Applies moves for as long as one shortens the description. It looks only at rules that have changed, so a small
//! disturbance is quickly mended.

use rand::Rng;
use rand::seq::SliceRandom;

use super::ideas::Ideas;
use super::moves::Move;
use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Edit, News, Nonterminal, Rule, RuleId, Symbol, Symbols};

/// A round applies the steps that gain at least this share of its best.
const CUTOFF: f64 = 0.3;
/// A step waits for another turn if earlier ones have left it less than this share of its gain.
const STILL_GOOD: f64 = 0.7;
/// A round looks at so many new rules, and the rest wait for the next.
const MOST_LOOKED_AT: usize = 200;
/// How many ideas are measured for one new rule. More rules get more, by the square root.
const IDEAS_FOR_A_RULE: f64 = 10.0;
/// Longer rules are not parsed again.
const LONGEST_REDERIVED: usize = 100;

#[derive(Clone, Debug)]
pub(super) enum Step {
    Move(Move),
    /// A rule gives way to others that derive its body.
    Rederive(RuleId),
    /// A nonterminal with one rule, or with one use, gives way to its rules.
    Inline(Nonterminal),
}

/// A step that gained when it was last measured.
struct Candidate {
    step: Step,
    gain: f64,
    /// The random factor by which its gain is ranked.
    luck: f64,
}

impl Searcher<'_> {
    pub(super) fn descend(&mut self) {
        let mut candidates: Vec<Candidate> = Vec::new();
        // Parsing a rule costs more than other steps, so it waits until they are done. By then many rules are gone.
        let mut unparsed: Vec<RuleId> = Vec::new();
        while !self.is_stopped() {
            let mut steps = self.gainful_steps(&mut unparsed);
            if steps.is_empty() && candidates.is_empty() {
                if !self.model.news.born.is_empty() {
                    continue;
                }
                unparsed.sort_unstable();
                unparsed.dedup();
                steps = self.measured(unparsed.drain(..).map(Step::Rederive));
            }
            for (step, gain) in steps {
                let luck = (self.options.noise * self.rng.random::<f64>()).exp();
                candidates.push(Candidate { step, gain, luck });
            }
            if candidates.is_empty() {
                return;
            }
            candidates.sort_by(|a, b| (b.gain * b.luck).total_cmp(&(a.gain * a.luck)));
            let cutoff = CUTOFF * candidates[0].gain * candidates[0].luck;
            let due =
                candidates.partition_point(|candidate| candidate.gain * candidate.luck >= cutoff);
            let waiting = candidates.split_off(due);
            for candidate in std::mem::replace(&mut candidates, waiting) {
                let gain = self.gain(&candidate.step);
                if gain >= STILL_GOOD * candidate.gain {
                    self.take(&candidate.step);
                } else if gain > LEAST_GAIN {
                    candidates.push(Candidate { gain, ..candidate });
                }
                if self.is_stopped() || self.is_undone() {
                    return;
                }
            }
        }
    }

    /// Measures the steps that the news suggests, and adds the rules that are worth parsing again to `unparsed`.
    fn gainful_steps(&mut self, unparsed: &mut Vec<RuleId>) -> Vec<(Step, f64)> {
        let News { mut born, died } = std::mem::take(&mut self.model.news);
        born.retain(|rule| self.model.count(*rule) > 0 && !self.options.removed.contains(rule));
        born.sort_unstable();
        born.dedup();
        self.recent.extend(&born);
        unparsed.extend(&born);
        if born.len() > MOST_LOOKED_AT {
            born.shuffle(&mut self.rng);
            self.model.news.born = born.split_off(MOST_LOOKED_AT);
        }
        let mut ideas = Ideas::default();
        for &rule in &born {
            ideas.look_at(&self.model, rule);
        }
        self.model.work += ideas.work as u64;
        unparsed.append(&mut ideas.holders);

        let mut found = Vec::new();
        let allowance = (IDEAS_FOR_A_RULE * (born.len() as f64).sqrt()) as usize;
        for (idea, _) in ideas.ranked().into_iter().take(allowance) {
            let steps = self.measured(idea.moves().into_iter().map(Step::Move));
            found.extend(steps.into_iter().reduce(|best, other| {
                if other.1 > best.1 + LEAST_GAIN {
                    other
                } else {
                    best
                }
            }));
        }

        let mut touched: Vec<Nonterminal> = Vec::new();
        for &rule in born.iter().chain(&died) {
            touched.push(self.model.book[rule].lhs);
            touched.extend(self.model.book[rule].children());
        }
        touched.sort_unstable();
        touched.dedup();
        found.extend(self.measured(touched.into_iter().map(Step::Inline)));
        found
    }

    /// Those of the steps that gain, with their gains.
    fn measured(&mut self, steps: impl Iterator<Item = Step>) -> Vec<(Step, f64)> {
        let mut found = Vec::new();
        for step in steps {
            if self.is_stopped() {
                break;
            }
            let gain = self.gain(&step);
            if gain > LEAST_GAIN {
                found.push((step, gain));
            }
        }
        found
    }

    /// Minus infinity if the step does not apply.
    pub(super) fn gain(&mut self, step: &Step) -> f64 {
        let known_rules = self.model.book.len();
        let gain = match step {
            &Step::Inline(nonterminal) => self.gain_of_inlining(nonterminal),
            _ => {
                self.draft(step);
                (!self.rewrite.is_empty()).then(|| self.model.gain_of_rewrite(&self.rewrite))
            }
        };
        self.model.book.truncate(known_rules);
        self.model.work += 4;
        gain.unwrap_or(f64::NEG_INFINITY)
    }

    /// Says whether the step was allowed.
    pub(super) fn take(&mut self, step: &Step) -> bool {
        let edit = match step {
            &Step::Inline(nonterminal) => self.dissolving(&[nonterminal]),
            _ => {
                self.draft(step);
                self.model.edit_of_rewrite(&self.rewrite)
            }
        };
        // The user's brackets may keep some nodes, and then the gain is not what it seemed.
        if matches!(step, Step::Inline(_)) && self.model.gain_of_edit(&edit) <= LEAST_GAIN {
            return false;
        }
        self.commit(edit)
    }

    fn draft(&mut self, step: &Step) {
        self.rewrite.clear();
        match *step {
            Step::Move(ref chosen) => chosen.draft(&mut self.model, &mut self.rewrite),
            Step::Rederive(rule) => self.draft_rederivation(rule, 0.0),
            Step::Inline(_) => {}
        }
    }

    pub(super) fn draft_rederivation(&mut self, rule: RuleId, noise: f64) {
        self.rewrite.clear();
        if self.model.count(rule) == 0 || self.model.book[rule].rhs.len() > LONGEST_REDERIVED {
            return;
        }
        if let Some(fragment) = self
            .reparser
            .rule(&mut self.model, rule, noise, &mut self.rng)
        {
            for piece in fragment {
                self.rewrite.push(piece);
            }
            self.rewrite.finish(rule);
        }
    }

    /// The edit by which all nodes of these nonterminals give their children to their parents.
    pub(super) fn dissolving(&mut self, nonterminals: &[Nonterminal]) -> Edit {
        let sentences = self.sentences_with_any(nonterminals);
        self.model.edit_of_labels(&sentences, |_, _, node| {
            Some(node.lhs).filter(|lhs| !nonterminals.contains(lhs))
        })
    }

    pub(super) fn sentences_with_any(&mut self, nonterminals: &[Nonterminal]) -> Vec<usize> {
        let users: Vec<RuleId> = nonterminals
            .iter()
            .flat_map(|&used| self.model.book.users(used))
            .copied()
            .collect();
        self.model.sentences_with(&users)
    }

    fn gain_of_inlining(&mut self, inlined: Nonterminal) -> Option<f64> {
        let book = &self.model.book;
        let symbol = Symbol::from(inlined);
        let mentions = |user: RuleId| {
            book[user]
                .rhs
                .iter()
                .filter(|&&other| other == symbol)
                .count()
        };
        let has_one_use = matches!(*book.users(inlined), [user] if mentions(user) == 1);
        if self.model.knowledge.is_pinned(inlined)
            || !(has_one_use || book.rule_count(inlined) == 1)
        {
            return None;
        }
        let own: Vec<RuleId> = book.rules_of(inlined).collect();
        let users = book.users(inlined).to_vec();
        self.change.clear();
        for &rule in own.iter().chain(&users) {
            self.change.add(rule, -i64::from(self.model.count(rule)));
        }
        for (&user, &rule) in users
            .iter()
            .flat_map(|user| own.iter().map(move |rule| (user, rule)))
        {
            let book = &self.model.book;
            let mut rhs = Symbols::new();
            for other in &book[user].rhs {
                rhs.extend_from_slice(if *other == symbol {
                    &book[rule].rhs
                } else {
                    std::slice::from_ref(other)
                });
            }
            let spliced = Rule {
                lhs: book[user].lhs,
                rhs,
            };
            let count = self.model.count(if has_one_use { rule } else { user });
            if !spliced.is_idle() {
                self.change
                    .add(self.model.book.intern(spliced), count.into());
            }
            self.model.work += 4;
        }
        Some(self.model.gain_of_change(&self.change))
    }
}
