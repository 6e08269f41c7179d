//! The corpus as the search sees it, and the way back from a model to a grammar.

use std::sync::Arc;

use grammar_dsl::{Cancel, Grammar, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use rand::seq::SliceRandom;
use rustc_hash::FxBuildHasher;

use super::budget::Budget;
use super::model::{Change, Given, Model, Spelling};
use super::trees::Trees;
use crate::corpus::Corpus;
use crate::learners::common::backoff::Neighbours;
use crate::learners::common::classes::word_classes;
use crate::learners::common::rules::{Sym, rule, start_symbol};
use crate::learners::common::{backoff, saved};
use crate::learners::{LearnError, Learned, Run};

/// With more words than this, the search sees only their classes.
const MOST_WORDS: usize = 1000;
/// One sentence in so many is kept from the search until it has been measured on them.
const FOR_EACH_HELD_OUT: usize = 10;
const HELD_OUT: std::ops::RangeInclusive<usize> = 10..=1000;
/// Longer sentences cost much and add little, so they are parsed only at the end.
const LONGEST_SEARCHED: usize = 50;

pub(super) struct Material<'a> {
    pub(super) corpus: &'a Corpus,
    /// What the search takes each word for: itself, or its class.
    tokens: Vec<Sym>,
    /// The search's start symbol, which follows its words.
    start: Sym,
    /// The sentences' positions, shuffled. The held-out ones are last.
    order: Vec<usize>,
    held_out: usize,
    saved: Option<(Grammar, Vec<f64>)>,
}

impl<'a> Material<'a> {
    pub(super) fn new(corpus: &'a Corpus, run: &mut Run<'_>) -> Result<Self, LearnError> {
        let saved = run.saved().map(|saved| saved::with_counts(saved, corpus.len() as f64)).transpose()?;
        let words = corpus.vocabulary_size();
        let classes = if words > MOST_WORDS && saved.is_none() {
            (corpus.token_count().isqrt() / 3).clamp(40, 160)
        } else {
            words
        };
        run.report(0.0, format_args!("word classes"));
        let tokens = word_classes(corpus, classes, run.cancel()).into_iter().map(|class| class as Sym).collect();
        let mut order: Vec<usize> = (0..corpus.len()).collect();
        order.shuffle(&mut run.rng);
        let held_out = Some((corpus.len() / FOR_EACH_HELD_OUT).min(*HELD_OUT.end()))
            .filter(|count| HELD_OUT.contains(count) && saved.is_none());
        Ok(Self { corpus, tokens, start: classes as Sym, order, held_out: held_out.unwrap_or(0), saved })
    }

    pub(super) fn training(&self) -> &[usize] {
        &self.order[..self.order.len() - self.held_out]
    }

    pub(super) fn held_out(&self) -> &[usize] {
        &self.order[self.order.len() - self.held_out..]
    }

    pub(super) fn all(&self) -> &[usize] {
        &self.order
    }

    /// These sentences, each once with its count.
    pub(super) fn sentences(&self, positions: &[usize]) -> Vec<(Vec<Sym>, u32)> {
        self.first_sentences(positions, usize::MAX, usize::MAX)
    }

    /// Those that are worth searching on, until the distinct ones have so many tokens.
    pub(super) fn sample(&self, positions: &[usize], tokens: usize) -> Vec<(Vec<Sym>, u32)> {
        let mut lengths: Vec<usize> = positions.iter().map(|&position| self.corpus.sentence(position).len()).collect();
        let median = *lengths.select_nth_unstable(positions.len() / 2).1;
        self.first_sentences(positions, tokens, LONGEST_SEARCHED.max(median))
    }

    fn first_sentences(&self, positions: &[usize], mut tokens: usize, longest: usize) -> Vec<(Vec<Sym>, u32)> {
        let mut counts: IndexMap<Vec<Sym>, u32, FxBuildHasher> = IndexMap::default();
        for words in
            positions.iter().map(|&position| self.corpus.sentence(position)).filter(|words| words.len() <= longest)
        {
            if tokens == 0 {
                break;
            }
            let count = counts.entry(words.iter().map(|word| self.tokens[word.index()]).collect()).or_default();
            tokens = tokens.saturating_sub(if *count == 0 { words.len() } else { 0 });
            *count += 1;
        }
        counts.into_iter().collect()
    }

    /// The model that lists some sentences.
    pub(super) fn listing(&self, sentences: &[(Vec<Sym>, u32)], spelling: Spelling) -> Model {
        let mut counts = Change::default();
        sentences.iter().for_each(|(words, count)| counts.add(&rule(self.start, words), (*count).into()));
        Model::new(self.start, Arc::default(), spelling, &counts)
    }

    /// The user's start symbol is the search's, and their other nonterminals follow it in order.
    fn given(&self, saved: &Grammar, id: NonterminalId) -> Sym {
        if id == saved.start() { self.start } else { self.start + id.index() as Sym + Sym::from(id < saved.start()) }
    }

