//! The learner of brackets. The likeliest grammar of real text has poor phrases, so this finds trees first, and reads
//! a grammar off them.
//!
//! A tree is a row of chunks that branches to one side. The corpus says which side, and a corpus that branches
//! to the left is simply read backwards, so a mirrored corpus gets the mirrored grammar.

use grammar_dsl::TerminalId;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, is_punctuation};
use crate::learners::common::branching::right_branching_score;
use crate::learners::common::classes::word_classes;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{Nonterminal, Numbering, Sym, symbols_of};
use crate::learners::{LearnError, Learned, Learner, Run};

/// More distinct tokens than this are words, and are put in classes. Fewer are tags.
const MOST_TAGS: usize = 150;
const CLASSES: usize = 48;
const LONGEST_CHUNK: usize = 6;
/// A phrase can stand where sentences end, and where they begin: at least so often, against any word.
const LEAST_ENDING: f64 = 1.2;
const LEAST_BEGINNING: f64 = 0.3;
/// The pointwise mutual information that neighbours in a chunk must exceed.
const COHESION: f64 = 0.8;
/// How many occurrences the rate of a shorter sequence counts for in that of a longer.
const SMOOTHING: f64 = 3.0;

/// The learner of brackets. It has no parameters.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Brackets;

impl Learner for Brackets {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        Ok(learn(corpus, run))
    }

    fn flags(&self) -> String {
        "-a brackets".to_owned()
    }
}

/// A sentence without its punctuation.
struct Bare {
    tags: Vec<Sym>,
    /// For each tag, where its word stands in the whole sentence.
    places: Vec<usize>,
    whole: Vec<Sym>,
    count: f64,
}

/// For each short sequence: how often it occurs, begins a sentence, and ends one.
struct Counts<'a> {
    sequences: FxHashMap<&'a [Sym], [f64; 3]>,
    sentences: f64,
    tokens: f64,
}

impl<'a> Counts<'a> {
    fn new(sentences: impl Iterator<Item = &'a [Sym]>) -> Self {
        let mut counts = Self {
            sequences: FxHashMap::default(),
            sentences: 0.0,
            tokens: 0.0,
        };
        for tags in sentences {
            (counts.sentences, counts.tokens) =
                (counts.sentences + 1.0, counts.tokens + tags.len() as f64);
            for (start, part) in
                (1..=LONGEST_CHUNK).flat_map(|length| tags.windows(length).enumerate())
            {
                let seen = [true, start == 0, start + part.len() == tags.len()];
                counts
                    .sequences
                    .entry(part)
                    .or_default()
                    .iter_mut()
                    .zip(seen)
                    .for_each(|(count, is_seen)| *count += f64::from(is_seen));
            }
        }
        counts
    }

    fn of(&self, part: &[Sym]) -> [f64; 3] {
        self.sequences.get(part).copied().unwrap_or_default()
    }

    /// How many times more often than any word a sequence begins (side 1) or ends (side 2) a sentence.
    fn edge_rate(&self, part: &[Sym], side: usize) -> f64 {
        let shorter = match part {
            [_] => 1.0,
            _ => self.edge_rate(
                if side == 1 {
                    &part[..part.len() - 1]
                } else {
                    &part[1..]
                },
                side,
            ),
        };
        (self.of(part)[side] * self.tokens / self.sentences + SMOOTHING * shorter)
            / (self.of(part)[0] + SMOOTHING)
    }

    /// The ends of the chunks that have the most cohesion in all.
    fn chunk_ends(&self, tags: &[Sym]) -> Vec<usize> {
        let cohesion = |pair: &[Sym]| {
            (self.of(pair)[0] * self.tokens / self.of(&pair[..1])[0] / self.of(&pair[1..])[0]).ln()
                - COHESION
        };
        let mut best: Vec<(f64, usize)> = vec![(0.0, 0); tags.len() + 1];
        for start in (0..tags.len()).rev() {
            let mut inside = 0.0;
            best[start] = (best[start + 1].0, start + 1);
            for end in (start + 2..=tags.len().min(start + LONGEST_CHUNK))
                .take_while(|&end| cohesion(&tags[end - 2..end]) > 0.0)
            {
                inside += cohesion(&tags[end - 2..end]);
                let is_phrase = self.edge_rate(&tags[start..end], 1) >= LEAST_BEGINNING
                    && self.edge_rate(&tags[start..end], 2) >= LEAST_ENDING;
                if is_phrase && inside + best[end].0 > best[start].0 {
                    best[start] = (inside + best[end].0, end);
                }
            }
        }
        std::iter::successors(Some(best[0].1), |&end| {
            (end < tags.len()).then(|| best[end].1)
        })
        .collect()
    }
}

