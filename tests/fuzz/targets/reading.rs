//! What the two targets for corpora share.

use pcfg_induce::corpus::{CorpusOptions, CorpusReader};

/// Options from the bits of one byte.
pub(crate) fn options(bits: u8) -> CorpusOptions {
    let bit = |position: u8| bits >> position & 1 == 1;
    CorpusOptions::default()
        .with_tags(bit(0))
        .with_lowercase(bit(1))
        .with_chars(bit(2) && !bit(0))
        .with_split_punctuation(bit(3))
        .with_drop_punctuation(bit(4))
        .with_skip_broken(bit(5))
        .with_split_sentences(bit(6))
        .with_keep_function_tags(bit(7))
}

/// Reads to the end or to an error. Words, tags and tree must agree in every sentence.
pub(crate) fn read(name: &str, bytes: &[u8], options: &CorpusOptions) {
    let Ok(mut reader) = CorpusReader::from_bytes(name, bytes.to_vec(), options) else {
        return;
    };
    for sentence in reader.by_ref().flatten() {
        let words = &sentence.words;
        assert!(!words.is_empty());
        for word in words {
            assert!(!word.is_empty() && !word.contains(char::is_whitespace));
        }
        assert!(sentence.tags.is_none_or(|tags| tags.len() == words.len()));
        if let Some(tree) = sentence.tree {
            let nodes = tree.constituents();
            let root = nodes.last().map(|root| (root.start, root.end));
            assert_eq!(root, Some((0, words.len())));
            assert_eq!(tree.rules(words).len(), nodes.len());
        }
    }
    assert!(options.skip_broken || reader.summary().broken == 0);
}
