//! Whether a corpus is right-branching or left-branching, judged from the edges of its sentences alone.

use super::symbols::Sym;

/// Each edge is taken to have been seen in so many more sentences, with tags drawn by their frequency. That
/// keeps the ratio finite for a tag that never stands at one edge. The value was chosen by trial.
const SMOOTHING: f64 = 3.0;

/// How often a symbol occurs.
#[derive(Clone, Copy, Default)]
struct Occurrences {
    anywhere: f64,
    /// As the first symbol of a sentence.
    first: f64,
    /// As the last symbol of a sentence.
    last: f64,
}

/// Above 0 if phrases nest to the right, and below 0 if they nest to the left.
///
/// Phrases that nest to the right begin with their function words, and so do the sentences.
///
/// - Among words, the function words are the frequent ones (Gervain et al. 2008). The score is the mean log
///   frequency of the first word of a sentence, less that of the last word.
/// - Among tags, they are those that need more to follow, so that more of the text is unfit to end a sentence
///   than to begin one. The score is the mean, over all tokens, of the log ratio of how often the token's tag
///   begins a sentence to how often it ends one.
pub(crate) fn right_branching_score(
    sentences: impl Iterator<Item = impl AsRef<[Sym]>>,
    are_tags: bool,
) -> f64 {
    let mut by_symbol: Vec<Occurrences> = Vec::new();
    let mut sentence_count = 0.0;
    let mut token_count = 0.0;
    for sentence in sentences {
        let symbols = sentence.as_ref();
        sentence_count += 1.0;
        token_count += symbols.len() as f64;
        for (position, symbol) in symbols.iter().enumerate() {
            if symbol.index() >= by_symbol.len() {
                by_symbol.resize(symbol.index() + 1, Occurrences::default());
            }
            let occurrences = &mut by_symbol[symbol.index()];
            occurrences.anywhere += 1.0;
            if position == 0 {
                occurrences.first += 1.0;
            }
            if position + 1 == symbols.len() {
                occurrences.last += 1.0;
            }
        }
    }

    let mut score = 0.0;
    for seen in by_symbol {
        if seen.anywhere == 0.0 {
            continue;
        }
        if are_tags {
            let smoothing = SMOOTHING * seen.anywhere / token_count;
            let ratio = (seen.first + smoothing) / (seen.last + smoothing);
            score += seen.anywhere / token_count * ratio.ln();
        } else {
            score += (seen.first - seen.last) / sentence_count * seen.anywhere.ln();
        }
    }
    score
}
