//! The learner of brackets. The likeliest grammar of real text has poor phrases, so this finds trees first, and reads
//! a grammar off them.
//!
//! A tree is a row of chunks that branches to one side. The corpus says which side, and a corpus that branches
//! to the left is simply read backwards, so a mirrored corpus gets the mirrored grammar.
//!
//! The constants in this folder were chosen by trial, against the trees of docs/benchmarks.md.

mod chunks;
mod sentence;
mod tags;
mod trees;

use crate::corpus::Corpus;
use crate::learners::common::branching::right_branching_score;
use crate::learners::common::symbols::symbols_of;
use crate::learners::limits::Limits;
use crate::learners::{Algorithm, LearnError, Learned, Learner, Run};
use chunks::Chunker;
use sentence::Sentence;
use tags::{Tag, Tagging};
use trees::TreeCounter;

/// The learner of brackets. It has no parameters.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Brackets;

impl Learner for Brackets {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        Limits::of(Algorithm::Brackets).check(corpus)?;
        Ok(learn(corpus, run))
    }

    fn flags(&self) -> String {
        "-a brackets".to_owned()
    }
}

fn learn(corpus: &Corpus, run: &Run<'_>) -> Learned {
    run.report(0.0, format_args!("word classes"));
    let tagging = Tagging::of(corpus, run.cancel());

    let mut sentences = Vec::new();
    for (words, count) in corpus.distinct_sentences() {
        sentences.push(Sentence::new(symbols_of(words), count as f64, corpus));
    }
    let score = right_branching_score(
        sentences.iter().map(Sentence::words),
        tagging.tokens_are_tags,
    );
    let branches_left = score < 0.0;
    if branches_left {
        for sentence in &mut sentences {
            *sentence = sentence.reversed(corpus);
        }
    }

    run.report(0.5, format_args!("chunks"));
    let tags: Vec<Vec<Tag>> = sentences
        .iter()
        .map(|sentence| tagging.tags(&sentence.words()))
        .collect();
    let chunker = Chunker::new(&tags);
    let mut trees = TreeCounter::new(corpus, &tagging, branches_left);
    for (sentence, tags) in sentences.iter().zip(&tags) {
        trees.add_tree(sentence, tags, &chunker.chunks(tags));
    }

    let mut learned = Learned::new(trees.grammar()).with_all_names_given();
    let side = if branches_left { "left" } else { "right" };
    learned.notes.push(format!(
        "the corpus branches to the {side} (by {:.2})",
        score.abs()
    ));
    learned
}
