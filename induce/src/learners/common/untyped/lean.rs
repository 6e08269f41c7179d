//! The side to which a corpus nests its phrases, from the edges of its sentences alone.

use super::rules::Sym;

/// How many sentence edges each symbol is credited with, in proportion to its frequency.
const SMOOTHING: f64 = 3.0;

/// Above 0 if phrases nest to the right, and so begin with their function words. Among words those are the
/// frequent ones (Gervain et al. 2008). Among tags they are those that need more to follow, so that more of
/// the text is unfit to end a sentence than to begin one.
pub(crate) fn lean(sentences: impl Iterator<Item = impl AsRef<[Sym]>>, are_tags: bool) -> f64 {
    let (mut counts, mut sentence_count, mut tokens): (Vec<[f64; 3]>, f64, f64) =
        (Vec::new(), 0.0, 0.0);
    for sentence in sentences {
        let symbols = sentence.as_ref();
        (sentence_count, tokens) = (sentence_count + 1.0, tokens + symbols.len() as f64);
        for (at, &symbol) in symbols.iter().enumerate() {
            counts.resize(counts.len().max(symbol as usize + 1), [0.0; 3]);
            let seen = [true, at == 0, at + 1 == symbols.len()];
            counts[symbol as usize]
                .iter_mut()
                .zip(seen)
                .for_each(|(count, is_seen)| *count += f64::from(is_seen));
        }
    }
    let evidence = |[all, first, last]: [f64; 3]| {
        let chance = SMOOTHING * all / tokens;
        if are_tags {
            all / tokens * ((first + chance) / (last + chance)).ln()
        } else {
            (first - last) / sentence_count * all.ln()
        }
    };
    counts
        .into_iter()
        .filter(|&[all, ..]| all > 0.0)
        .map(evidence)
        .sum()
}
