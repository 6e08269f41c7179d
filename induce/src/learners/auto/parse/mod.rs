//! Finds a better derivation of a sentence, or of the right-hand side of a rule, with a new rule if that pays.

mod gap;
mod new_words;
mod prices;

use grammar_dsl::random::Generator;

use super::model::{Derivation, Model, Nonterminal, Piece, RuleId, Symbol};
use crate::learners::common::shortest::{Chart, Step};
use gap::{GapFinder, NewRuleParse, Task};
use prices::{OwnUses, Prices};

/// No edge is longer, which bounds the time for very long sentences.
const WIDEST: usize = 1000;
/// A parse is given up after so many steps, about a tenth of a second.
const MOST_STEPS: usize = 10_000_000;
/// Prices are estimates, so a derivation that seems up to so many nats dearer than a rule is worth measuring.
const NEAR_MISS: f64 = 2.0;
/// The work of a parse besides its steps.
const WORK_OF_SETTING_UP: u64 = 20;

/// How to parse.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Request<'r> {
    /// Whether a new rule may be made though the present rules give a parse.
    pub(super) tries_new_rule: bool,
    /// Whether to give up, and make no new rule, if they do not.
    pub(super) forbids_new_rule: bool,
    pub(super) banned: &'r [RuleId],
    /// New rules seem dearer by a random amount up to this.
    pub(super) noise: f64,
    /// Whether a new rule must be a start rule, which leaves the smaller phrases as they are.
    pub(super) only_at_root: bool,
    /// Whether the user's weights stand in for counts.
    pub(super) uses_given_weights: bool,
}

/// Buffers for parsing, to be used again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct Reparser {
    chart: Chart<Symbol>,
    gaps: GapFinder,
    own: OwnUses,
}

/// A word, or a bracket with its tree.
struct Parsed {
    symbol: Symbol,
    start: usize,
    derivation: Derivation,
}

fn symbols_of(row: &[Parsed]) -> Vec<Symbol> {
    row.iter().map(|parsed| parsed.symbol).collect()
}

impl Reparser {
    /// A fragment that could stand in for a rule.
    pub(super) fn parse_rule(
        &mut self,
        model: &mut Model<'_>,
        id: RuleId,
        noise: f64,
        rng: &mut Generator,
    ) -> Option<Vec<Piece>> {
        let rule = model.book[id].clone();
        self.own.set(&[id], model.count(id), model);
        self.own.has_all_slots_marked = true;
        let price = Prices::new(model, &self.own, rule.lhs, Request::default()).of_rule(id)?;
        let request = Request {
            tries_new_rule: true,
            banned: &[id],
            noise,
            ..Request::default()
        };
        // With noise the caller wants a change, and so takes a dearer one.
        let bound = price + NEAR_MISS + 2.0 * noise;
        self.parse_string(model, rule.lhs, &rule.rhs, request, bound, rng)
    }

    /// The new rule by which the grammar would derive these words most cheaply, unless it does already.
    pub(super) fn missing_rule(
        &mut self,
        model: &mut Model<'_>,
        words: &[Symbol],
        rng: &mut Generator,
    ) -> Option<RuleId> {
        self.own.set(&[], 1, model);
        self.own.has_all_slots_marked = false;
        let fragment = self.parse_string(
            model,
            Nonterminal::START,
            words,
            Request::default(),
            f64::INFINITY,
            rng,
        )?;
        let mut rules = fragment.into_iter().filter_map(Piece::rule);
        rules.find(|&rule| model.count(rule) == 0)
    }

    /// The best tree of one of the model's sentences.
    pub(super) fn parse_sentence(
        &mut self,
        model: &mut Model<'_>,
        index: usize,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let sentence = model.sentence(index);
        self.own.set(model.derivation(index), sentence.count, model);
        self.own.has_all_slots_marked = sentence.has_slots();
        let mut temporary_rules = Vec::new();
        if request.tries_new_rule {
            temporary_rules = new_words::list_rules_for(&sentence.words, &self.own, model);
        }
        let derivation = self.parse_around_brackets(model, index, request, rng);
        for rule in temporary_rules {
            model.book.unlist(rule);
        }
        derivation
    }

    /// Each of the user's brackets is parsed by itself as it closes, and from then on is one symbol. It keeps its label.
    fn parse_around_brackets(
        &mut self,
        model: &mut Model<'_>,
        index: usize,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let sentence = model.sentence(index);
        let labels = known_bracket_labels(model, index);
        let mut brackets = sentence.brackets.iter().zip(labels).peekable();
        let mut row: Vec<Parsed> = Vec::with_capacity(sentence.words.len());
        for (position, &symbol) in sentence.words.iter().enumerate() {
            row.push(Parsed {
                symbol,
                start: position,
                derivation: Vec::new(),
            });
            while let Some((bracket, label)) =
                brackets.next_if(|(bracket, _)| bracket.span.end == position + 1)
            {
                let start = bracket.span.start;
                let inside = row.split_off(row.partition_point(|parsed| parsed.start < start));
                let label = label.unwrap_or_else(|| self.likeliest_label(model, &inside, request));
                let derivation = self.parse_row(model, label, inside, request, rng)?;
                row.push(Parsed {
                    symbol: label.into(),
                    start,
                    derivation,
                });
            }
        }
        self.parse_row(model, Nonterminal::START, row, request, rng)
    }

