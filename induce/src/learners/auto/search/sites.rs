//! Moves that undo too wide a merge. They look at which rules the trees have in one place of another rule.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Edit, Nonterminal, Rule, RuleId, Site};

/// The rules that expand the nonterminal at a site, with their counts.
type Fillers = Vec<(RuleId, u32)>;

/// How many of a site's commonest fillers are looked at one by one.
const COMMONEST: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum SiteMove {
    /// The site gives way to one of its fillers, or to each of them.
    Unfold(Option<RuleId>),
    /// The site gets another nonterminal, which gets its fillers.
    Relabel(Nonterminal),
}

impl Searcher<'_> {
    /// Tries the moves at each site of these rules.
    pub(super) fn improve_sites(&mut self, rules: &[RuleId]) {
        let mut promising: Vec<(f64, Site, SiteMove)> = Vec::new();
        for (site, fillers) in self.fillers(rules) {
            let moves = self.site_moves(&fillers);
            let measured = moves
                .into_iter()
                .map(|chosen| (self.estimate(site, &fillers, chosen), site, chosen));
            promising.extend(
                measured
                    .max_by(|a, b| a.0.total_cmp(&b.0))
                    .filter(|(gain, ..)| *gain > LEAST_GAIN),
            );
        }
        promising.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, site, chosen) in promising {
            if self.is_stopped() {
                return;
            }
            let edit = self.edit_at(site, chosen);
            self.commit_if_gainful(edit);
        }
    }

    /// The fillers of each site of these rules, the commonest first.
    pub(super) fn fillers(&mut self, rules: &[RuleId]) -> BTreeMap<Site, Fillers> {
        let wanted: FxHashSet<RuleId> = rules
            .iter()
            .copied()
            .filter(|&rule| !self.model.book[rule].is_lexical())
            .collect();
        let phrase_rules: Vec<RuleId> = rules
            .iter()
            .copied()
            .filter(|rule| wanted.contains(rule))
            .collect();
        let mut counts: FxHashMap<(Site, RuleId), u32> = FxHashMap::default();
        for sentence in self.model.sentences_with(&phrase_rules) {
            let nodes = self.model.nodes(sentence);
            self.model.work += 2 * nodes.len() as u64;
            for node in nodes {
                if let Some(site) = node.site().filter(|site| wanted.contains(&site.rule)) {
                    *counts.entry((site, node.rule)).or_default() +=
                        self.model.sentence(sentence).count;
                }
            }
        }
        let mut fillers: BTreeMap<Site, Fillers> = BTreeMap::new();
        for ((site, rule), count) in counts {
            fillers.entry(site).or_default().push((rule, count));
        }
        for fillers in fillers.values_mut() {
            fillers.sort_unstable_by_key(|&(rule, count)| (std::cmp::Reverse(count), rule));
        }
        fillers
    }

    fn site_moves(&self, fillers: &Fillers) -> Vec<SiteMove> {
        let book = &self.model.book;
        let mut labels = vec![self.model.fresh_nonterminal()];
        let mut moves = vec![SiteMove::Unfold(None)];
        for &(filler, _) in fillers.iter().take(COMMONEST) {
            moves.extend((fillers.len() > 1).then_some(SiteMove::Unfold(Some(filler))));
            for &owner in book
                .owners(&book[filler].rhs)
                .iter()
                .filter(|&&owner| owner != filler)
            {
                if !labels.contains(&book[owner].lhs) {
                    labels.push(book[owner].lhs);
                }
            }
        }
        moves.extend(labels.into_iter().map(SiteMove::Relabel));
        moves
    }

    /// The gain, from the counts alone. They do not tell it for a rule that fills its own site.
    fn estimate(&mut self, site: Site, fillers: &Fillers, chosen: SiteMove) -> f64 {
        if fillers.iter().any(|&(filler, _)| filler == site.rule) {
            return f64::NEG_INFINITY;
        }
        let known_rules = self.model.book.len();
        let parent = self.model.book[site.rule].clone();
        self.change.clear();
        for &(filler, count) in fillers {
            let body = self.model.book[filler].rhs.clone();
            let mut changed = parent.clone();
            let moved = match chosen {
                SiteMove::Unfold(Some(only)) if only != filler => continue,
                SiteMove::Unfold(_) => {
                    changed.rhs.remove(site.position);
                    changed.rhs.insert_from_slice(site.position, &body);
                    None
                }
                SiteMove::Relabel(label) => {
                    changed.rhs[site.position] = label.into();
                    Some(Rule {
                        lhs: label,
                        rhs: body,
                    })
                }
            };
            self.change.add_all(&[site.rule, filler], -i64::from(count));
            for rule in moved
                .into_iter()
                .chain([changed])
                .filter(|rule| !rule.is_idle())
            {
                self.change.add(self.model.book.intern(rule), count.into());
                self.model.work += 4;
            }
        }
        let gain = self.model.gain_of_change(&self.change);
        self.model.book.truncate(known_rules);
        gain
    }

    pub(super) fn edit_at(&mut self, site: Site, chosen: SiteMove) -> Edit {
        let sentences = self.model.sentences_with(&[site.rule]);
        self.model
            .edit_of_labels(&sentences, |_, _, node| match chosen {
                _ if node.site() != Some(site) => Some(node.lhs),
                SiteMove::Unfold(Some(only)) if only != node.rule => Some(node.lhs),
                SiteMove::Unfold(_) => None,
                SiteMove::Relabel(label) => Some(label),
            })
    }
}
