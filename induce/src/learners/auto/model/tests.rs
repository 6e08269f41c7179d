//! The running cost against a recomputation from the trees, by the formula in docs/learners.md. That recomputation
//! shares no code with the objective.

use std::collections::BTreeMap;

use super::{Knowledge, MarkedWords, Model, Nonterminal, Rule, Sentence, Symbol};

/// The terms of the formula, under the manual's names.
#[derive(Debug, Default)]
struct Terms {
    choices: f64,
    shapes: f64,
    lengths: f64,
    symbols: f64,
    rebate: f64,
    nonterminals: f64,
    size: f64,
    unexplained: f64,
}

/// How often each rule, as its two sides, is used.
type RuleCounts = BTreeMap<(Nonterminal, Vec<Symbol>), u32>;

#[derive(Clone, Copy)]
struct Outcome {
    count: u32,
    is_a_phrase_rule: bool,
}

fn ln_rising(first: f64, factors: u32) -> f64 {
    (0..factors)
        .map(|step| (first + f64::from(step)).ln())
        .sum()
}

fn ln_factorial(n: u32) -> f64 {
    ln_rising(1.0, n)
}

/// The manual's R.
fn restaurant(outcomes: &[Outcome]) -> f64 {
    if outcomes.len() <= 1 {
        return 0.0;
    }
    let n = outcomes.iter().map(|outcome| outcome.count).sum();
    let k = outcomes
        .iter()
        .filter(|outcome| !outcome.is_a_phrase_rule)
        .count() as f64;
    let repeats: f64 = outcomes
        .iter()
        .map(|outcome| ln_factorial(outcome.count - 1))
        .sum();
    let at = |a: f64| a.ln() + ln_rising(a, n) - k * a.ln() - repeats;
    (0..=9)
        .map(|power| at(3_f64.powi(power)))
        .fold(f64::INFINITY, f64::min)
}

/// The manual's integral, by Simpson's rule over each phrase rule. That is exact, since the curve bends only at 360.
fn size(phrase_rules: u32) -> f64 {
    let curve = |x: f64| (x / 120.0).powi(2).min(9.0) - 0.6;
    let of_rule = |x: f64| (curve(x) + 4.0 * curve(x + 0.5) + curve(x + 1.0)) / 6.0;
    (0..phrase_rules).map(|x| of_rule(x.into())).sum()
}

impl Terms {
    fn of(model: &Model<'_>) -> Self {
        let rho = (0.55 * (model.knowledge.vocabulary_size as f64 / 3.7).ln()).clamp(0.0, 2.3);
        let mut terms = Self {
            unexplained: cost_of_unexplained(model),
            ..Self::default()
        };
        let mut choices: BTreeMap<Nonterminal, Vec<Outcome>> = BTreeMap::new();
        let mut shapes: BTreeMap<Nonterminal, [u32; 3]> = BTreeMap::new();
        let mut mentions: BTreeMap<Symbol, u32> = BTreeMap::new();
        let mut phrase_rules = 0;
        for ((lhs, rhs), count) in rules_of_trees(model) {
            let is_a_phrase_rule = rhs.iter().any(|symbol| !symbol.is_word());
            let (shape, b) = match rhs.len() {
                _ if is_a_phrase_rule => (2, 1.52),
                1 => (0, 2_f64.ln()),
                _ => (1, 2_f64.ln()),
            };
            choices.entry(lhs).or_default().push(Outcome {
                count,
                is_a_phrase_rule,
            });
            shapes.entry(lhs).or_default()[shape] += 1;
            phrase_rules += u32::from(is_a_phrase_rule);
            terms.lengths += b * (rhs.len() - 1) as f64;
            terms.rebate += rho * rhs.len() as f64 * f64::from(count - 1) / f64::from(count + 3);
            for symbol in rhs {
                *mentions.entry(symbol).or_default() += 1;
            }
        }

        for outcomes in choices.values() {
            terms.choices += restaurant(outcomes);
            terms.nonterminals += 2.0 + rho;
        }
        for counts in shapes.into_values() {
            let orders: f64 = counts.into_iter().map(ln_factorial).sum();
            terms.shapes += ln_factorial(counts.iter().sum::<u32>() + 2) - 2_f64.ln() - orders;
        }
        for are_words in [false, true] {
            let of_kind = mentions
                .iter()
                .filter(|(symbol, _)| symbol.is_word() == are_words);
            let outcomes: Vec<Outcome> = of_kind
                .map(|(_, &count)| Outcome {
                    count,
                    is_a_phrase_rule: false,
                })
                .collect();
            terms.symbols += restaurant(&outcomes);
        }
        terms.size = size(phrase_rules);
        terms
    }

    fn cost(&self) -> f64 {
        let of_rules =
            self.shapes + self.lengths + self.symbols - self.rebate + self.nonterminals + self.size;
        self.choices + of_rules + self.unexplained
    }
}

