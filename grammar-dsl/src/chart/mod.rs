//! Chart parsing: recognition, probabilities and trees, on any grammar.
