//! How a textbook sets a weight off from a rule's symbols: `[0.5]`, `(0.5)`, `: 0.5`, or a space alone.

use super::number::{LONGEST, is_number, is_probability};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Brackets(char, char),
    Separator(char),
    Space,
}

pub(crate) const SQUARE: Mark = Mark::Brackets('[', ']');

/// The more telling first.
pub(crate) const MARKS: [Mark; 13] = [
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
pub(crate) type Split<'a> = (&'a str, &'a str);

impl Mark {
    /// Takes a weight off the end.
    pub(crate) fn after(self, text: &str) -> Option<Split<'_>> {
        let earliest = text.ceil_char_boundary(text.len().saturating_sub(LONGEST));
        let last = |text: &str, mark: char| Some(earliest + text.get(earliest..)?.rfind(mark)?);
        let (rest, number) = match self {
            Self::Brackets(open, close) => {
                let inside = text.strip_suffix(close)?;
                let at = last(inside, open)?;
                (without_second_mark(&inside[..at]), &inside[at + 1..])
            }
            Self::Separator(mark) => {
                let mut at = last(text, mark)?;
                if mark == ',' && is_decimal_comma(&text[..at], &text[at + 1..]) {
                    at = last(&text[..at], mark)?;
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
    pub(crate) fn before(self, text: &str) -> Option<Split<'_>> {
        let head = &text[..text.floor_char_boundary(LONGEST)];
        let (number, rest) = match self {
            Self::Brackets(open, close) => {
                let at = head.strip_prefix(open)?.find(close)? + 1;
                (&text[1..at], &text[at + 1..])
            }
            Self::Separator(mark) => {
                // The first comma may be a decimal mark, so the second is tried too.
                let first_two = head.match_indices(mark).map(|(at, _)| at).take(2);
                let at = first_two
                    .filter(|&at| bare_number(&text[..at]).is_some())
                    .last()?;
                let rest = &text[at + 1..];
                if mark == ',' && rest.starts_with(|first: char| first.is_ascii_digit()) {
                    return None;
                }
                (&text[..at], rest)
            }
            Self::Space => {
                let at = head.find(char::is_whitespace)?;
                match text[at..].trim_start().strip_prefix("% ") {
                    Some(rest) => text.split_at(text.len() - rest.len()),
                    None => text.split_at(at),
                }
            }
        };
        Some((rest.trim_start(), bare_number(number)?))
    }
}

/// `a, [0.5]` has two marks, but `X -> , [0.5]` has a comma for its word.
fn without_second_mark(text: &str) -> &str {
    let ends_symbol = |last: char| last.is_alphanumeric() || last == '\'';
    match text.trim_end().strip_suffix([',', ';']) {
        Some(rest) if rest.ends_with(ends_symbol) => rest,
        _ => text,
    }
}

/// Whether a comma between these two texts is that of a probability, like `0,25` or `1,0`.
fn is_decimal_comma(before: &str, after: &str) -> bool {
    let before_units = if after.bytes().all(|byte| byte == b'0') {
        before.strip_suffix(['0', '1'])
    } else {
        before.strip_suffix('0')
    };
    after.bytes().all(|byte| byte.is_ascii_digit())
        && before_units.is_some_and(|text| text.ends_with([' ', '\t', ',', ';', ':', '#']))
}

/// The number in `0.5`, `p=0.5` or `prob = 0.5`.
fn bare_number(text: &str) -> Option<&str> {
    let mut number = text.trim();
    if let Some(rest) = number.strip_prefix(['p', 'P']) {
        let rest = rest.trim_start_matches("rob").trim_start();
        number = rest.strip_prefix('=')?.trim_start();
    }
    is_number(number).then_some(number)
}

/// Whether the text is empty, or a weight and nothing else.
pub(crate) fn has_no_symbols(text: &str) -> bool {
    let takes_all = |mark: &Mark| mark.after(text).is_some_and(|(rest, _)| rest.is_empty());
    text.is_empty() || MARKS.iter().any(takes_all)
}

/// Where a file puts the weights that are not in square brackets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) mark: Mark,
    pub(crate) is_after: bool,
    /// Whether the numbers could as well be words.
    pub(crate) is_doubtful: bool,
}

impl Style {
    pub(crate) fn split(self, text: &str) -> Option<Split<'_>> {
        if self.is_after {
            self.mark.after(text)
        } else {
            self.mark.before(text)
        }
    }

    /// The style of these alternatives, or `None` if their numbers are words. `Num -> 1 | 2` has no
    /// weights, and nor has `S -> 0 S 1 | 0 1`, unless the caller `insists`.
    pub(crate) fn of(alternatives: &[&str], insists: bool) -> Option<Self> {
        let (style, splits) = Self::commonest(alternatives)?;
        let lone_numbers = alternatives.iter().filter(|text| is_number(text)).count();
        let has_probabilities = splits.iter().any(|(_, number)| is_probability(number));
        let is_most = 2 * splits.len() > alternatives.len();
        let is_weighted = if has_probabilities {
            is_most || lone_numbers == 0 || splits.len() + lone_numbers == alternatives.len()
        } else if style.mark == Mark::Space {
            // A whole number after a space is the weakest sign: four in five must have one.
            let has_inner_number = |(rest, _): &&Split<'_>| rest.split_whitespace().any(is_number);
            let with_inner_numbers = splits.iter().filter(has_inner_number).count();
            5 * splits.len() >= 4 * alternatives.len() && 2 * with_inner_numbers < splits.len()
        } else {
            is_most
        };
        let is_doubtful = !insists && style.mark == Mark::Space && !(has_probabilities && is_most);
        (is_weighted || insists).then_some(Self {
            is_doubtful,
            ..style
        })
    }

    /// The style that takes a weight off the most alternatives, and what it makes of those.
    fn commonest<'a>(alternatives: &[&'a str]) -> Option<(Self, Vec<Split<'a>>)> {
        let mut best: Option<(Self, Vec<Split<'a>>)> = None;
        for is_after in [true, false] {
            for mark in MARKS {
                let style = Self {
                    mark,
                    is_after,
                    is_doubtful: false,
                };
                let splits = alternatives.iter().filter_map(|text| style.split(text));
                let splits: Vec<Split<'a>> = splits.filter(|(rest, _)| !rest.is_empty()).collect();
                // A space also stands before the number in `a : 0.5`, so a later style has to do
                // much better.
                let to_beat = best.as_ref().map_or(0, |(_, splits)| 2 * splits.len());
                if splits.len() > to_beat {
                    best = Some((style, splits));
                }
            }
        }
        best
    }
}

/// A weight in any style, if it is written as only a probability would be.
pub(crate) fn evident_weight(text: &str) -> Option<Split<'_>> {
    MARKS
        .into_iter()
        .filter_map(|mark| mark.after(text))
        .find(|(rest, number)| !rest.is_empty() && is_probability(number))
}