    /// The user's rules. A word that the corpus lacks is numbered from `strange` on.
    fn saved_rules(&self, strange: Sym) -> Vec<(Vec<Sym>, f64)> {
        let Some((saved, counts)) = &self.saved else { return Vec::new() };
        let mut words: Vec<Sym> = (strange..).take(saved.terminals().len()).collect();
        for word in 0..self.corpus.vocabulary_size() {
            saved
                .find_terminal(self.corpus.word(TerminalId::from_index(word)))
                .into_iter()
                .for_each(|id| words[id.index()] = word as Sym);
        }
        let number = |symbol: Symbol| match symbol {
            Symbol::Nonterminal(id) => self.given(saved, id),
            Symbol::Terminal(id) => words[id.index()],
        };
        let rules = saved
            .rules()
            .iter()
            .map(|rule| std::iter::once(rule.lhs.into()).chain(rule.rhs.iter().copied()).map(number).collect());
        rules.zip(counts.iter().copied()).collect()
    }

    /// The user's grammar, if there is one, with the counts that it expects.
    pub(super) fn saved_model(&self) -> Option<Model> {
        let (given, mut counts) = (self.saved.as_ref()?.0.nonterminals().len() as Sym - 1, Change::default());
        let saved = self.saved_rules(self.start + given + 1);
        for (rule, count) in &saved {
            if rule.iter().all(|&symbol| symbol <= self.start + given) {
                counts.add(rule, count.clamp(1.0, 1e6) as i64);
            }
        }
        let rules = saved.into_iter().map(|(rule, _)| rule.into()).collect();
        Some(Model::new(self.start, Arc::new(Given { nonterminals: given, rules }), Spelling::Plain, &counts))
    }

    /// The grammar of a model of these sentences, with a back-off if it needs one.
    pub(super) fn learned(&self, model: &Model, positions: &[usize], budget: &Budget, cancel: &Cancel) -> Learned {
        let (corpus, mut rules, mut notes) = (self.corpus, model.rule_counts(), Vec::new());
        let sentences = || positions.iter().map(|&position| corpus.sentence(position));
        // Classes take the place of words, so all symbols of the search move past the corpus's own.
        let shift = if self.start < start_symbol(corpus) { start_symbol(corpus) } else { 0 };
        let start = self.start + shift;
        if shift > 0 {
            rules.0 = rules
                .0
                .into_iter()
                .map(|(rule, count)| (rule.iter().map(|symbol| symbol + shift).collect(), count))
                .collect();
            sentences()
                .flatten()
                .for_each(|word| _ = rules.add(self.tokens[word.index()] + shift, &[word.index() as Sym], 1.0));
        }
        let mut root = None;
        if model.spelling() == Spelling::Start && backoff::is_needed(&rules, start) {
            let mut units = Neighbours::default();
            for (sequence, count) in Trees::of(model, &self.sentences(positions), &mut budget.clone()).units() {
                units.add(&sequence.into_iter().map(|symbol| symbol + shift).collect::<Vec<Sym>>(), count);
            }
            notes.push(backoff::note(&rules, start));
            let (symbol, words) = (model.fresh() + shift, Neighbours::of_words(sentences()));
            let (sentences, most_rules): (Vec<&[TerminalId]>, usize) = (sentences().collect(), words.automaton_size());
            // Where the search saw only classes, the words are too many for a chain.
            if shift == 0 && !backoff::can_tell_order(&rules, [start, symbol], &units, &sentences) {
                units = words;
            }
            rules = backoff::with_backoff(&rules, [start, symbol], &units, most_rules, &sentences, cancel);
            root = Some(symbol);
        }

        let (mut builder, mut names) =
            (corpus.grammar_builder(), IndexMap::<Sym, &str>::from_iter(root.map(|root| (root, backoff::NAME))));
        let strange = rules.first_unused().max(model.fresh() + shift);
        let mut strange_words: Vec<TerminalId> = Vec::new();
        if let Some((saved, _)) = &self.saved {
            names.retain(|_, name| saved.find_nonterminal(name).is_none());
            names.extend(saved.nonterminals().map(|id| (self.given(saved, id), saved.name(id))));
            strange_words.extend(saved.terminals().map(|id| builder.terminal(saved.word(id))));
            // The corpus says nothing against a rule with a word that it lacks, nor of a nonterminal that it never uses.
            let is_silent =
                |rule: &[Sym]| model.choices(rule[0]).total == 0 || rule.iter().any(|&symbol| symbol >= strange);
            self.saved_rules(strange)
                .into_iter()
                .filter(|(rule, _)| is_silent(rule))
                .for_each(|(rule, count)| _ = rules.add(rule[0], &rule[1..], count.min(0.5)));
        }
        let word = |symbol: Sym| match symbol.checked_sub(strange) {
            Some(offset) => strange_words.get(offset as usize).copied(),
            None => (symbol < start_symbol(corpus)).then(|| TerminalId::from_index(symbol as usize)),
        };
        let grammar = rules.grammar_with(builder, start, word, |symbol| names.get(&symbol).copied());
        Learned { notes, given_names: names.values().map(|&name| name.to_owned()).collect(), ..Learned::new(grammar) }
    }
}
