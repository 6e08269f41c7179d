//! Ways out of a local optimum. Each makes one part of the grammar worse, for the descent to repair in another way.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Searcher;
use super::descent::Step;
use super::latent::Schedule;
use super::moves::Move;
use super::proposals::Proposals;
use super::sentences::without_trees;
use super::sites::SiteMove;
use crate::learners::auto::model::{Node, NodeId, Nonterminal, Role, RuleId, Site, Symbol};
use crate::learners::auto::parse::Request;

/// The noise, in nats, on the choice of a move or of a rule's new derivation, and on that of a sentence's new rule.
const NOISE: f64 = 6.0;
const NOISE_FOR_A_SENTENCE: f64 = NOISE / 2.0;
/// A perturbation that handles no more sentences than this, one by one, is always worth its work.
const FEW_SENTENCES: f64 = 15.0;
/// How many nonterminals are inlined together. One of these is drawn, so a small number is likelier.
const INLINED_TOGETHER: [usize; 6] = [1, 1, 1, 2, 2, 3];
/// How many rules are visited in search of each of them.
const TRIES_FOR_A_NONTERMINAL: usize = 4;
/// How many ancestors are inlined along with a rule.
const INLINED_ANCESTORS: RangeInclusive<usize> = 1..=3;
/// When a rule is flattened: the chance that it is inlined itself, and that its children's rules of one symbol stay.
const CHANCE_TO_INLINE_THE_RULE: f64 = 0.3;
const CHANCE_TO_SPARE_SINGLE_SYMBOLS: f64 = 0.5;
/// A forced move is the best of so many proposals, and a forced merge the best with so many partners.
const PROPOSALS_TRIED: RangeInclusive<i32> = 1..=3;
const PARTNERS_TRIED: RangeInclusive<usize> = 5..=30;
/// A nonterminal with no more rules than this has this chance that all are banned together.
const MOST_BANNED: usize = 8;
const CHANCE_TO_BAN_ALL: f64 = 0.3;
/// Unexplained sentences are given trees together, up to so many, if they share the rarest of so many random words.
const MOST_EXPLAINED_TOGETHER: usize = 6;
const WORDS_TRIED: usize = 3;

/// What is done at or around one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Perturbation {
    /// Inlines a nonterminal of the rule, and perhaps some near it, everywhere.
    InlineNonterminals,
    /// Inlines the rule wherever it is used.
    InlineRule,
    /// Inlines one child of the rule, in this rule only.
    UnfoldSite,
    /// Inlines up to two children of the rule, and perhaps the rule itself, so that they can be bracketed anew.
    FlattenRule,
    /// Gives one child of the rule a nonterminal of its own.
    SplitSite,
    /// Splits the nonterminals between the rule and another node of a tree, by EM.
    SplitPath,
    /// Makes a proposed move, even if it loses.
    ForceProposal,
    /// Merges a nonterminal of the rule with another, even if that loses.
    ForceMerge,
    /// Derives the rule's right-hand side in another way, even if that loses.
    ForceRederivation,
    /// Makes the sentences of the rule, or of all rules of its nonterminal, do without.
    BanRules,
    /// Gives trees to some unexplained sentences that share a rare word.
    ExplainSentences,
    /// Inlines the rule's nodes and some above them, so that its symbols end up in a higher rule.
    InlineAncestors,
    /// Splits all nonterminals, by EM.
    SplitAll,
}

impl Perturbation {
    pub(super) const ALL: [Self; 13] = [
        Self::InlineNonterminals,
        Self::InlineRule,
        Self::UnfoldSite,
        Self::FlattenRule,
        Self::SplitSite,
        Self::SplitPath,
        Self::ForceProposal,
        Self::ForceMerge,
        Self::ForceRederivation,
        Self::BanRules,
        Self::ExplainSentences,
        Self::InlineAncestors,
        Self::SplitAll,
    ];

