//! Sentences, as people store them.
