//! The running cost against a recomputation from the trees, by the formulas as they are written down.

use std::collections::BTreeMap;

use super::code::{rebate_for_a_symbol, recurrence, size_cost};
use super::{Model, Nonterminal, Rule, Symbol};

fn ln_rising(first: f64, factors: u32) -> f64 {
    (0..factors)
        .map(|step| (first + f64::from(step)).ln())
        .sum()
}

/// Each outcome with its count, and whether the process is open to its kind.
fn restaurant(outcomes: &[(u32, bool)]) -> f64 {
    if outcomes.len() <= 1 {
        return 0.0;
    }
    let total = outcomes.iter().map(|(count, _)| count).sum();
    let at = |concentration: f64| {
        let table = |&(count, is_open): &(u32, bool)| {
            ln_rising(1.0, count - 1) + if is_open { concentration.ln() } else { 0.0 }
        };
        concentration.ln() + ln_rising(concentration, total)
            - outcomes.iter().map(table).sum::<f64>()
    };
    (0..10)
        .map(|power| at(3_f64.powi(power)))
        .fold(f64::INFINITY, f64::min)
}

impl Model<'_> {
    /// Panics unless every tree derives its sentence, and the counts and the cost are those of the trees. The model
    /// has no bias, and the user has given no rules.
    pub(crate) fn assert_sound(&self) {
        let mut rules: BTreeMap<(Nonterminal, Vec<Symbol>), u32> = BTreeMap::new();
        let mut escape_cost = 0.0;
        let mut escaped = 0;
        let mut total = 0;
        for index in 0..self.len() {
            let sentence = self.sentence(index);
            total += sentence.count;
            if self.derivation(index).is_empty() {
                escaped += sentence.count;
                escape_cost += sentence.escape_cost;
                continue;
            }
            let mut form = vec![Symbol::from(Nonterminal::START)];
            for &id in self.derivation(index) {
                let Rule { lhs, rhs } = &self.book[id];
                let leftmost = form.iter().position(|symbol| !symbol.is_word()).unwrap();
                assert_eq!(form[leftmost], (*lhs).into());
                form.splice(leftmost..=leftmost, rhs.iter().copied());
                *rules.entry((*lhs, rhs.to_vec())).or_default() += sentence.count;
            }
            assert_eq!(form, sentence.words);
            assert!(self.bracket_nodes(index).is_some());
        }
        let listed = self.book.listed().map(|id| {
            (
                (self.book[id].lhs, self.book[id].rhs.to_vec()),
                self.count(id),
            )
        });
        assert_eq!(rules, listed.collect());

        let rebate = rebate_for_a_symbol(self.knowledge.vocabulary_size);
        let share = f64::from(escaped) / f64::from(total);
        let mut cost = self.escape_factor * (1.0 + share) * escape_cost;
        cost +=
            ln_rising(1.0, total + 1) - ln_rising(1.0, escaped) - ln_rising(1.0, total - escaped);
        let mut choices: BTreeMap<Nonterminal, Vec<(u32, bool)>> = BTreeMap::new();
        let mut shapes: BTreeMap<Nonterminal, [u32; 3]> = BTreeMap::new();
        let mut mentions: BTreeMap<Symbol, u32> = BTreeMap::new();
        for ((lhs, rhs), count) in rules {
            let is_phrase = rhs.iter().any(|symbol| !symbol.is_word());
            choices.entry(lhs).or_default().push((count, !is_phrase));
            let seen = shapes.entry(lhs).or_default();
            let shape = if is_phrase {
                2
            } else {
                usize::from(rhs.len() > 1)
            };
            cost -= (f64::from(seen[shape] + 1) / f64::from(seen.iter().sum::<u32>() + 3)).ln();
            seen[shape] += 1;
            cost += (rhs.len() - 1) as f64 * if is_phrase { 1.52 } else { 2_f64.ln() };
            cost -= rebate * rhs.len() as f64 * recurrence(count);
            for symbol in rhs {
                *mentions.entry(symbol).or_default() += 1;
            }
        }
        cost += size_cost(shapes.values().map(|seen| seen[2]).sum());
        cost += choices
            .values()
            .map(|outcomes| restaurant(outcomes) + rebate + 2.0)
            .sum::<f64>();
        for are_words in [false, true] {
            let of_kind = mentions
                .iter()
                .filter(|(symbol, _)| symbol.is_word() == are_words);
            cost += restaurant(&of_kind.map(|(_, &count)| (count, true)).collect::<Vec<_>>());
        }
        assert!(
            (cost - self.cost()).abs() < 1e-6,
            "{cost} from the trees, {} kept up",
            self.cost()
        );
    }
}
