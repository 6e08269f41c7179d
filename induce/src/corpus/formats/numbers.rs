//! Tells a column of counts from one of ids or labels.

use rustc_hash::FxHashMap;

use super::{count, holds_for};

/// Fewer lines than this may have the counts 1, 2, 3 by chance.
const LEAST_NUMBERED_LINES: usize = 5;
/// Counts have ties. So many numbers without one are no counts, unless they fall as in a frequency list.
const LEAST_RISING_IDS: usize = 10;
const LEAST_SHUFFLED_IDS: usize = 30;

/// What a column of whole numbers holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Counts,
    /// 1, 2, 3 and so on, or the same from 0.
    LineNumbers,
    /// They always rise, with gaps.
    Ids,
    /// Probably no counts, for this reason.
    Doubtful(&'static str),
}

impl Column {
    pub(super) fn of(numbers: &[u64]) -> Self {
        let (&[first, _, ..], Some(&last)) = (numbers, numbers.last()) else {
            return Self::Counts;
        };
        let lines = numbers.len();
        let steps: Vec<i128> = numbers
            .windows(2)
            .map(|pair| i128::from(pair[1]) - i128::from(pair[0]))
            .collect();
        let always_rises = holds_for(100, &steps, |&step| step > 0);
        if always_rises && lines >= LEAST_NUMBERED_LINES {
            let gaps = last - first - steps.len() as u64;
            return if gaps == 0 && first <= 1 {
                Self::LineNumbers
            } else if gaps <= lines as u64 || lines >= LEAST_RISING_IDS {
                Self::Ids
            } else {
                Self::Doubtful("always rises")
            };
        }
        if steps.len() > 1 && holds_for(75, &steps, |&step| step == 1) {
            return Self::Doubtful("rises by one from line to line");
        }
        let zeros = count(numbers, |&number| number == 0);
        let are_below = |limit: u64| holds_for(100, numbers, |&number| number < limit);
        if (zeros > 0 && are_below(2)) || (zeros > 1 && 4 * zeros >= lines && are_below(10)) {
            return Self::Doubtful("is often 0");
        }
        Self::by_ties(numbers, &steps)
    }

    fn by_ties(numbers: &[u64], steps: &[i128]) -> Self {
        // A list may well begin with many lines of a small count, but not with many of a large one.
        const LEAST_LARGE: u64 = 100;
        let mut times: FxHashMap<u64, usize> = FxHashMap::default();
        for &number in numbers {
            *times.entry(number).or_default() += 1;
        }
        let lines = numbers.len();
        let is_constant = times
            .iter()
            .any(|(&number, &times)| number >= LEAST_LARGE && 10 * times >= 9 * lines);
        if is_constant && lines >= LEAST_NUMBERED_LINES {
            return Self::Doubtful("is nearly constant");
        }
        let falls = holds_for(100, steps, |&step| step < 0);
        if times.len() == lines && lines >= LEAST_SHUFFLED_IDS && !falls {
            return Self::Doubtful("never repeats");
        }
        Self::Counts
    }
}

/// An id such as `12`, `12.`, `s12` or `utt_0012`, as what stands before its last number, and that number.
pub(super) fn split_id(id: &str) -> Option<(&str, u64)> {
    let id = id.trim_end_matches(['.', ':', ')', ']']);
    let stem = id.trim_end_matches(|last: char| last.is_ascii_digit());
    Some((stem, id[stem.len()..].parse().ok()?))
}