/// The rules in the trees. Panics unless every tree derives its sentence, and has its brackets.
fn rules_of_trees(model: &Model<'_>) -> RuleCounts {
    let mut rules = RuleCounts::new();
    for index in (0..model.len()).filter(|&index| !model.derivation(index).is_empty()) {
        let sentence = model.sentence(index);
        let mut form = vec![Symbol::from(Nonterminal::START)];
        for &id in model.derivation(index) {
            let Rule { lhs, rhs } = &model.book[id];
            let leftmost = form.iter().position(|symbol| !symbol.is_word()).unwrap();
            assert_eq!(form[leftmost], (*lhs).into());
            form.splice(leftmost..=leftmost, rhs.iter().copied());
            *rules.entry((*lhs, rhs.to_vec())).or_default() += sentence.count;
        }
        assert_eq!(form, sentence.words);
        assert!(model.bracket_nodes(index).is_some());
    }
    rules
}

fn cost_of_unexplained(model: &Model<'_>) -> f64 {
    let mut total = 0;
    let mut unexplained = 0;
    let mut fallback_cost = 0.0;
    for index in 0..model.len() {
        let sentence = model.sentence(index);
        total += sentence.count;
        if model.derivation(index).is_empty() {
            unexplained += sentence.count;
            fallback_cost += sentence.fallback_cost;
        }
    }
    let which =
        ln_factorial(total + 1) - ln_factorial(unexplained) - ln_factorial(total - unexplained);
    let share = f64::from(unexplained) / f64::from(total);
    which + model.fallback_factor * (1.0 + share) * fallback_cost
}

impl Model<'_> {
    /// Panics unless every tree derives its sentence, and the counts and the cost are those of the trees. The model
    /// has no bias, and the user has given no rules.
    pub(crate) fn assert_sound(&self) {
        let mut listed = RuleCounts::new();
        for id in self.book.listed() {
            let Rule { lhs, rhs } = &self.book[id];
            listed.insert((*lhs, rhs.to_vec()), self.count(id));
        }
        assert_eq!(rules_of_trees(self), listed);
        let cost = Terms::of(self).cost();
        assert!(
            (cost - self.cost()).abs() < 1e-6,
            "{cost} from the trees, {} kept up",
            self.cost()
        );
    }
}

/// The terms of one of the manual's grammars of nine sentences, which `tree_of` gives for a bird and a verb.
fn terms_of_example(tree_of: impl Fn(Symbol, Symbol) -> Vec<Rule>) -> Terms {
    let mut sentences = Vec::new();
    for bird in 0..3 {
        for verb in 3..6 {
            let words = vec![Symbol::of_word(bird), Symbol::of_word(verb)];
            sentences.push(Sentence::new(
                MarkedWords {
                    words,
                    brackets: Vec::new(),
                },
                1,
            ));
        }
    }
    let knowledge = Knowledge {
        vocabulary_size: 6,
        ..Knowledge::default()
    };
    let mut model = Model::new(&knowledge);
    for sentence in &sentences {
        let index = model.add_sentence(sentence);
        let tree = tree_of(sentence.words[0], sentence.words[1]);
        let derivation = tree
            .into_iter()
            .map(|rule| model.book.intern(rule))
            .collect();
        assert!(model.commit(vec![(index, derivation)], &[]));
    }
    model.assert_sound();
    Terms::of(&model)
}

/// The manual's numbers were worked out from its formula. The learner's own cost must be their sum.
#[test]
fn the_example_in_the_manual_has_the_costs_that_it_says() {
    let [s, birds, verbs] = [0, 1, 2].map(Nonterminal::from_index);
    let list = terms_of_example(|bird, verb| vec![Rule::new(s, &[bird, verb])]);
    let two_classes = terms_of_example(|bird, verb| {
        vec![
            Rule::new(s, &[birds.into(), verbs.into()]),
            Rule::new(birds, &[bird]),
            Rule::new(verbs, &[verb]),
        ]
    });
    let one_class = terms_of_example(|bird, verb| {
        vec![
            Rule::new(s, &[birds.into(), verb]),
            Rule::new(birds, &[bird]),
        ]
    });

    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/learners.md"))
            .unwrap();
    let assert_row = |name: &str, term: fn(&Terms) -> f64| {
        // Adding 0 turns the -0 of an empty sum into 0.
        let [a, b, c] = [&list, &two_classes, &one_class].map(|terms| term(terms) + 0.0);
        let row = format!("| {name} | {a:.2} | {b:.2} | {c:.2} |");
        assert!(manual.contains(&row), "the manual lacks {row}");
    };
    assert_row("choices", |terms| terms.choices);
    assert_row("shapes", |terms| terms.shapes);
    assert_row("lengths", |terms| terms.lengths);
    assert_row("symbols", |terms| terms.symbols);
    assert_row("rebate", |terms| terms.rebate);
    assert_row("nonterminals", |terms| terms.nonterminals);
    assert_row("size", |terms| terms.size);
    assert_row("unexplained", |terms| terms.unexplained);
    assert_row("cost", Terms::cost);
}
