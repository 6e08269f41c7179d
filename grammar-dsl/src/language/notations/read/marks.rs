//! How a textbook sets a weight off from a rule's symbols: `[0.5]`, `(0.5)`, `: 0.5`, or a space alone.

use super::number::{LONGEST, is_number, is_probability};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Brackets(char, char),
    Separator(char),
    Space,
}

pub(super) const SQUARE: Mark = Mark::Brackets('[', ']');

/// The more telling first.
pub(super) const MARKS: [Mark; 13] = [
    SQUARE,
    Mark::Brackets('(', ')'),
    Mark::Brackets('{', '}'),
    Mark::Brackets('<', '>'),
    Mark::Separator(':'),
    Mark::Separator(';'),
    Mark::Separator(','),
    Mark::Separator('#'),
    Mark::Separator('@'),
    Mark::Separator('='),
    Mark::Separator('~'),
    Mark::Separator('\t'),
    Mark::Space,
];

/// A text without its weight, and the weight.
pub(super) type Split<'a> = (&'a str, &'a str);

impl Mark {
    /// Takes a weight off the end.
    pub(super) fn after(self, text: &str) -> Option<Split<'_>> {
        let tail = text.ceil_char_boundary(text.len().saturating_sub(LONGEST));
        let last = |text: &str, mark: char| text.get(tail..)?.rfind(mark).map(|at| tail + at);
        let (rest, number) = match self {
            Self::Brackets(open, close) => {
                let inside = text.strip_suffix(close)?;
                let at = last(inside, open)?;
                let rest = &inside[..at];
                // `a, [0.5]` and `a : [0.5]` have two marks, but `X -> , [0.5]` has a comma for its word.
                let unmarked = rest.trim_end().strip_suffix([',', ';']).filter(|rest| {
                    rest.ends_with(|last: char| last.is_alphanumeric() || last == '\'')
                });
                (unmarked.unwrap_or(rest), &inside[at + 1..])
            }
            Self::Separator(mark) => {
                let mut at = last(text, mark)?;
                let (whole, decimals) = (&text[..at], &text[at + 1..]);
                let unit = whole.strip_suffix('0').or(whole
                    .strip_suffix('1')
                    .filter(|_| decimals.bytes().all(|byte| byte == b'0')));
                let is_decimal_comma = mark == ','
                    && decimals.bytes().all(|byte| byte.is_ascii_digit())
                    && unit.is_some_and(|before| before.ends_with([' ', '\t', ',', ';', ':', '#']));
                if is_decimal_comma {
                    at = last(whole, mark)?;
                }
                (&text[..at], &text[at + 1..])
            }
            Self::Space => {
                let digits = text.strip_suffix('%').map_or(text, str::trim_end);
                let word = digits.rsplit(char::is_whitespace).next()?;
                text.split_at(digits.len() - word.len())
            }
        };
        Some((rest.trim_end(), bare_number(number)?))
    }

    /// Takes a weight off the front.
    pub(super) fn before(self, text: &str) -> Option<Split<'_>> {
        let head = &text[..text.floor_char_boundary(LONGEST)];
        let (number, rest) = match self {
            Self::Brackets(open, close) => {
                let at = head.strip_prefix(open)?.find(close)? + 1;
                (&text[1..at], &text[at + 1..])
            }
            Self::Separator(mark) => {
                // The last comma that ends a number, because the first may be a decimal mark.
                let ends_number = |&(at, _): &(usize, &str)| bare_number(&text[..at]).is_some();
                let (at, _) = head
                    .match_indices(mark)
                    .take(2)
                    .filter(ends_number)
                    .last()?;
                let rest = &text[at + 1..];
                if mark == ',' && rest.starts_with(|first: char| first.is_ascii_digit()) {
                    return None;
                }
                (&text[..at], rest)
            }
            Self::Space => {
                let at = head.find(char::is_whitespace)?;
                let percent = text[at..]
                    .trim_start()
                    .strip_prefix("% ")
                    .map(|rest| text.len() - rest.len());
                text.split_at(percent.unwrap_or(at))
            }
        };
        Some((rest.trim_start(), bare_number(number)?))
    }
}

/// The number in `0.5` or `p=0.5`.
fn bare_number(text: &str) -> Option<&str> {
    let text = text.trim();
    let labelled = text.strip_prefix(['p', 'P']).and_then(|rest| {
        rest.trim_start_matches("rob")
            .trim_start()
            .strip_prefix('=')
    });
    Some(labelled.map_or(text, str::trim_start)).filter(|number| is_number(number))
}

/// Where a file puts the weights that are not in square brackets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    pub(super) mark: Mark,
    pub(super) is_after: bool,
    /// Whether the numbers could as well be words.
    pub(super) is_doubtful: bool,
}

impl Style {
    pub(super) fn split(self, text: &str) -> Option<Split<'_>> {
        if self.is_after {
            self.mark.after(text)
        } else {
            self.mark.before(text)
        }
    }

    /// The style of these alternatives, or `None` if their numbers are words. `Num -> 1 | 2` has no
    /// weights, and nor has `S -> 0 S 1 | 0 1`, unless the caller `insists`.
    pub(super) fn of(alternatives: &[&str], insists: bool) -> Option<Self> {
        let styles = [true, false].into_iter().flat_map(|is_after| {
            MARKS.map(|mark| Self {
                mark,
                is_after,
                is_doubtful: false,
            })
        });
        let mut best: Option<(Self, Vec<Split<'_>>)> = None;
        for style in styles {
            let splits = alternatives.iter().filter_map(|text| style.split(text));
            let splits: Vec<Split<'_>> = splits.filter(|(rest, _)| !rest.is_empty()).collect();
            // A space also stands before the number in `a : 0.5`, so a later style has to do much better.
            let to_beat = best.as_ref().map_or(0, |(_, splits)| 2 * splits.len());
            if splits.len() > to_beat {
                best = Some((style, splits));
            }
        }
        let (style, splits) = best?;
        let lone_numbers = alternatives.iter().filter(|text| is_number(text)).count();
        let has_probabilities = splits.iter().any(|(_, number)| is_probability(number));
        let is_most = 2 * splits.len() > alternatives.len();
        let is_weighted = if has_probabilities {
            is_most || lone_numbers == 0 || splits.len() + lone_numbers == alternatives.len()
        } else if style.mark == Mark::Space {
            let has_inner_numbers = splits
                .iter()
                .filter(|(rest, _)| rest.split_whitespace().any(is_number))
                .count();
            10 * splits.len() >= 8 * alternatives.len() && 2 * has_inner_numbers < splits.len()
        } else {
            is_most
        };
        let is_doubtful = !insists && style.mark == Mark::Space && !(has_probabilities && is_most);
        (is_weighted || insists).then_some(Self {
            is_doubtful,
            ..style
        })
    }
}

/// A weight in any style, if it is written as only a probability would be.
pub(super) fn evident_weight(text: &str) -> Option<Split<'_>> {
    MARKS
        .into_iter()
        .filter_map(|mark| mark.after(text))
        .find(|(rest, number)| !rest.is_empty() && is_probability(number))
}
