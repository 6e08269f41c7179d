//! Re-estimates weights from sentences.
