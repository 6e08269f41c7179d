//! Measures a grammar against a target grammar, held-out text or trees.