    /// In proportion to the others. The shares follow what each kind was seen to gain in trials.
    pub(super) fn share_of_work(self) -> f64 {
        match self {
            Self::BanRules => 3.0,
            Self::InlineAncestors => 2.0,
            Self::SplitPath => 1.7,
            Self::ForceProposal | Self::ForceRederivation => 1.3,
            Self::InlineNonterminals => 1.2,
            Self::InlineRule | Self::UnfoldSite | Self::FlattenRule | Self::SplitSite => 1.0,
            Self::ForceMerge => 0.8,
            Self::ExplainSentences | Self::SplitAll => 0.6,
        }
    }
}

impl Searcher<'_> {
    /// Perturbs the model at or around a rule. This and each of its cases say whether anything has changed.
    pub(super) fn perturb(&mut self, kind: Perturbation, rule: RuleId) -> bool {
        match kind {
            Perturbation::InlineNonterminals => self.inline_nonterminals(rule),
            Perturbation::InlineRule => self.inline_rule(rule),
            Perturbation::UnfoldSite => self.move_at_random_site(rule, SiteMove::UnfoldAll),
            Perturbation::FlattenRule => self.flatten(rule),
            Perturbation::SplitSite => {
                let label = self.model.fresh_nonterminal();
                self.move_at_random_site(rule, SiteMove::Relabel(label))
            }
            Perturbation::SplitPath => match self.nonterminals_on_a_path(rule) {
                Some(path) => self.split_where_allowed(path, Schedule::QUICK),
                None => false,
            },
            Perturbation::ForceProposal => self.force_proposal(rule),
            Perturbation::ForceMerge => self.force_merge(rule),
            Perturbation::ForceRederivation => {
                self.draft_rederivation(rule, NOISE);
                let edit = self.model.edit_of_rewrite(&self.rewrite);
                self.commit(edit)
            }
            Perturbation::BanRules => self.ban(rule),
            Perturbation::ExplainSentences => self.explain_similar_sentences(),
            Perturbation::InlineAncestors => self.inline_ancestors(rule),
            Perturbation::SplitAll => {
                let all = self.model.book.nonterminals().collect();
                self.split_where_allowed(all, Schedule::SLOW)
            }
        }
    }

    fn inline_nonterminals(&mut self, rule: RuleId) -> bool {
        let count = *INLINED_TOGETHER
            .choose(&mut self.rng)
            .expect("the list is not empty");
        let mut chosen = self.nonterminals_near(rule, count);
        chosen.retain(|&nonterminal| !self.model.knowledge.is_named(nonterminal));
        let edit = self.edit_of_inlining(&chosen);
        self.commit(edit)
    }

    /// Up to `count` nonterminals, the first in this rule and each other in a rule with an earlier one.
    fn nonterminals_near(&mut self, mut rule: RuleId, count: usize) -> Vec<Nonterminal> {
        let book = &self.model.book;
        let mut chosen: Vec<Nonterminal> = Vec::new();
        for _ in 0..TRIES_FOR_A_NONTERMINAL * count {
            let mut candidates: Vec<Nonterminal> = book[rule].children().collect();
            candidates.push(book[rule].lhs);
            candidates.retain(|candidate| {
                !chosen.contains(candidate) && !book.users(*candidate).is_empty()
            });
            chosen.extend(candidates.choose(&mut self.rng));

            let Some(&earlier) = chosen.choose(&mut self.rng) else {
                break;
            };
            if chosen.len() >= count {
                break;
            }
            let near = [book.phrase_rules(earlier), book.users(earlier)].concat();
            if let Some(&next) = near.choose(&mut self.rng) {
                rule = next;
            }
        }
        chosen
    }

    fn inline_rule(&mut self, rule: RuleId) -> bool {
        let sentences = self.model.sentences_with(&[rule]);
        self.inline_nodes(&sentences, |_, node| node.rule == rule)
    }

    /// Gives the children of some nodes of these sentences to their parents.
    fn inline_nodes(&mut self, sentences: &[usize], goes: impl Fn(NodeId, &Node) -> bool) -> bool {
        let label_of = |id: NodeId, node: &Node| (!goes(id, node)).then_some(node.lhs);
        let edit = self.model.edit_of_labels(sentences, label_of);
        self.commit(edit)
    }

    fn move_at_random_site(&mut self, rule: RuleId, chosen: SiteMove) -> bool {
        let rhs = &self.model.book[rule].rhs;
        let positions: Vec<usize> = (0..rhs.len())
            .filter(|&position| !rhs[position].is_word())
            .collect();
        let Some(&position) = positions.choose(&mut self.rng) else {
            return false;
        };
        let edit = self.edit_at(Site { rule, position }, chosen);
        self.commit(edit)
    }

    fn flatten(&mut self, rule: RuleId) -> bool {
        let book = &self.model.book;
        let children: Vec<Nonterminal> = book[rule].children().collect();
        if children.is_empty() {
            return false;
        }
        // The two may be the same.
        let chosen = [(); 2].map(|()| *children.choose(&mut self.rng).expect("there is a child"));
        let inlines_the_rule = self.rng.random_bool(CHANCE_TO_INLINE_THE_RULE);
        let mut spared: Vec<RuleId> = Vec::new();
        if self.rng.random_bool(CHANCE_TO_SPARE_SINGLE_SYMBOLS) {
            for child in chosen {
                spared.extend(book.rules_of(child).filter(|&own| book[own].rhs.len() == 1));
            }
        }
        let sentences = self.model.sentences_with(&[rule]);
        self.inline_nodes(&sentences, |_, node| {
            let is_a_child = node.site().is_some_and(|site| site.rule == rule);
            let is_chosen =
                is_a_child && chosen.contains(&node.lhs) && !spared.contains(&node.rule);
            is_chosen || (inlines_the_rule && node.rule == rule)
        })
    }

    fn inline_ancestors(&mut self, rule: RuleId) -> bool {
        let ancestors = self.rng.random_range(INLINED_ANCESTORS);
        let sentences = self.model.sentences_with(&[rule]);
        if !self.is_worth_trying(sentences.len()) {
            return false;
        }
        let mut inlined: Vec<NodeId> = Vec::new();
        for &sentence in &sentences {
            let nodes = self.model.nodes(sentence);
            for own in (0..nodes.len()).filter(|&index| nodes[index].rule == rule) {
                let upwards =
                    std::iter::successors(Some(own), |&below| nodes[below].parent_index());
                inlined.extend(
                    upwards
                        .take(1 + ancestors)
                        .map(|index| NodeId { sentence, index }),
                );
            }
        }
        inlined.sort_unstable();
        self.inline_nodes(&sentences, |id, _| inlined.binary_search(&id).is_ok())
    }

    /// A perturbation that handles so many sentences one by one is tried the less often, the more they are.
    fn is_worth_trying(&mut self, sentences: usize) -> bool {
        self.rng.random::<f64>() * sentences as f64 <= FEW_SENTENCES
    }

    /// The nonterminals on the way between a node with this rule and a random node of its tree. A dependence between
    /// the two, such as agreement, would have to run through all of them.
    fn nonterminals_on_a_path(&mut self, rule: RuleId) -> Option<Vec<Nonterminal>> {
        let sentence = *self.model.sentences_with(&[rule]).choose(&mut self.rng)?;
        let nodes = self.model.nodes(sentence);
        let mut one_end = nodes.iter().position(|node| node.rule == rule)?;
        let mut other_end = self.rng.random_range(0..nodes.len());
        let mut path = Vec::new();
        // A parent comes before its children, so the later end is never above the other, and can move up.
        while one_end != other_end {
            let earlier = one_end.min(other_end);
            let later = one_end.max(other_end);
            path.push(nodes[later].lhs);
            one_end = earlier;
            other_end = nodes[later].parent_index()?;
        }
        path.sort_unstable();
        path.dedup();
        Some(path)
    }

    /// Splits those of the nonterminals that are neither kept nor slots.
    fn split_where_allowed(&mut self, mut chosen: Vec<Nonterminal>, schedule: Schedule) -> bool {
        chosen.retain(|&nonterminal| self.model.knowledge.role(nonterminal) == Role::default());
        self.split(&chosen, schedule)
    }

    fn force_proposal(&mut self, rule: RuleId) -> bool {
        let mut proposals = Proposals::default();
        proposals.add_for(&self.model, rule);
        self.model.work += proposals.work as u64;
        let ranked = proposals.ranked();
        let mut moves = Vec::new();
        for _ in 0..self.rng.random_range(PROPOSALS_TRIED) {
            let Ok(drawn) = ranked.choose_weighted(&mut self.rng, |scored| scored.score) else {
                return false;
            };
            moves.extend(drawn.proposal.moves());
        }
        self.force_best_of(moves)
    }

    fn force_merge(&mut self, rule: RuleId) -> bool {
        let Some(&first) = self.nonterminals_near(rule, 1).first() else {
            return false;
        };
        let mut partners: Vec<Nonterminal> = self.model.book.nonterminals().collect();
        partners.retain(|&partner| partner != first);
        partners.shuffle(&mut self.rng);
        partners.truncate(self.rng.random_range(PARTNERS_TRIED));
        self.force_best_of(
            partners
                .into_iter()
                .map(|partner| Move::Merge(first, partner)),
        )
    }

    /// Makes the move that gains most or loses least, but for some noise.
    fn force_best_of(&mut self, moves: impl IntoIterator<Item = Move>) -> bool {
        let mut best = None;
        let mut best_gain = f64::NEG_INFINITY;
        for step in moves.into_iter().map(Step::Move) {
            let gain = self.gain(&step) + NOISE * self.rng.random::<f64>();
            if gain > best_gain {
                best_gain = gain;
                best = Some(step);
            }
        }
        best.is_some_and(|step| self.take(&step))
    }

    fn ban(&mut self, rule: RuleId) -> bool {
        let lhs = self.model.book[rule].lhs;
        let can_ban_all =
            self.model.book.rule_count(lhs) <= MOST_BANNED && !self.model.knowledge.is_pinned(lhs);
        let banned: Vec<RuleId> = if can_ban_all && self.rng.random_bool(CHANCE_TO_BAN_ALL) {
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
            noise: NOISE_FOR_A_SENTENCE,
            ..Request::default()
        };
        for &index in &sentences {
            if !self.force_tree(index, request) {
                self.commit(without_trees([index]));
            }
        }
        !sentences.is_empty()
    }

    fn explain_similar_sentences(&mut self) -> bool {
        let mut sentences: Vec<usize> = self.model.unexplained().collect();
        let Some(word) = self.rare_word_of(&sentences) else {
            return false;
        };
        sentences.retain(|&index| self.model.sentence(index).words.contains(&word));
        self.model.work += self.model.len() as u64 / 8;
        sentences.shuffle(&mut self.rng);
        sentences.truncate(MOST_EXPLAINED_TOGETHER);
        let request = Request {
            tries_new_rule: true,
            noise: NOISE_FOR_A_SENTENCE,
            ..Request::default()
        };
        let mut has_changed = false;
        for index in sentences {
            has_changed |= self.force_tree(index, request);
        }
        has_changed
    }

    /// Of a few words of one of these sentences, the one that the fewest rules have.
    fn rare_word_of(&mut self, sentences: &[usize]) -> Option<Symbol> {
        let sentence = self.model.sentence(*sentences.choose(&mut self.rng)?);
        let words = sentence.words.choose_multiple(&mut self.rng, WORDS_TRIED);
        words
            .copied()
            .min_by_key(|&word| self.model.book.users(word).len())
    }
}
