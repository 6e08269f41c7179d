//! Measures against text that the learner has not seen, after Yuan et al. (section 4).

use grammar_dsl::chart::{Likelihood, Parser, UnsuitableGrammar};
use grammar_dsl::{Grammar, TerminalId, Tree, random};
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{References, bigram_automaton, harmonic_mean, share};
use crate::corpus::Corpus;
use crate::ensemble::Language;

const MOST_SWAPPED: f64 = 0.05;
const LEAST_NOVEL: f64 = 0.7;

/// One grammar's figures on held-out text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextScores {
    /// The mean BLEU of its samples, against the training and test sentences.
    pub precision: f64,
    /// The same mean, with each sample weighted by its probability, as Yuan et al. take it.
    pub weighted_precision: f64,
    /// The share of test sentences that it accepts.
    pub recall: f64,
    /// For each word, over the test sentences that parse.
    pub perplexity: Option<f64>,
    /// The share of test sentences that it accepts after two neighbouring words are swapped.
    pub swapped: f64,
    /// The share of its samples that are not training sentences.
    pub novel: f64,
    /// How many rules it has.
    pub rules: usize,
}

impl TextScores {
    /// The harmonic mean of precision and recall.
    pub fn f(&self) -> f64 {
        harmonic_mean(self.precision, self.recall)
    }

    /// The same with the weighted precision.
    pub fn weighted_f(&self) -> f64 {
        harmonic_mean(self.weighted_precision, self.recall)
    }
}

/// A bound that keeps F from being won by memorising the corpus and adding a catch-all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guard {
    /// `swapped`, `novel` or `rules`: the field of [`TextScores`] that it bounds.
    pub name: &'static str,
    /// The bound: the least for `novel`, and otherwise the most.
    pub limit: f64,
    /// Whether the grammar is within it.
    pub holds: bool,
}

/// Perplexities for each word that can be compared, since they are of the same sentences.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Perplexities {
    /// How many test sentences both parse.
    pub sentences: usize,
    /// The grammar's.
    pub grammar: f64,
    /// The bigram automaton's.
    pub bigram: f64,
}

impl Perplexities {
    /// On the sentences of `test` that both the grammar and the bigram automaton of `train` parse, if any.
    pub fn of(
        grammar: &Grammar,
        train: &Corpus,
        test: &Corpus,
    ) -> Result<Option<Self>, UnsuitableGrammar> {
        Ok(Self::shared(
            &log_probs(grammar, test)?,
            &log_probs(&bigram_automaton(train), test)?,
            test,
        ))
    }

    fn shared(own: &[Option<f64>], bigram: &[Option<f64>], test: &Corpus) -> Option<Self> {
        let only_with = |first: &[Option<f64>], second: &[Option<f64>]| -> Vec<Option<f64>> {
            first
                .iter()
                .zip(second)
                .map(|(first, second)| second.and(*first))
                .collect()
        };
        let (own, bigram) = (only_with(own, bigram), only_with(bigram, own));
        let sentences = own.iter().flatten().count();
        Some(Self {
            sentences,
            grammar: perplexity(&own, test)?,
            bigram: perplexity(&bigram, test)?,
        })
    }
}

/// A grammar's figures on held-out text, beside those of the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeldOutScores {
    /// The grammar's.
    pub grammar: TextScores,
    /// Those of the training text's [`bigram_automaton`], if that text is given.
    pub bigram: Option<TextScores>,
    /// The two perplexities on the same sentences.
    pub perplexities: Option<Perplexities>,
    /// The share of test sentences with no word that the training text lacks.
    pub recall_ceiling: Option<f64>,
}

