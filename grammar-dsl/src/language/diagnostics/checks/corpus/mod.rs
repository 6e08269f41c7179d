//! The checks of a grammar against its `#@corpus`.

mod lost_sentences;
mod unparsed_sentences;
mod unreadable_corpus;
mod unused_rule;

use super::Check;

pub(super) const CHECKS: &[Check] = &[
    unreadable_corpus::CHECK,
    lost_sentences::CHECK,
    unparsed_sentences::CHECK,
    unused_rule::CHECK,
];
