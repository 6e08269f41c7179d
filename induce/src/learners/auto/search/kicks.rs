//! Ways out of a local optimum. Each makes one part of the grammar worse, for the descent to mend in another way.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Searcher;
use super::descent::Step;
use super::ideas::Ideas;
use super::moves::Move;
use super::sites::SiteMove;
use super::split::Pace;
use crate::learners::auto::model::{Nonterminal, RuleId, Site};
use crate::learners::auto::parse::Request;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kick {
    DissolveNonterminals,
    DissolveRule,
    UnfoldSite,
    FlattenRule,
    SplitSite,
    SplitSome,
    SplitAll,
    ForceIdea,
    ForceMerge,
    ForceRederivation,
    BanRules,
    Readmit,
    Lift,
}

impl Kick {
    /// Each kind with its share of the work, which follows what it was seen to gain.
    pub(super) const SHARES: [(Self, f64); 13] = [
        (Self::DissolveNonterminals, 1.2),
        (Self::DissolveRule, 1.0),
        (Self::UnfoldSite, 1.0),
        (Self::FlattenRule, 1.0),
        (Self::SplitSite, 1.0),
        (Self::SplitSome, 1.7),
        (Self::ForceIdea, 1.3),
        (Self::ForceMerge, 0.8),
        (Self::ForceRederivation, 1.3),
        (Self::BanRules, 3.0),
        (Self::Readmit, 0.6),
        (Self::Lift, 2.0),
        (Self::SplitAll, 0.6),
    ];
}

/// The noise, in nats, on the choice of a new rule.
const NOISE: f64 = 6.0;
/// A kick that handles no more sentences than this, one by one, is always worth its work.
const FEW_SENTENCES: f64 = 15.0;
/// The most sentences that are readmitted together.
const MOST_READMITTED: usize = 6;

