//! Tells marks from the brackets of code, data and prose.

use super::syntax::unmarked;
use crate::corpus::prepare::{is_space, split};

/// Fewer lines than this with a bracketed phrase may be asides in prose, unless they are a tenth of all lines.
const ENOUGH_PHRASE_LINES: usize = 3;
/// A line with one of these is taken for code, unless it has a slot.
const CODE_CHARACTERS: [char; 8] = ['(', ')', '{', '}', '<', '>', '=', ';'];

/// What the brackets of one line suggest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    NoBrackets,
    /// `[new york](city)`
    Slot,
    /// `[the red block] fell`
    Phrase,
    /// Marks that could as well be something else: `[sic]`, `[1, 2]`, or a list that is the whole line.
    Unclear,
    /// Brackets that do not balance, stand apart, or are part of code.
    Against,
}

/// Whether the first lines of a file show that it is marked.
pub(super) fn recognizes(sample: &[&str], in_characters: bool) -> bool {
    let lines: Vec<Evidence> = sample.iter().map(|line| Evidence::of(line)).collect();
    let count = |kind: Evidence| lines.iter().filter(|&&line| line == kind).count();
    let bracketed = lines.len() - count(Evidence::NoBrackets);
    let slots = count(Evidence::Slot);
    let phrases = count(Evidence::Phrase);
    // A tenth may be against it, so that a slip in a marked file is reported, and does not make the file plain.
    let is_consistent = 10 * count(Evidence::Against) <= bracketed;
    // Half of the lines with brackets must be for it. Where slots alone are that many, nothing else counts.
    if slots > 0 {
        return 2 * slots >= bracketed || (is_consistent && 2 * (slots + phrases) >= bracketed);
    }
    // Text that is read as characters is mostly code, where only names are good evidence.
    let has_enough_phrases =
        phrases >= ENOUGH_PHRASE_LINES || (phrases > 0 && 10 * phrases >= lines.len());
    !in_characters && has_enough_phrases && is_consistent && 2 * phrases >= bracketed
}

impl Evidence {
    pub(super) fn of(line: &str) -> Self {
        if !line.contains(['[', ']']) {
            return Self::NoBrackets;
        }
        let pairs = bracket_pairs(line);
        if pairs.iter().any(BracketPair::is_slot) {
            return Self::Slot;
        }
        let tokens: Vec<&str> = split(line).collect();
        if line.contains(CODE_CHARACTERS)
            || unmarked(&tokens).is_err()
            || !pairs.iter().all(BracketPair::is_tight)
        {
            return Self::Against;
        }
        let is_one_list = pairs.last().is_some_and(BracketPair::is_whole_line);
        if !is_one_list && pairs.iter().any(BracketPair::is_phrase) {
            Self::Phrase
        } else {
            Self::Unclear
        }
    }
}

/// A line, cut at a `[` and at the `]` that closes it.
struct BracketPair<'a> {
    before: &'a str,
    inside: &'a str,
    after: &'a str,
}

/// The pairs in the order in which they close. Brackets without a partner are passed over.
fn bracket_pairs(line: &str) -> Vec<BracketPair<'_>> {
    // Each pair is searched on its own, so the work is bounded by looking at only the first.
    const MOST_PAIRS: usize = 100;
    let mut pairs = Vec::new();
    let mut open = Vec::new();
    for (at, bracket) in line.match_indices(['[', ']']) {
        let is_escaped = line[..at].ends_with('\\');
        if is_escaped {
            continue;
        }
        if bracket == "[" {
            open.push(at);
        } else if let Some(start) = open.pop() {
            pairs.push(BracketPair {
                before: &line[..start],
                inside: &line[start + 1..at],
                after: &line[at + 1..],
            });
        }
        if pairs.len() == MOST_PAIRS {
            break;
        }
    }
    pairs
}

impl BracketPair<'_> {
    /// Unlike the call `handlers[kind](event)`, or the link `[manual](docs/index.md)`.
    fn is_slot(&self) -> bool {
        let Some((name, _)) = self
            .after
            .strip_prefix('(')
            .and_then(|rest| rest.split_once(')'))
        else {
            return false;
        };
        let is_in_name =
            |character: char| character.is_alphanumeric() || matches!(character, '_' | '-');
        let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
        is_name && !self.is_index() && self.inside.contains(char::is_alphanumeric)
    }

    /// Only ASCII counts, since Chinese and Japanese have no space before a mark.
    fn is_index(&self) -> bool {
        self.before
            .ends_with(|last: char| last.is_ascii_alphanumeric() || matches!(last, '_' | ')' | ']'))
    }

    /// The brackets touch the words inside them, and no word before them.
    fn is_tight(&self) -> bool {
        !self.is_index() && !self.inside.starts_with(is_space) && !self.inside.ends_with(is_space)
    }

    /// Several words, unlike the items of a list.
    fn is_phrase(&self) -> bool {
        self.inside.contains(is_space)
            && self.inside.contains(char::is_alphabetic)
            && !self.inside.contains([',', '"'])
    }

    fn is_whole_line(&self) -> bool {
        self.before.chars().all(is_space) && self.after.chars().all(is_space)
    }
}
