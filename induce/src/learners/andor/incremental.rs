//! Algorithm 3: learning from a stream, through a memory of fixed size.

use std::rc::Rc;

use grammar_dsl::chart::Parser;
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::train::{Counts, Weighted};
use grammar_dsl::{Cancel, Grammar, GrammarBuilder, Symbol, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::AndOr;
use super::backoff::{self, Neighbours};
use super::memory::{Fragment, Memory, Sentence};
use super::search::best_memory;
use crate::learners::common::untyped::rules::{RuleCounts, Sym};
use crate::learners::common::untyped::shortest::{Bodies, Chart, Step};
use crate::learners::{LearnError, Learned, Run};

const START: Sym = 0;
/// Beyond this many rules, the lightest start rules go, so the grammar does not grow with the stream either.
const MOST_START_RULES: usize = 2000;
const WIDEST_FRAGMENT: usize = 40;
const LONGEST_FOR_EM: usize = 40;
/// How many sentences the weights of a saved grammar stand for.
const SAVED_SENTENCES: f64 = 200.0;

/// The grammar so far. Words and nonterminals take their numbers as they come.
#[derive(Default)]
struct Model {
    /// The statistics η, as counts in the whole stream.
    rules: RuleCounts,
    vocabulary: GrammarBuilder,
    symbols: FxHashMap<TerminalId, Sym>,
    words: FxHashMap<Sym, TerminalId>,
    names: FxHashMap<Sym, String>,
    fragments: Vec<Rc<Fragment>>,
    fresh: Sym,
}

impl Model {
    fn new(saved: Option<&Grammar>) -> Result<Self, LearnError> {
        let mut model = Self {
            fresh: START + 1,
            ..Self::default()
        };
        let Some(saved) = saved else { return Ok(model) };
        let (saved, counts) = crate::learners::common::saved::with_counts(saved, SAVED_SENTENCES)?;
        let nonterminal = |index: usize| START + 1 + index as Sym;
        model.fresh = nonterminal(saved.nonterminals().len());
        let is_used = saved
            .rules()
            .iter()
            .any(|rule| rule.nonterminals().any(|id| id == saved.start()));
        let number = |id| {
            if id == saved.start() && !is_used {
                START
            } else {
                nonterminal(grammar_dsl::NonterminalId::index(id))
            }
        };
        model.names = saved
            .nonterminals()
            .map(|id| (number(id), saved.name(id).to_owned()))
            .collect();
        if is_used {
            model
                .rules
                .add(START, &[number(saved.start())], SAVED_SENTENCES);
        }
        for (rule, count) in saved.rules().iter().zip(counts) {
            let symbol = |&symbol: &Symbol| match symbol {
                Symbol::Nonterminal(id) => number(id),
                Symbol::Terminal(word) => model.symbol_of(saved.word(word)),
            };
            let body: Vec<Sym> = rule.rhs.iter().map(symbol).collect();
            model.rules.add(number(rule.lhs), &body, count);
        }
        Ok(model)
    }

    fn symbol_of(&mut self, word: &str) -> Sym {
        let id = self.vocabulary.terminal(word);
        *self.symbols.entry(id).or_insert_with(|| {
            self.words.insert(self.fresh, id);
            self.fresh += 1;
            self.fresh - 1
        })
    }

    fn grammar(&self, rules: &RuleCounts) -> Grammar {
        rules.grammar_with(
            self.vocabulary.clone(),
            START,
            |symbol| self.words.get(&symbol).copied(),
            |symbol| self.names.get(&symbol).map(String::as_str),
        )
    }

    /// Appendix C: each sentence as the fewest, and then the likeliest, phrases that cover it. Also returns
    /// the rules of those parses, the start rules among them.
    fn partial_parses(&self, sentences: &[Vec<Sym>]) -> (Vec<Vec<Sym>>, RuleCounts) {
        const COST_OF_A_PIECE: f64 = 1e3;
        let bodies = Bodies::new(self.rules.costs().map(|(rule, cost)| {
            (
                rule,
                if rule[0] == START {
                    f64::INFINITY
                } else {
                    cost
                },
            )
        }));
        let (mut chart, mut used) = (Chart::default(), RuleCounts::default());
        let parse = |words: &Vec<Sym>| {
            chart.fill(&bodies, words, WIDEST_FRAGMENT, None);
            let (roots, steps) = chart.cover(|_| COST_OF_A_PIECE, false);
            used.add(START, &roots, 1.0);
            for step in steps {
                if let Step::Rule(position) = step
                    && let Some((rule, _)) = self.rules.0.get_index(position as usize)
                {
                    used.add(rule[0], &rule[1..], 1.0);
                }
            }
            roots
        };
        (sentences.iter().map(parse).collect(), used)
    }

    /// Eq. 3 and the stepwise update. With a step of 1/t, η is the sum of each sentence's expected counts.
    fn absorb(&mut self, sentences: &[Vec<Sym>]) -> Result<(), LearnError> {
        let (_, used) = self.partial_parses(sentences);
        let mut rules = self.rules.clone();
        used.iter()
            .for_each(|(rule, count)| _ = rules.add(rule[0], &rule[1..], count));
        if sentences.iter().all(|words| words.len() <= LONGEST_FOR_EM) {
            let weighted: Vec<Weighted> = sentences
                .iter()
                .map(|words| (words.iter().map(|word| self.words[word]).collect(), 1.0))
                .collect();
            let expected = Counts::of(
                &Parser::new(&self.grammar(&rules))?,
                &weighted,
                false,
                &Cancel::new(),
            )
            .rules;
            for ((rule, count), expected) in rules.0.iter_mut().zip(expected) {
                *count = self.rules.0.get(rule).unwrap_or(&0.0) + expected;
            }
        }
        let mut start_counts: Vec<f64> = rules
            .iter()
            .filter(|(rule, _)| rule[0] == START)
            .map(|(_, count)| count)
            .collect();
        start_counts.sort_by(|a, b| b.total_cmp(a));
        let (least, mut surplus) = (
            start_counts.get(MOST_START_RULES).copied().unwrap_or(0.0),
            start_counts.len().saturating_sub(MOST_START_RULES),
        );
        rules.0.retain(|rule, count| {
            let goes = rule[0] == START && *count <= least && surplus > 0;
            surplus -= usize::from(goes);
            !goes
        });
        self.rules = rules;
        Ok(())
    }

    /// Searches from what memory holds, and makes the same changes to the whole grammar.
    fn restructure(&mut self, sentences: &[Vec<Sym>], parameters: &AndOr, run: &mut Run<'_>) {
        // Fragments that memory reduces by itself can be deleted again.
        let mut memory = Memory {
            sentences: sentences
                .iter()
                .map(|words| Sentence::new(words.clone(), 1))
                .collect(),
            fragments: Vec::new(),
            fresh: self.fresh,
        };
        if self.names.is_empty() {
            self.fragments
                .iter()
                .for_each(|fragment| memory.reduce(fragment.clone()));
        } else {
            memory.sentences = self
                .partial_parses(sentences)
                .0
                .into_iter()
                .map(|symbols| Sentence::new(symbols, 1))
                .collect();
        }
        let known = memory.fragments.clone();
        let best = best_memory(memory, parameters, run, false);
        known
            .iter()
            .rev()
            .filter(|old| !best.fragments.contains(old))
            .for_each(|old| self.delete(old));
        best.fragments
            .iter()
            .filter(|new| !known.contains(new))
            .for_each(|new| self.substitute(new));
        (self.fragments, self.fresh) = (best.fragments, best.fresh);
        self.drop_unreachable();
    }

    fn substitute(&mut self, fragment: &Fragment) {
        let mut rules = RuleCounts::default();
        for (rule, count) in self.rules.iter() {
            let reduced = (rule[0] == START).then(|| {
                fragment.reduce(&rule[1..], |found| fragment.count(found, count, &mut rules))
            });
            rules.add(rule[0], reduced.as_deref().unwrap_or(&rule[1..]), count);
        }
        self.rules = rules;
    }

    /// What the start rules had there is forgotten, so they keep its Or symbols.
    fn delete(&mut self, fragment: &Fragment) {
        let (mut rules, ors) = (RuleCounts::default(), fragment.or_symbols());
        for (rule, count) in self
            .rules
            .iter()
            .filter(|(rule, _)| rule[0] != fragment.root)
        {
            let body: Vec<Sym> = rule[1..]
                .iter()
                .flat_map(|symbol| {
                    if *symbol == fragment.root {
                        &ors[..]
                    } else {
                        std::slice::from_ref(symbol)
                    }
                })
                .copied()
                .collect();
            rules.add(rule[0], &body, count);
        }
        self.rules = rules;
    }

    fn drop_unreachable(&mut self) {
        self.rules = self.rules.reachable_from(START);
        let reached: FxHashSet<Sym> = self.rules.iter().map(|(rule, _)| rule[0]).collect();
        self.fragments
            .retain(|fragment| reached.contains(&fragment.root));
    }
}

pub(super) fn learn(
    stream: &mut dyn Iterator<Item = Vec<String>>,
    parameters: &AndOr,
    run: &mut Run<'_>,
) -> Result<Learned, LearnError> {
    let (mut model, mut memory, mut seen) = (Model::new(run.saved())?, Vec::new(), 0);
    let mut neighbours = Neighbours::default();
    // A quarter of the memory is replaced at each step.
    let step = (parameters.memory as usize).div_ceil(4);
    while seen == 0 || !run.is_cancelled() {
        let new: Vec<Vec<Sym>> = stream
            .take(step)
            .map(|words| words.iter().map(|word| model.symbol_of(word)).collect())
            .collect();
        if new.is_empty() {
            break;
        }
        seen += new.len();
        for words in &new {
            neighbours.add(words);
        }
        model.absorb(&new)?;
        memory.extend(new);
        memory.drain(..memory.len().saturating_sub(parameters.memory as usize));
        model.restructure(&memory, parameters, run);
        let done = stream
            .size_hint()
            .1
            .map_or(0.0, |left| seen as f64 / (seen + left) as f64);
        run.report(
            done,
            format_args!(
                "{}, {}",
                counted(seen, "sentence"),
                counted(model.fragments.len(), "fragment")
            ),
        );
    }
    if seen == 0 {
        return Err(LearnError::EmptyCorpus);
    }
    let mut notes = vec![counted(model.fragments.len(), "And-Or fragment")];
    if !parameters.flat_start && backoff::is_needed(&model.rules, START) {
        notes.push(backoff::note(&model.rules, START));
        model.rules = backoff::with_backoff(
            &model.rules,
            [START, model.fresh],
            &neighbours,
            run.cancel(),
        );
    }
    let given_names = model.names.values().cloned().collect();
    Ok(Learned {
        notes,
        given_names,
        ..Learned::new(model.grammar(&model.rules))
    })
}