impl Searcher<'_> {
    /// Kicks at or around a rule. Returns `None` if nothing has changed.
    pub(super) fn kick(&mut self, kick: Kick, rule: RuleId) -> Option<()> {
        let has_changed = match kick {
            Kick::DissolveNonterminals => {
                let count = *[1, 1, 1, 2, 2, 3].choose(&mut self.rng)?;
                let mut chosen = self.related(rule, count);
                chosen.retain(|&nonterminal| !self.model.knowledge.is_named(nonterminal));
                let edit = self.dissolving(&chosen);
                self.commit(edit)
            }
            Kick::DissolveRule => {
                let sentences = self.model.sentences_with(&[rule]);
                let edit = self.model.edit_of_labels(&sentences, |_, _, node| {
                    (node.rule != rule).then_some(node.lhs)
                });
                self.commit(edit)
            }
            Kick::UnfoldSite => {
                let site = self.random_site(rule)?;
                let edit = self.edit_at(site, SiteMove::Unfold(None));
                self.commit(edit)
            }
            Kick::FlattenRule => self.flatten(rule)?,
            Kick::SplitSite => {
                let site = self.random_site(rule)?;
                let edit = self.edit_at(site, SiteMove::Relabel(self.model.fresh_nonterminal()));
                self.commit(edit)
            }
            Kick::SplitSome => {
                let chosen = self.along_a_path(rule)?;
                self.split_unnamed(chosen, Pace::QUICK)
            }
            Kick::SplitAll => {
                self.split_unnamed(self.model.book.nonterminals().collect(), Pace::PATIENT)
            }
            Kick::Lift => self.lift(rule),
            Kick::ForceIdea => self.force_idea(rule)?,
            Kick::ForceMerge => self.force_merge(rule)?,
            Kick::ForceRederivation => {
                self.draft_rederivation(rule, NOISE);
                let edit = self.model.edit_of_rewrite(&self.rewrite);
                self.commit(edit)
            }
            Kick::BanRules => self.ban(rule),
            Kick::Readmit => self.readmit()?,
        };
        has_changed.then_some(())
    }

    fn random_site(&mut self, rule: RuleId) -> Option<Site> {
        let rhs = &self.model.book[rule].rhs;
        let positions: Vec<usize> = (0..rhs.len())
            .filter(|&position| !rhs[position].is_word())
            .collect();
        Some(Site {
            rule,
            position: *positions.choose(&mut self.rng)?,
        })
    }

    /// Up to `count` nonterminals, the first in this rule and each other in a rule with an earlier one.
    fn related(&mut self, mut rule: RuleId, count: usize) -> Vec<Nonterminal> {
        let book = &self.model.book;
        let mut chosen: Vec<Nonterminal> = Vec::new();
        for _ in 0..4 * count {
            let is_new = |nonterminal: &Nonterminal| {
                !chosen.contains(nonterminal) && !book.users(*nonterminal).is_empty()
            };
            let new: Vec<Nonterminal> = book[rule]
                .children()
                .chain([book[rule].lhs])
                .filter(is_new)
                .collect();
            chosen.extend(new.choose(&mut self.rng));
            let Some(&known) = chosen
                .choose(&mut self.rng)
                .filter(|_| chosen.len() < count)
            else {
                break;
            };
            let near = [book.phrase_rules(known), book.users(known)].concat();
            rule = near.choose(&mut self.rng).copied().unwrap_or(rule);
        }
        chosen
    }

    /// The nonterminals on the way between two nodes of a tree with this rule, which is the way that a dependence
    /// between them would take.
    fn along_a_path(&mut self, rule: RuleId) -> Option<Vec<Nonterminal>> {
        let sentence = *self.model.sentences_with(&[rule]).choose(&mut self.rng)?;
        let nodes = self.model.nodes(sentence);
        let mut ends = [
            nodes.iter().position(|node| node.rule == rule)?,
            self.rng.random_range(0..nodes.len()),
        ];
        let mut chosen = Vec::new();
        // A parent comes before its children, so the later end is never above the other.
        while ends[0] != ends[1] {
            let later = usize::from(ends[1] > ends[0]);
            chosen.push(nodes[ends[later]].lhs);
            ends[later] = nodes[ends[later]].parent?.0;
        }
        chosen.sort_unstable();
        chosen.dedup();
        Some(chosen)
    }

    fn split_unnamed(&mut self, mut chosen: Vec<Nonterminal>, pace: Pace) -> bool {
        chosen.retain(|&nonterminal| self.model.knowledge.role(nonterminal) == Default::default());
        self.split(&chosen, pace)
    }

    /// Dissolves the nodes of a rule and some of those above them, so that its body ends up in a higher rule.
    fn lift(&mut self, rule: RuleId) -> bool {
        let levels = self.rng.random_range(1..=3);
        let sentences = self.model.sentences_with(&[rule]);
        if !self.is_worth_trying(sentences.len()) {
            return false;
        }
        let mut lifted: Vec<(usize, usize)> = Vec::new();
        for &sentence in &sentences {
            let nodes = self.model.nodes(sentence);
            for index in (0..nodes.len()).filter(|&index| nodes[index].rule == rule) {
                let upwards =
                    std::iter::successors(Some(index), |&below| Some(nodes[below].parent?.0));
                lifted.extend(upwards.take(levels + 1).map(|index| (sentence, index)));
            }
        }
        lifted.sort_unstable();
        let edit = self
            .model
            .edit_of_labels(&sentences, |sentence, index, node| {
                lifted
                    .binary_search(&(sentence, index))
                    .is_err()
                    .then_some(node.lhs)
            });
        self.commit(edit)
    }

    /// A kick that handles so many sentences one by one is tried the less often, the more they are.
    fn is_worth_trying(&mut self, sentences: usize) -> bool {
        self.rng.random::<f64>() * sentences as f64 <= FEW_SENTENCES
    }

    /// Dissolves some of a rule's children, and perhaps the rule itself, so that they can be bracketed anew.
    fn flatten(&mut self, rule: RuleId) -> Option<bool> {
        let children: Vec<Nonterminal> = self.model.book[rule].children().collect();
        let first = *children.choose(&mut self.rng)?;
        let second = *children.choose(&mut self.rng)?;
        let goes_itself = self.rng.random_bool(0.3);
        let only_phrases = self.rng.random_bool(0.5);
        let stays: Vec<RuleId> = [first, second]
            .into_iter()
            .flat_map(|child| self.model.book.rules_of(child))
            .filter(|&filler| only_phrases && self.model.book[filler].rhs.len() == 1)
            .collect();
        let sentences = self.model.sentences_with(&[rule]);
        let edit = self.model.edit_of_labels(&sentences, |_, _, node| {
            let is_child = node.site().is_some_and(|site| site.rule == rule)
                && [first, second].contains(&node.lhs);
            let goes =
                (is_child && !stays.contains(&node.rule)) || (goes_itself && node.rule == rule);
            (!goes).then_some(node.lhs)
        });
        Some(self.commit(edit))
    }

    /// A move that loses, but is the best of a few.
    fn force_idea(&mut self, rule: RuleId) -> Option<bool> {
        let mut ideas = Ideas::default();
        ideas.look_at(&self.model, rule);
        self.model.work += ideas.work as u64;
        let ranked = ideas.ranked();
        let mut steps = Vec::new();
        for _ in 0..self.rng.random_range(1..=3) {
            let (idea, _) = ranked
                .choose_weighted(&mut self.rng, |(_, promise)| *promise)
                .ok()?;
            steps.extend(idea.moves().into_iter().map(Step::Move));
        }
        self.force_one_of(steps)
    }

    fn force_merge(&mut self, rule: RuleId) -> Option<bool> {
        let first = *self.related(rule, 1).first()?;
        let mut others: Vec<Nonterminal> = self
            .model
            .book
            .nonterminals()
            .filter(|&other| other != first)
            .collect();
        others.shuffle(&mut self.rng);
        others.truncate(self.rng.random_range(5..=30));
        self.force_one_of(
            others
                .into_iter()
                .map(|other| Step::Move(Move::Merge(first, other)))
                .collect(),
        )
    }

    fn force_one_of(&mut self, steps: Vec<Step>) -> Option<bool> {
        let mut best = None;
        let mut best_gain = f64::NEG_INFINITY;
        for step in steps {
            let gain = self.gain(&step) + NOISE * self.rng.random::<f64>();
            if gain > best_gain {
                best_gain = gain;
                best = Some(step);
            }
        }
        Some(self.take(&best?))
    }

    /// Makes the sentences of a rule, or of all rules of its nonterminal, do without.
    fn ban(&mut self, rule: RuleId) -> bool {
        let lhs = self.model.book[rule].lhs;
        let is_small = self.model.book.rule_count(lhs) <= 8 && !self.model.knowledge.is_pinned(lhs);
        let banned: Vec<RuleId> = if is_small && self.rng.random_bool(0.3) {
            self.model.book.rules_of(lhs).collect()
        } else {
            vec![rule]
        };
        let mut sentences = self.model.sentences_with(&banned);
        if !self.is_worth_trying(sentences.len()) {
            return false;
        }
        sentences.shuffle(&mut self.rng);
        let request = Request {
            banned: &banned,
            noise: NOISE / 2.0,
            ..Request::default()
        };
        for &index in &sentences {
            if !self.force_tree(index, request) {
                self.commit(vec![(index, Vec::new())]);
            }
        }
        !sentences.is_empty()
    }

    /// Gives trees to an unexplained sentence, and to those that share its rarest word.
    fn readmit(&mut self) -> Option<bool> {
        let unexplained: Vec<usize> = self.model.unexplained().collect();
        let first = *unexplained.choose(&mut self.rng)?;
        let words = &self.model.sentence(first).words;
        let rarest = *words
            .choose_multiple(&mut self.rng, 3)
            .min_by_key(|&&word| self.model.book.users(word).len())?;
        let mut alike: Vec<usize> = unexplained
            .into_iter()
            .filter(|&index| self.model.sentence(index).words.contains(&rarest))
            .collect();
        self.model.work += self.model.len() as u64 / 8;
        alike.shuffle(&mut self.rng);
        let request = Request {
            tries_new_rule: true,
            noise: NOISE / 2.0,
            ..Request::default()
        };
        let mut has_changed = false;
        for index in alike.into_iter().take(MOST_READMITTED) {
            has_changed |= self.force_tree(index, request);
        }
        Some(has_changed)
    }
}
