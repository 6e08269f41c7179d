//! The leaves that are no words of the sentence: traces, and what annotators have added.

use super::historical::is_annotation;
use super::items::Item;

/// The label of traces and other words that are not spoken.
const EMPTY_ELEMENT: &str = "-NONE-";
/// What stands between the stars of a trace in the Penn, Chinese, historical and Spanish treebanks.
const TRACES: [&str; 15] = [
    "T", "ICH", "EXP", "RNR", "PPA", "NOT", "U", "?", "OP", "PRO", "pro", "con", "exp", "arb", "0",
];

/// How much is taken for unspoken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unspoken {
    /// Only what stands under `-NONE-`.
    Labelled,
    /// Also what is a trace in any treebank.
    Traces,
    /// Also annotations, anything between stars, and each `0` that is no number.
    Historical,
}

impl Unspoken {
    /// For each word of a tree, whether it is spoken.
    pub(super) fn spoken_words(self, items: &[Item]) -> Vec<bool> {
        let mut spoken = Vec::new();
        // The label of each open node, and whether it is an annotation or within one.
        let mut open: Vec<(&str, bool)> = Vec::new();
        for item in items {
            let (parent, is_in_annotation) = open.last().copied().unwrap_or_default();
            match item {
                Item::Open(label) => {
                    let begins_annotation = self == Self::Historical && is_annotation(label);
                    open.push((label, is_in_annotation || begins_annotation));
                }
                Item::Word(word) => spoken.push(!is_in_annotation && !self.is_trace(word, parent)),
                Item::Close => {
                    open.pop();
                }
            }
        }
        spoken
    }

    fn is_trace(self, word: &str, label: &str) -> bool {
        if label.starts_with(EMPTY_ELEMENT) {
            return true;
        }
        if self == Self::Labelled || !word.starts_with(['*', '0']) {
            return false;
        }
        let is_historical = self == Self::Historical;
        let category = label.split(['-', '=', '^']).next().unwrap_or(label);
        let (trace, has_index) = match word.rsplit_once(['-', '=']) {
            Some((trace, index)) if index.parse::<u32>().is_ok() => (trace, true),
            _ => (word, false),
        };
        let name = trace
            .strip_prefix('*')
            .and_then(|rest| rest.strip_suffix('*'));
        match (trace, name) {
            ("0", _) if is_historical => {
                !category.starts_with("NUM") && !matches!(category, "CD" | "FW" | "LS" | "SYM")
            }
            ("0", _) => !has_index && matches!(category, "SBAR" | "WHNP" | "WHADVP" | "WHPP"),
            ("*", _) => is_historical || has_index || category == "NP",
            (_, Some(name)) => is_historical || TRACES.contains(&name),
            _ => false,
        }
    }
}
