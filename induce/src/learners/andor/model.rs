//! The grammar of a stream (section 3.3). It has counts from all sentences so far, of which memory holds only the
//! last.

use std::rc::Rc;

use grammar_dsl::chart::Parser;
use grammar_dsl::train::{Counts, Weighted};
use grammar_dsl::{Cancel, Grammar, GrammarBuilder, Symbol, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::Fragment;
use super::memory::Memory;
use crate::learners::LearnError;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::saved;
use crate::learners::common::shortest::{Chart, FixedTrie, Step};
use crate::learners::common::symbols::{FreshSymbols, Nonterminal, Numbering, Sym};

/// A stream's words are not known beforehand. So the start symbol comes first, and words and nonterminals then
/// take their numbers as they come.
pub(super) const START: Nonterminal = Numbering::with_words(0).start();

/// Beyond this many start rules, the lightest go, so that the grammar does not grow with the stream either.
const MOST_START_RULES: usize = 2000;
/// The most words in a phrase of a partial parse, which bounds the time for a long sentence.
const WIDEST_PHRASE: usize = 40;
/// Inside-outside takes cubic time. A step with a longer sentence than this counts its partial parses instead.
const LONGEST_FOR_EM: usize = 40;
/// How many sentences the weights of a saved grammar stand for. It was chosen by trial.
const SAVED_SENTENCES: f64 = 200.0;
/// Nats for each phrase of a partial parse. That is far above what rules cost, so fewer phrases always win.
const COST_OF_A_PHRASE: f64 = 1e3;

pub(super) struct Model {
    /// The statistics η, as counts in the whole stream. The M-step of Eq. 4 is to normalise them.
    rules: RuleCounts,
    /// Oldest first. With a saved grammar, these are only the fragments of the last search.
    fragments: Vec<Rc<Fragment>>,
    fresh: FreshSymbols,
    vocabulary: GrammarBuilder,
    symbol_of_word: FxHashMap<TerminalId, Sym>,
    word_of_symbol: FxHashMap<Sym, TerminalId>,
    /// The nonterminals of the saved grammar, if there is one.
    names: FxHashMap<Sym, String>,
}

/// A sentence as a row of phrases and words.
struct PartialParse {
    roots: Vec<Sym>,
    /// The position of each rule that the phrases use, once for each use.
    rules: Vec<usize>,
}

impl Model {
    pub(super) fn new() -> Self {
        Self {
            rules: RuleCounts::default(),
            fragments: Vec::new(),
            fresh: FreshSymbols::after(START),
            vocabulary: GrammarBuilder::default(),
            symbol_of_word: FxHashMap::default(),
            word_of_symbol: FxHashMap::default(),
            names: FxHashMap::default(),
        }
    }

    pub(super) fn from_saved(saved: &Grammar) -> Result<Self, LearnError> {
        let (saved, counts) = saved::with_counts(saved, SAVED_SENTENCES)?;
        let mut model = Self::new();
        let mut nonterminals: Vec<Nonterminal> = Vec::new();
        for _ in saved.nonterminals() {
            nonterminals.push(model.fresh.nonterminal());
        }

        // `START` may stand on the right of no rule. So a recursive start symbol becomes its only child.
        let saved_start = &mut nonterminals[saved.start().index()];
        let mut children = saved.rules().iter().flat_map(|rule| rule.nonterminals());
        if children.any(|child| child == saved.start()) {
            model
                .rules
                .add(START, &[saved_start.symbol()], SAVED_SENTENCES);
        } else {
            *saved_start = START;
        }

        model.names = saved
            .nonterminals()
            .map(|id| (nonterminals[id.index()].symbol(), saved.name(id).to_owned()))
            .collect();
        for (rule, count) in saved.rules().iter().zip(counts) {
            let mut rhs = Vec::new();
            for &symbol in &rule.rhs {
                rhs.push(match symbol {
                    Symbol::Nonterminal(id) => nonterminals[id.index()].symbol(),
                    Symbol::Terminal(word) => model.symbol_of(saved.word(word)),
                });
            }
            model.rules.add(nonterminals[rule.lhs.index()], &rhs, count);
        }
        Ok(model)
    }

    pub(super) fn rules(&self) -> &RuleCounts {
        &self.rules
    }

    pub(super) fn fragment_count(&self) -> usize {
        self.fragments.len()
    }

    pub(super) fn fresh(&self) -> FreshSymbols {
        self.fresh
    }

    pub(super) fn given_names(&self) -> Vec<String> {
        self.names.values().cloned().collect()
    }

    fn has_saved_rules(&self) -> bool {
        !self.names.is_empty()
    }

    /// The symbol of a word, which may be new.
    pub(super) fn symbol_of(&mut self, word: &str) -> Sym {
        let id = self.vocabulary.terminal(word);
        *self.symbol_of_word.entry(id).or_insert_with(|| {
            let symbol = self.fresh.terminal();
            self.word_of_symbol.insert(symbol, id);
            symbol
        })
    }

    /// Some rules over this model's symbols, as a grammar.
    pub(super) fn grammar(&self, rules: &RuleCounts) -> Grammar {
        rules.grammar_with(
            self.vocabulary.clone(),
            START,
            |symbol| self.word_of_symbol.get(&symbol).copied(),
            |symbol| self.names.get(&symbol).map(String::as_str),
        )
    }

    /// Merges new sentences into the grammar, and adds their expected counts (Eq. 3).
    ///
    /// The stepwise update is η ← (1 − r) η + r η′. With the step r = 1/t, that makes η the mean of all η′ so far,
    /// and their sum gives the same probabilities.
    pub(super) fn absorb(&mut self, sentences: &[Vec<Sym>]) -> Result<(), LearnError> {
        // With a start rule for each partial parse, every sentence has a tree. Old rules keep their positions.
        let mut merged = self.rules.clone();
        for (rule, uses) in self.uses_in_partial_parses(sentences).iter() {
            merged.add(rule.lhs, &rule.rhs, uses);
        }
        if sentences.iter().all(|words| words.len() <= LONGEST_FOR_EM) {
            let expected = self.expected_counts(&merged, sentences)?;
            for (position, expected) in expected.into_iter().enumerate() {
                let is_old = position < self.rules.len();
                let so_far = if is_old { self.rules[position] } else { 0.0 };
                merged[position] = so_far + expected;
            }
        }
        self.rules = merged;
        self.drop_lightest_start_rules();
        Ok(())
    }

    /// Appendix C: each sentence as the fewest, and then the likeliest, phrases that cover it.
    fn partial_parses(&self, sentences: &[Vec<Sym>]) -> Vec<PartialParse> {
        let without_start_rules = self.rules.costs().map(|(rule, cost)| {
            if rule.lhs == START {
                (rule, f64::INFINITY)
            } else {
                (rule, cost)
            }
        });
        let trie = FixedTrie::new(without_start_rules);
        let mut chart = Chart::default();
        let mut parses = Vec::new();
        for words in sentences {
            chart.fill(&trie, words, WIDEST_PHRASE, None);
            let phrases = chart.partial_parse(|_| COST_OF_A_PHRASE);
            parses.push(PartialParse {
                roots: phrases
                    .iter()
                    .map(|&edge| chart.edge(edge).symbol)
                    .collect(),
                rules: chart
                    .steps(&phrases)
                    .into_iter()
                    .filter_map(Step::rule)
                    .collect(),
            });
        }
        parses
    }

    /// The rules of the sentences' partial parses, with a start rule over each.
    fn uses_in_partial_parses(&self, sentences: &[Vec<Sym>]) -> RuleCounts {
        let mut uses = RuleCounts::default();
        for parse in self.partial_parses(sentences) {
            uses.add(START, &parse.roots, 1.0);
            for position in parse.rules {
                let rule = self.rules.rule(position);
                uses.add(rule.lhs, &rule.rhs, 1.0);
            }
        }
        uses
    }

    /// Eq. 3: each rule's expected uses in the sentences, by inside-outside.
    fn expected_counts(
        &self,
        rules: &RuleCounts,
        sentences: &[Vec<Sym>],
    ) -> Result<Vec<f64>, LearnError> {
        let mut weighted: Vec<Weighted> = Vec::new();
        for sentence in sentences {
            let words = sentence.iter().map(|symbol| self.word_of_symbol[symbol]);
            weighted.push((words.collect(), 1.0));
        }
        let parser = Parser::new(&self.grammar(rules))?;
        Ok(Counts::of(&parser, &weighted, false, &Cancel::new()).rules)
    }

    /// Leaves at most [`MOST_START_RULES`]. The oldest of the light ones go first.
    fn drop_lightest_start_rules(&mut self) {
        let mut counts: Vec<f64> = self.rules.of(START).map(|(_, count)| count).collect();
        if counts.len() <= MOST_START_RULES {
            return;
        }
        counts.sort_by(|a, b| b.total_cmp(a));
        let heaviest_to_go = counts[MOST_START_RULES];
        let mut surplus = counts.len() - MOST_START_RULES;
        self.rules.retain(|rule, count| {
            let goes = surplus > 0 && rule.lhs == START && count <= heaviest_to_go;
            if goes {
                surplus -= 1;
            }
            !goes
        });
    }

    /// The state from which to search, with these sentences in memory.
    pub(super) fn memory_of(&self, sentences: &[Vec<Sym>]) -> Memory {
        let mut memory = Memory::new(self.fresh);
        if self.has_saved_rules() {
            // Those need not be fragments, so only a parser can apply them. The search then knows of no
            // earlier fragments, and can delete only its own.
            for parse in self.partial_parses(sentences) {
                memory.add_sentence(parse.roots, 1);
            }
        } else {
            for words in sentences {
                memory.add_sentence(words.clone(), 1);
            }
            for fragment in &self.fragments {
                memory.reduce_by(fragment.clone());
            }
        }
        memory
    }

    /// Makes the changes to the whole grammar that a search has made to its [memory](Self::memory_of).
    pub(super) fn adopt(&mut self, searched: Memory) {
        let known = std::mem::take(&mut self.fragments);
        // With saved rules, the search was not given the known fragments, so their absence means nothing.
        if !self.has_saved_rules() {
            // The newest go first, since they may have older ones for leaves.
            for fragment in known.iter().rev() {
                if !searched.fragments.contains(fragment) {
                    self.delete(fragment);
                }
            }
        }
        for fragment in &searched.fragments {
            if !known.contains(fragment) {
                self.substitute(fragment);
            }
        }
        self.fragments = searched.fragments;
        self.fresh = searched.fresh;
        self.drop_unreachable();
    }

    /// Reduces the start rules by a fragment, whose own rules get the counts of what it replaces.
    fn substitute(&mut self, fragment: &Fragment) {
        let mut rules = RuleCounts::default();
        for (rule, count) in self.rules.iter() {
            if rule.lhs == START {
                let reduced = fragment.reduce(&rule.rhs, |configuration| {
                    fragment.count_rules(configuration, count, &mut rules);
                });
                rules.add(START, &reduced, count);
            } else {
                rules.add(rule.lhs, &rule.rhs, count);
            }
        }
        self.rules = rules;
    }

    /// Removes a fragment's And rule. Appendix D puts the configurations back, but those of the sentences that have
    /// left memory are forgotten. So the Or symbols take the root's place.
    fn delete(&mut self, fragment: &Fragment) {
        let or_symbols = fragment.or_symbols();
        let mut rules = RuleCounts::default();
        for (rule, count) in self.rules.iter() {
            if rule.lhs == fragment.root {
                continue;
            }
            let mut rhs = Vec::with_capacity(rule.rhs.len());
            for &symbol in &rule.rhs {
                if symbol == fragment.root.symbol() {
                    rhs.extend(&or_symbols);
                } else {
                    rhs.push(symbol);
                }
            }
            rules.add(rule.lhs, &rhs, count);
        }
        self.rules = rules;
    }

    fn drop_unreachable(&mut self) {
        self.rules = self.rules.reachable_from(START);
        let reached: FxHashSet<Nonterminal> = self.rules.iter().map(|(rule, _)| rule.lhs).collect();
        self.fragments
            .retain(|fragment| reached.contains(&fragment.root));
    }
}
