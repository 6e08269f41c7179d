//! Finds a sentence, or the body of a rule, a better derivation, with a new rule if that pays.

mod gap;
mod prices;

use grammar_dsl::random::Generator;

use super::model::{Derivation, Model, Nonterminal, Piece, Rule, RuleId, Symbol};
use crate::learners::common::shortest::{Chart, Step};
use gap::{GapFinder, Task};
use prices::{Own, Prices};

/// No edge is longer, which bounds the time for very long sentences.
const WIDEST: usize = 1000;
/// A parse is given up after so many steps, about a tenth of a second.
const MOST_STEPS: usize = 10_000_000;
/// In nats.
const NEAR_MISS: f64 = 2.0;
/// A new word is offered to so many classes.
const OFFERED_CLASSES: usize = 5;
/// And so is a run of up to so many new words.
const LONGEST_OFFER: usize = 4;

/// How to parse.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Request<'r> {
    /// Whether a new rule may be made though the present rules give a parse.
    pub(super) tries_new_rule: bool,
    /// Whether to give up if they do not.
    pub(super) needs_old_rules: bool,
    pub(super) banned: &'r [RuleId],
    /// New rules seem dearer by a random amount up to this.
    pub(super) noise: f64,
    /// Whether a new rule must be a start rule, which leaves the smaller phrases as they are.
    pub(super) only_at_root: bool,
    /// Whether the user's weights stand in for counts.
    pub(super) trusts_given: bool,
}

/// Room for parsing, to be used again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct Reparser {
    chart: Chart<Symbol>,
    gaps: GapFinder,
    own: Own,
    times: u32,
    respects_slots: bool,
}

/// A word, or a bracket with its tree.
struct Parsed {
    symbol: Symbol,
    start: usize,
    derivation: Derivation,
}

impl Reparser {
    /// A fragment that could stand in for a rule.
    pub(super) fn rule(
        &mut self,
        model: &mut Model<'_>,
        id: RuleId,
        noise: f64,
        rng: &mut Generator,
    ) -> Option<Vec<Piece>> {
        let rule = model.book[id].clone();
        self.times = model.count(id);
        self.own.set(&[id], self.times, model);
        self.respects_slots = true;
        let price = self
            .prices(model, rule.lhs, Request::default())
            .of_rule(id)?;
        let request = Request {
            tries_new_rule: true,
            banned: &[id],
            noise,
            ..Request::default()
        };
        // The prices are estimates, so a near miss is worth measuring.
        let bound = price + NEAR_MISS + 2.0 * noise;
        self.string(model, rule.lhs, &rule.rhs, request, bound, rng)
    }

    /// The new rule by which the grammar would derive these words most cheaply, unless it does already.
    pub(super) fn missing_rule(
        &mut self,
        model: &mut Model<'_>,
        words: &[Symbol],
        rng: &mut Generator,
    ) -> Option<RuleId> {
        self.times = 1;
        self.own.set(&[], 1, model);
        self.respects_slots = false;
        let fragment = self.string(
            model,
            Nonterminal::START,
            words,
            Request::default(),
            f64::INFINITY,
            rng,
        )?;
        fragment
            .into_iter()
            .filter_map(Piece::rule)
            .find(|&rule| model.count(rule) == 0)
    }

    /// Each of the user's brackets is parsed by itself, and keeps its label.
    pub(super) fn sentence(
        &mut self,
        model: &mut Model<'_>,
        index: usize,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let sentence = model.sentence(index);
        self.times = sentence.count;
        self.own.set(model.derivation(index), self.times, model);
        self.respects_slots = sentence.has_slots();
        let offered = if request.tries_new_rule {
            self.offer_new_words(model, &sentence.words)
        } else {
            Vec::new()
        };
        let derivation = self.brackets_and_sentence(model, index, request, rng);
        for rule in offered {
            model.book.unlist(rule);
        }
        derivation
    }

