//! Moves that undo too wide a merge.
//!
//! A *site* is the place of one nonterminal on the right of one rule, and its *fillers* are the rules that expand it
//! there. If they are only a few of the nonterminal's rules, the site may do better without that nonterminal.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Edit, Nonterminal, Rule, RuleId, Site};

/// How many of a site's commonest fillers are looked at one by one.
const COMMONEST: usize = 3;

#[derive(Clone, Copy, Debug)]
struct Filler {
    rule: RuleId,
    /// How often it stands at the site.
    count: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SiteMove {
    /// Each filler is inlined at the site.
    UnfoldAll,
    /// This filler is inlined at the site.
    Unfold(RuleId),
    /// The site gets another nonterminal, which gets its fillers.
    Relabel(Nonterminal),
}

struct Estimate {
    site: Site,
    chosen: SiteMove,
    gain: f64,
}

impl Searcher<'_> {
    /// Tries the moves at each site of these rules.
    pub(super) fn improve_sites(&mut self, rules: &[RuleId]) {
        let mut estimates: Vec<Estimate> = Vec::new();
        for (site, fillers) in self.fillers(rules) {
            estimates.extend(self.best_move_at(site, &fillers));
        }
        estimates.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        for Estimate { site, chosen, .. } in estimates {
            if self.is_stopped() {
                return;
            }
            let edit = self.edit_at(site, chosen);
            self.commit_if_gainful(edit);
        }
    }

    /// The fillers of each site of these rules, the commonest first.
    fn fillers(&mut self, rules: &[RuleId]) -> BTreeMap<Site, Vec<Filler>> {
        let mut phrase_rules = rules.to_vec();
        phrase_rules.retain(|&rule| !self.model.book[rule].is_lexical());
        let wanted: FxHashSet<RuleId> = phrase_rules.iter().copied().collect();

        let mut counts: FxHashMap<(Site, RuleId), u32> = FxHashMap::default();
        for sentence in self.model.sentences_with(&phrase_rules) {
            let times = self.model.sentence(sentence).count;
            let nodes = self.model.nodes(sentence);
            self.model.work += 2 * nodes.len() as u64;
            for node in nodes {
                if let Some(site) = node.site().filter(|site| wanted.contains(&site.rule)) {
                    *counts.entry((site, node.rule)).or_default() += times;
                }
            }
        }

        let mut by_site: BTreeMap<Site, Vec<Filler>> = BTreeMap::new();
        for ((site, rule), count) in counts {
            by_site
                .entry(site)
                .or_default()
                .push(Filler { rule, count });
        }
        for fillers in by_site.values_mut() {
            fillers.sort_unstable_by_key(|filler| (Reverse(filler.count), filler.rule));
        }
        by_site
    }

    /// `None` if no move seems to gain.
    fn best_move_at(&mut self, site: Site, fillers: &[Filler]) -> Option<Estimate> {
        let moves = self.site_moves(fillers);
        let estimates = moves.into_iter().map(|chosen| {
            let gain = self.estimated_gain(site, fillers, chosen);
            Estimate { site, chosen, gain }
        });
        let best = estimates.max_by(|a, b| a.gain.total_cmp(&b.gain))?;
        (best.gain > LEAST_GAIN).then_some(best)
    }

    /// The labels that are tried are a fresh one, and those that already derive what a common filler does.
    fn site_moves(&self, fillers: &[Filler]) -> Vec<SiteMove> {
        let book = &self.model.book;
        let mut labels = vec![self.model.fresh_nonterminal()];
        let mut moves = vec![SiteMove::UnfoldAll];
        for filler in fillers.iter().take(COMMONEST) {
            if fillers.len() > 1 {
                moves.push(SiteMove::Unfold(filler.rule));
            }
            for &equal in book.rules_with_rhs(&book[filler.rule].rhs) {
                if equal != filler.rule && !labels.contains(&book[equal].lhs) {
                    labels.push(book[equal].lhs);
                }
            }
        }
        moves.extend(labels.into_iter().map(SiteMove::Relabel));
        moves
    }

    /// The gain, from the counts alone. They do not tell it for a rule that fills its own site.
    fn estimated_gain(&mut self, site: Site, fillers: &[Filler], chosen: SiteMove) -> f64 {
        if fillers.iter().any(|filler| filler.rule == site.rule) {
            return f64::NEG_INFINITY;
        }
        let known_rules = self.model.book.len();
        self.change.clear();
        for &filler in fillers {
            if matches!(chosen, SiteMove::Unfold(only) if only != filler.rule) {
                continue;
            }
            self.change
                .add_all(&[site.rule, filler.rule], -i64::from(filler.count));
            let mut parent = self.model.book[site.rule].clone();
            let filling = self.model.book[filler.rule].rhs.clone();
            if let SiteMove::Relabel(label) = chosen {
                parent.rhs[site.position] = label.into();
                self.add_to_change(
                    Rule {
                        lhs: label,
                        rhs: filling,
                    },
                    filler.count,
                );
            } else {
                parent.rhs.remove(site.position);
                parent.rhs.insert_from_slice(site.position, &filling);
            }
            self.add_to_change(parent, filler.count);
        }
        let gain = self.model.gain_of_change(&self.change);
        self.model.book.truncate(known_rules);
        gain
    }

    fn add_to_change(&mut self, rule: Rule, count: u32) {
        if !rule.is_self_loop() {
            self.change.add(self.model.book.intern(rule), count.into());
            self.model.work += 4;
        }
    }

    pub(super) fn edit_at(&mut self, site: Site, chosen: SiteMove) -> Edit {
        let sentences = self.model.sentences_with(&[site.rule]);
        self.model.edit_of_labels(&sentences, |_, node| {
            if node.site() != Some(site) {
                return Some(node.lhs);
            }
            match chosen {
                SiteMove::UnfoldAll => None,
                SiteMove::Unfold(only) => (node.rule != only).then_some(node.lhs),
                SiteMove::Relabel(label) => Some(label),
            }
        })
    }
}
