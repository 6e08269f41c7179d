//! What the two targets for corpora share.

use pcfg_induce::corpus::{CorpusOptions, CorpusReader};

/// Options from the bits of one byte.
pub(crate) fn options(bits: u8) -> CorpusOptions {
    let mut options = CorpusOptions::default();
    let bit = |position: u8| bits >> position & 1 == 1;
    (options.tags, options.lowercase, options.chars) = (bit(0), bit(1), bit(2) && !bit(0));
    (options.split_punctuation, options.drop_punctuation) = (bit(3), bit(4));
    options
}

/// Reads to the end or to an error. Words, tags and tree must agree in every sentence.
pub(crate) fn read(name: &str, bytes: &[u8], options: &CorpusOptions) {
    for sentence in CorpusReader::from_bytes(name, bytes.to_vec(), options)
        .into_iter()
        .flatten()
        .flatten()
    {
        assert!(
            sentence
                .words
                .iter()
                .all(|word| !word.is_empty() && !word.contains(char::is_whitespace))
        );
        assert!(
            sentence
                .tags
                .is_none_or(|tags| tags.len() == sentence.words.len())
        );
        if let Some(tree) = sentence.tree {
            let nodes = tree.constituents();
            assert_eq!(
                nodes.last().map(|root| (root.start, root.end)),
                Some((0, sentence.words.len()))
            );
            assert_eq!(tree.rules(&sentence.words).len(), nodes.len());
        }
    }
}