    fn brackets_and_sentence(
        &mut self,
        model: &mut Model<'_>,
        index: usize,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let sentence = model.sentence(index);
        let labels = bracket_labels(model, index);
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
                let inside =
                    row.split_off(row.partition_point(|parsed| parsed.start < bracket.span.start));
                let label = label.unwrap_or_else(|| self.likeliest_label(model, &inside, request));
                let derivation = self.row(model, label, inside, request, rng)?;
                row.push(Parsed {
                    symbol: label.into(),
                    start: bracket.span.start,
                    derivation,
                });
            }
        }
        self.row(model, Nonterminal::START, row, request, rng)
    }

    /// The nonterminal that derives a row most cheaply, or else a fresh one.
    fn likeliest_label(
        &mut self,
        model: &Model<'_>,
        row: &[Parsed],
        request: Request<'_>,
    ) -> Nonterminal {
        let string: Vec<Symbol> = row.iter().map(|parsed| parsed.symbol).collect();
        let mut chart = std::mem::take(&mut self.chart);
        chart.fill(
            &self.prices(model, Nonterminal::START, request),
            &string,
            WIDEST,
            None,
        );
        let whole = chart
            .edges_from(0)
            .skip(1)
            .map(|edge| chart.edge(edge))
            .filter(|edge| edge.end() == string.len());
        let cheapest = whole
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .and_then(|edge| edge.symbol.nonterminal());
        self.chart = chart;
        cheapest.unwrap_or_else(|| model.fresh_nonterminal())
    }

    fn row(
        &mut self,
        model: &mut Model<'_>,
        root: Nonterminal,
        row: Vec<Parsed>,
        request: Request<'_>,
        rng: &mut Generator,
    ) -> Option<Derivation> {
        let string: Vec<Symbol> = row.iter().map(|parsed| parsed.symbol).collect();
        let fragment = self.string(model, root, &string, request, f64::INFINITY, rng)?;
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

    fn prices<'p, 'a>(
        &'p self,
        model: &'p Model<'a>,
        root: Nonterminal,
        request: Request<'p>,
    ) -> Prices<'p, 'a> {
        Prices {
            model,
            own: &self.own,
            times: self.times,
            banned: request.banned,
            only_slot: (self.respects_slots && model.knowledge.roles.len() > 1).then_some(root),
            trusts_given: request.trusts_given,
        }
    }

    /// The cheapest fragment from `root` to a string, if it costs less than `bound`.
    fn string(
        &mut self,
        model: &mut Model<'_>,
        root: Nonterminal,
        string: &[Symbol],
        request: Request<'_>,
        bound: f64,
        rng: &mut Generator,
    ) -> Option<Vec<Piece>> {
        let mut chart = std::mem::take(&mut self.chart);
        let mut gaps = std::mem::take(&mut self.gaps);
        let prices = self.prices(model, root, request);
        if !chart.fill_within(&prices, string, WIDEST, None, MOST_STEPS) {
            model.work += std::mem::take(&mut chart.work) as u64 / 2;
            self.chart = chart;
            self.gaps = gaps;
            return None;
        }
        let old = chart
            .derivation(root.into())
            .filter(|(cost, _)| *cost < bound);
        let wants_new_rule = if old.is_some() {
            request.tries_new_rule
        } else {
            !request.needs_old_rules
        };
        let bound = old
            .as_ref()
            .map_or(bound, |(cost, _)| cost + request.noise / 2.0);
        let task = Task {
            chart: &chart,
            prices,
            root,
            length: string.len(),
            bound,
            noise: request.noise,
            only_at_root: request.only_at_root,
        };
        let mended = if wants_new_rule {
            gaps.mend(&task, rng)
        } else {
            None
        };

        let fragment = match mended {
            None => old.map(|(_, steps)| pieces(steps).collect()),
            Some(mended) => {
                let mut fragment = Vec::new();
                for (rule, left, _) in &mended.spine {
                    fragment.push(Piece::Rule(*rule));
                    fragment.extend(pieces(chart.steps(left)));
                }
                fragment.push(Piece::Rule(model.book.intern(mended.rule)));
                fragment.extend(pieces(chart.steps(&mended.edges)));
                for (_, _, right) in mended.spine.iter().rev() {
                    fragment.extend(pieces(chart.steps(right)));
                }
                Some(fragment)
            }
        };
        model.work +=
            (std::mem::take(&mut chart.work) + std::mem::take(&mut gaps.work)) as u64 / 2 + 20;
        self.chart = chart;
        self.gaps = gaps;
        fragment
    }

    /// One new rule cannot place several words that no other sentence has. So this lists rules that would put them
    /// in the classes that take in new members most readily, and returns those rules.
    fn offer_new_words(&self, model: &mut Model<'_>, words: &[Symbol]) -> Vec<RuleId> {
        let is_new = |word: Symbol| {
            let mut users = model.book.users(word).iter();
            users.all(|&rule| self.own.others(rule, model) == 0 && !model.knowledge.is_given(rule))
        };
        let mut members: Vec<&[Symbol]> = Vec::new();
        for run in words.split(|&word| !is_new(word)) {
            members.extend(run.chunks(1));
            members.extend(Some(run).filter(|run| (2..=LONGEST_OFFER).contains(&run.len())));
        }
        if members.len() < 2 {
            return Vec::new();
        }
        let size = |class: Nonterminal| model.book.lexical_rules(class).len();
        let is_open =
            |&class: &Nonterminal| size(class) > 2 && !model.knowledge.role(class).is_kept;
        let mut classes: Vec<Nonterminal> = model.book.nonterminals().filter(is_open).collect();
        classes.sort_by_key(|&class| std::cmp::Reverse(size(class)));
        classes.truncate(OFFERED_CLASSES);
        let mut offered = Vec::new();
        for (class, member) in classes
            .iter()
            .flat_map(|&class| members.iter().map(move |&member| (class, member)))
        {
            let rule = model.book.intern(Rule::new(class, member));
            if !model.book.owners(member).contains(&rule) {
                model.book.list(rule);
                offered.push(rule);
            }
        }
        model.work += 10 * offered.len() as u64;
        offered
    }
}

/// The label of each bracket: its slot, or what it has in the present tree, if there is one.
fn bracket_labels(model: &Model<'_>, index: usize) -> Vec<Option<Nonterminal>> {
    match model.bracket_nodes(index) {
        Some(nodes) => nodes
            .into_iter()
            .map(|node| Some(model.book[model.derivation(index)[node]].lhs))
            .collect(),
        None => model
            .sentence(index)
            .brackets
            .iter()
            .map(|bracket| bracket.slot)
            .collect(),
    }
}

fn pieces(steps: Vec<Step<Symbol>>) -> impl Iterator<Item = Piece> {
    steps.into_iter().filter_map(|step| match step {
        Step::Rule(rule) => Some(Piece::Rule(RuleId::from_index(rule as usize))),
        Step::Leaf(symbol) => (!symbol.is_word()).then_some(Piece::Hole),
    })
}
