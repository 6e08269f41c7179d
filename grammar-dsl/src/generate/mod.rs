//! Sentences under conditions: of a length, with a prefix, the most probable, or covering every rule.
