//! Transformations that keep the probability of every sentence.