    /// The nonterminal that derives a row most cheaply, or else a fresh one.
    fn likeliest_label(
        &mut self,
        model: &Model<'_>,
        row: &[Parsed],
        request: Request<'_>,
    ) -> Nonterminal {
        let prices = Prices::new(model, &self.own, Nonterminal::START, request);
        self.chart.fill(&prices, &symbols_of(row), WIDEST, None);
        // The first edge is the row's own first symbol, which no rule derives.
        let edges = self
            .chart
            .edges_from(0)
            .skip(1)
            .map(|edge| self.chart.edge(edge));
        let whole = edges.filter(|edge| edge.end() == row.len());
        let cheapest = whole.min_by(|a, b| a.cost.total_cmp(&b.cost));
        let label = cheapest.and_then(|edge| edge.symbol.nonterminal());
        label.unwrap_or_else(|| model.fresh_nonterminal())
    }

    /// The best tree from `root` over a row, with the trees of its brackets in their places.
    fn parse_row(
        &mut self,
        model: &mut Model<'_>,
        root: Nonterminal,
        row: Vec<Parsed>,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let fragment =
            self.parse_string(model, root, &symbols_of(&row), request, f64::INFINITY, rng)?;
        let mut subtrees = row.into_iter().filter(|parsed| !parsed.symbol.is_word());
        let mut derivation = Vec::with_capacity(fragment.len());
        for piece in fragment {
            match piece {
                Piece::Rule(rule) => derivation.push(rule),
                Piece::Hole => derivation.extend(subtrees.next()?.derivation),
            }
        }
        Some(derivation)
    }

    /// The cheapest fragment from `root` to a string, if it costs less than `bound`.
    fn parse_string(
        &mut self,
        model: &mut Model<'_>,
        root: Nonterminal,
        string: &[Symbol],
        request: Request<'_>,
        bound: f64,
        rng: &mut Generator,
    ) -> Option<Vec<Piece>> {
        let prices = Prices::new(model, &self.own, root, request);
        if !self
            .chart
            .fill_within(&prices, string, WIDEST, None, MOST_STEPS)
        {
            model.work += self.take_work();
            return None;
        }
        let by_present_rules = self
            .chart
            .derivation(root.into())
            .filter(|(cost, _)| *cost < bound);

        let mut task = Task {
            chart: &self.chart,
            prices,
            root,
            length: string.len(),
            bound,
            noise: request.noise,
            only_at_root: request.only_at_root,
        };
        let mut wants_new_rule = !request.forbids_new_rule;
        if let Some((cost, _)) = &by_present_rules {
            wants_new_rule = request.tries_new_rule;
            // New rules get noise, so this derivation gets the mean of that.
            task.bound = cost + request.noise / 2.0;
        }
        let with_new_rule = if wants_new_rule {
            self.gaps.best_parse(&task, rng)
        } else {
            None
        };

        model.work += self.take_work() + WORK_OF_SETTING_UP;
        match with_new_rule {
            Some(parse) => Some(self.fragment_of(parse, model)),
            None => by_present_rules.map(|(_, steps)| pieces(steps).collect()),
        }
    }

    /// In pre-order: down the spine with what is left of it, the new rule, and back up with what is right of it.
    fn fragment_of(&self, parse: NewRuleParse, model: &mut Model<'_>) -> Vec<Piece> {
        let mut fragment = Vec::new();
        for level in &parse.spine {
            fragment.push(Piece::Rule(level.rule));
            fragment.extend(pieces(self.chart.steps(&level.left_edges)));
        }
        fragment.push(Piece::Rule(model.book.intern(parse.rule)));
        fragment.extend(pieces(self.chart.steps(&parse.edges)));
        for level in parse.spine.iter().rev() {
            fragment.extend(pieces(self.chart.steps(&level.right_edges)));
        }
        fragment
    }

    /// Two steps of parsing take about as long as one step of the model's work.
    fn take_work(&mut self) -> u64 {
        let steps = std::mem::take(&mut self.chart.work) + self.gaps.take_work();
        steps as u64 / 2
    }
}

/// The label of each bracket: what it has in the present tree, or without a tree its slot, if it has one.
fn known_bracket_labels(model: &Model<'_>, index: usize) -> Vec<Option<Nonterminal>> {
    match model.bracket_labels(index) {
        Some(labels) => labels.into_iter().map(Some).collect(),
        None => {
            let brackets = &model.sentence(index).brackets;
            brackets.iter().map(|bracket| bracket.slot).collect()
        }
    }
}

/// The chart's steps as a fragment, with a hole for each nonterminal of the string.
fn pieces(steps: Vec<Step<Symbol>>) -> impl Iterator<Item = Piece> {
    steps.into_iter().filter_map(|step| match step {
        Step::Rule(rule) => Some(Piece::Rule(RuleId::from_index(rule as usize))),
        Step::Leaf(symbol) => (!symbol.is_word()).then_some(Piece::Hole),
    })
}