impl HeldOutScores {
    /// Draws `samples` sentences. Without `train`, the test sentences are the only references.
    pub fn of<'a>(
        language: impl Into<Language<'a>>,
        train: Option<&Corpus>,
        test: &Corpus,
        samples: usize,
        seed: u64,
    ) -> Result<Self, UnsuitableGrammar> {
        let (seen, unseen): (FxHashSet<Vec<&str>>, Vec<Vec<&str>>) = (
            train.into_iter().flat_map(texts).collect(),
            texts(test).collect(),
        );
        let swapped = with_a_swap(&unseen, seed);
        let score =
            |language: &Language<'_>| -> Result<(TextScores, Vec<Option<f64>>), UnsuitableGrammar> {
                let references: References<'_> = seen.iter().chain(&unseen).cloned().collect();
                let (grammar, mut rng) = (language.grammar(), random::stream(seed, 0));
                let trees: Vec<Tree> = (0..samples)
                    .filter_map(|_| language.sample(&mut rng))
                    .collect();
                let drawn: Vec<Vec<&str>> =
                    trees.iter().map(|tree| language.words_of(tree)).collect();
                let bleus: Vec<f64> = drawn.iter().map(|words| references.bleu(words)).collect();
                let weights: Vec<f64> = trees
                    .iter()
                    .map(|tree| tree.log_prob(grammar).exp())
                    .collect();
                let weighted: f64 = bleus
                    .iter()
                    .zip(&weights)
                    .map(|(bleu, weight)| bleu * weight)
                    .sum();
                let accepted = |sentences: &[Vec<&str>]| {
                    share(
                        sentences
                            .par_iter()
                            .filter(|words| language.accepts(words))
                            .count(),
                        sentences.len(),
                    )
                };
                let log_probs = log_probs(grammar, test)?;
                let scores = TextScores {
                    precision: bleus.iter().fold(0.0, |sum, bleu| sum + bleu)
                        / samples.max(1) as f64,
                    weighted_precision: if weighted > 0.0 {
                        weighted / weights.iter().sum::<f64>()
                    } else {
                        0.0
                    },
                    recall: accepted(&unseen),
                    perplexity: perplexity(&log_probs, test),
                    swapped: accepted(&swapped),
                    novel: share(
                        drawn.iter().filter(|&words| !seen.contains(words)).count(),
                        samples,
                    ),
                    rules: grammar.rules().len(),
                };
                Ok((scores, log_probs))
            };
        let (grammar, own) = score(&language.into())?;
        let bigram = train
            .map(|train| score(&Language::from(&bigram_automaton(train))))
            .transpose()?;
        let known: FxHashSet<&str> = seen.iter().flatten().copied().collect();
        let all_known = unseen
            .iter()
            .filter(|words| words.iter().all(|word| known.contains(word)))
            .count();
        Ok(Self {
            grammar,
            perplexities: bigram
                .as_ref()
                .and_then(|(_, bigram)| Perplexities::shared(&own, bigram, test)),
            bigram: bigram.map(|(scores, _)| scores),
            recall_ceiling: train.map(|_| share(all_known, unseen.len())),
        })
    }

    /// The three guards. Without the training text, only the first can be judged, and is given.
    pub fn guards(&self) -> Vec<Guard> {
        let TextScores {
            swapped,
            novel,
            rules,
            ..
        } = self.grammar;
        let mut guards = vec![Guard {
            name: "swapped",
            limit: MOST_SWAPPED,
            holds: swapped <= MOST_SWAPPED,
        }];
        if let Some(bigram) = self.bigram {
            guards.push(Guard {
                name: "novel",
                limit: LEAST_NOVEL,
                holds: novel >= LEAST_NOVEL,
            });
            guards.push(Guard {
                name: "rules",
                limit: bigram.rules as f64,
                holds: rules <= bigram.rules,
            });
        }
        guards
    }
}

pub(super) fn texts(corpus: &Corpus) -> impl Iterator<Item = Vec<&str>> {
    corpus.sentences().map(|sentence| corpus.words(sentence))
}

/// Each sentence that has two different neighbouring words, with one such pair swapped.
pub(super) fn with_a_swap<'a>(sentences: &[Vec<&'a str>], seed: u64) -> Vec<Vec<&'a str>> {
    let mut rng = random::stream(seed, 1);
    let swap = |words: &Vec<&'a str>| {
        let places: Vec<usize> = (1..words.len())
            .filter(|&place| words[place - 1] != words[place])
            .collect();
        let (&place, mut words) = (places.choose(&mut rng)?, words.clone());
        words.swap(place - 1, place);
        Some(words)
    };
    sentences.iter().filter_map(swap).collect()
}

fn log_probs(grammar: &Grammar, test: &Corpus) -> Result<Vec<Option<f64>>, UnsuitableGrammar> {
    let parser = Parser::new(grammar)?;
    let log_prob = |index: usize| {
        let sentence =
            Some(test.sentence(index)).filter(|words| words.len() <= Parser::DEFAULT_MAX_WORDS)?;
        let words: Option<Vec<TerminalId>> = sentence
            .iter()
            .map(|&word| grammar.find_terminal(test.word(word)))
            .collect();
        parser.log_prob_of(&words?)
    };
    Ok((0..test.len()).into_par_iter().map(log_prob).collect())
}

fn perplexity(log_probs: &[Option<f64>], test: &Corpus) -> Option<f64> {
    let mut sums = Likelihood::default();
    test.sentences()
        .zip(log_probs)
        .for_each(|(words, &log_prob)| sums.add(log_prob, words.len(), 1.0));
    sums.perplexity()
}
