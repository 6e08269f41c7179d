//! Finds the rare rules whose samples the committee refuses.

use grammar_dsl::random::Generator;
use rayon::prelude::*;

use super::Committee;
use super::sampler::{RuleSamples, alternatives, samples_of_rules};
use crate::learners::auto::model::{Model, Rule, RuleId, Symbol};

/// A rule is rare with no more than one use for so many distinct sentences, within these bounds on its uses.
const SENTENCES_FOR_A_USE: usize = 90;
const ALWAYS_RARE: usize = 3;
const MOST_USES_IF_RARE: usize = 10;
/// It overgenerates if the mean vote on its samples is less than this.
const LEAST_VOTE: f64 = 0.35;
/// A class is open if so many of its members occur once, and they have this share of its uses.
const LEAST_OPEN_MEMBERS: usize = 8;
const LEAST_OPEN_SHARE: f64 = 0.15;

impl Committee<'_> {
    pub(crate) fn overgenerating_rules(
        &self,
        model: &mut Model<'_>,
        rng: &mut Generator,
    ) -> Vec<RuleId> {
        let mut doubtful = Vec::new();
        for rules in alternatives(model) {
            doubtful.extend(doubtful_rules(model, &rules));
        }
        let samples = samples_of_rules(model, &doubtful, rng);
        let book = &model.book;
        let is_refused = |samples: &&RuleSamples| {
            self.can_judge(&book[samples.rule])
                && self
                    .mean_vote(&samples.sentences)
                    .is_some_and(|vote| vote < LEAST_VOTE)
        };
        samples
            .par_iter()
            .filter(is_refused)
            .map(|samples| samples.rule)
            .collect()
    }

    /// The members cannot judge a word that they have not met, nor a rule that is half such words or more.
    fn can_judge(&self, rule: &Rule) -> bool {
        let is_unknown = |&&symbol: &&Symbol| {
            symbol.is_word()
                && self
                    .members
                    .iter()
                    .all(|member| member.book.users(symbol).is_empty())
        };
        2 * rule.rhs.iter().filter(is_unknown).count() < rule.rhs.len()
    }
}

/// Of one nonterminal's rules, the rare ones. The members of an open class are spared, since they are rare by nature.
fn doubtful_rules(model: &Model<'_>, rules: &[RuleId]) -> Vec<RuleId> {
    let is_a_member = |rule: RuleId| model.book[rule].is_lexical();
    let seen_once = rules
        .iter()
        .filter(|&&rule| is_a_member(rule) && model.count(rule) == 1)
        .count();
    let uses: u32 = rules.iter().map(|&rule| model.count(rule)).sum();
    let is_open =
        seen_once >= LEAST_OPEN_MEMBERS && seen_once as f64 >= LEAST_OPEN_SHARE * f64::from(uses);

    let most_uses =
        (model.len() / SENTENCES_FOR_A_USE).clamp(ALWAYS_RARE, MOST_USES_IF_RARE) as u32;
    let is_doubtful =
        |&rule: &RuleId| model.count(rule) <= most_uses && !(is_open && is_a_member(rule));
    rules.iter().copied().filter(is_doubtful).collect()
}