fn learn(corpus: &Corpus, run: &Run<'_>) -> Learned {
    let (numbering, are_tags) = (Numbering::of(corpus), corpus.vocabulary_size() <= MOST_TAGS);
    run.report(0.0, format_args!("word classes"));
    let classes = word_classes(
        corpus,
        if are_tags { MOST_TAGS } else { CLASSES },
        run.cancel(),
    );
    let bare = |whole: Vec<Sym>, count: usize| {
        let mut places: Vec<usize> = (0..whole.len())
            .filter(|&at| !is_punctuation(corpus.word(TerminalId::from_index(whole[at].index()))))
            .collect();
        places.extend(places.is_empty().then_some(0));
        Bare {
            tags: places.iter().map(|&at| whole[at]).collect(),
            places,
            whole,
            count: count as f64,
        }
    };
    let mut sentences: Vec<Bare> = corpus
        .distinct_sentences()
        .into_iter()
        .map(|(words, count)| bare(symbols_of(words), count))
        .collect();
    let lean = right_branching_score(sentences.iter().map(|sentence| &sentence.tags), are_tags);
    for sentence in &mut sentences {
        if lean < 0.0 {
            *sentence = bare(
                sentence.whole.iter().rev().copied().collect(),
                sentence.count as usize,
            );
        }
        sentence
            .tags
            .iter_mut()
            .for_each(|tag| *tag = Sym::from_index(classes[tag.index()]));
    }
    run.report(0.5, format_args!("chunks"));
    let counts = Counts::new(sentences.iter().map(|sentence| &sentence.tags[..]));
    let mut reader = Reader {
        rules: RuleCounts::default(),
        labels: FxHashMap::default(),
        classes: (!are_tags).then_some(&classes),
        numbering,
    };
    sentences
        .iter()
        .for_each(|sentence| reader.read(sentence, &counts.chunk_ends(&sentence.tags)));

    let mut rules = RuleCounts::default();
    for (rule, count) in reader.rules.iter() {
        let backwards: Vec<Sym> = rule.rhs.iter().rev().copied().collect();
        rules.add(
            rule.lhs,
            if lean < 0.0 { &backwards } else { &rule.rhs },
            count,
        );
    }
    let mut examples: Vec<&str> = vec![""; corpus.vocabulary_size()];
    classes
        .iter()
        .enumerate()
        .rev()
        .for_each(|(word, &class)| examples[class] = corpus.word(TerminalId::from_index(word)));
    let names: FxHashMap<Sym, String> = reader
        .labels
        .iter()
        .map(|(label, lhs)| (lhs.symbol(), label.name(&examples, lean < 0.0)))
        .collect();
    let word = |symbol: Sym| numbering.as_word(symbol);
    let grammar = rules.grammar_with(
        corpus.grammar_builder(),
        numbering.start(),
        word,
        |symbol| names.get(&symbol).map(String::as_str),
    );
    let note = format!(
        "the corpus branches to the {} (by {:.2})",
        if lean < 0.0 { "left" } else { "right" },
        lean.abs()
    );
    Learned {
        notes: vec![note],
        ..Learned::new(grammar)
    }
    .with_all_names_given()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Label {
    Class(Sym),
    /// By its first and last tag.
    Chunk(Sym, Sym),
    /// The rest of a sentence, by its first tag.
    Rest(Sym),
}

impl Label {
    fn name(self, examples: &[&str], is_backwards: bool) -> String {
        let text = |tag: Sym| examples[tag.index()];
        match self {
            Self::Class(class) => format!("Like_{}", text(class)),
            Self::Chunk(first, last) if first == last => format!("Chunk_{}", text(first)),
            Self::Chunk(first, last) if is_backwards => {
                format!("Chunk_{}_to_{}", text(last), text(first))
            }
            Self::Chunk(first, last) => format!("Chunk_{}_to_{}", text(first), text(last)),
            Self::Rest(tag) => format!(
                "{}_{}",
                if is_backwards { "Until" } else { "From" },
                text(tag)
            ),
        }
    }
}

/// Reads rules off trees.
struct Reader<'a> {
    rules: RuleCounts,
    labels: FxHashMap<Label, Nonterminal>,
    classes: Option<&'a [usize]>,
    numbering: Numbering,
}

impl Reader<'_> {
    fn node(&mut self, label: Label, body: &[Sym], count: f64) -> Sym {
        let next = self.numbering.nonterminal(1 + self.labels.len());
        let lhs = *self.labels.entry(label).or_insert(next);
        self.rules.add(lhs, body, count);
        lhs.symbol()
    }

    fn leaves(&mut self, words: &[Sym], count: f64) -> Vec<Sym> {
        let leaf = |&word: &Sym| {
            self.classes.map_or(word, |classes| {
                self.node(
                    Label::Class(Sym::from_index(classes[word.index()])),
                    &[word],
                    count,
                )
            })
        };
        words.iter().map(leaf).collect()
    }

    /// Builds the tree from the last word back. Punctuation goes in the lowest node that it stands inside.
    fn read(
        &mut self,
        Bare {
            tags,
            places,
            whole,
            count,
        }: &Bare,
        chunk_ends: &[usize],
    ) {
        let (leaves, mut rest) = (self.leaves(whole, *count), Vec::new());
        let marks_after = |word: usize| {
            &leaves[places[word] + 1..places.get(word + 1).copied().unwrap_or(leaves.len())]
        };
        for (chunk, &end) in chunk_ends.iter().enumerate().rev() {
            let start = chunk.checked_sub(1).map_or(0, |before| chunk_ends[before]);
            let mut phrase = leaves[places[end - 1]];
            for word in (start..end - 1).rev() {
                let body = [&[leaves[places[word]]], marks_after(word), &[phrase]].concat();
                phrase = self.node(Label::Chunk(tags[word], tags[end - 1]), &body, *count);
            }
            let body = [&[phrase], marks_after(end - 1), &rest].concat();
            rest = vec![self.node(Label::Rest(tags[start]), &body, *count)];
        }
        self.rules.add(
            self.numbering.start(),
            &[&leaves[..places[0]], &rest].concat(),
            *count,
        );
    }
}
