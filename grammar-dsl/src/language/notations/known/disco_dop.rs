//! The rule file of disco-dop: a name, one or two children, a yield function and a weight, separated
//! by tabs. The words are in a lexicon.
//!
//! The yield function lists the children's stretches of words in the order in which they stand: 0 for
//! the first child, 1 for the second, and a comma for a gap. A context-free rule has each child once,
//! and no gap.

use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::weight_last::Row;
use crate::language::notations::reading::{Draft, ImportError, Source, StartCustom, WeightCustom};
use crate::language::wording::excerpt;

const SHAPE: &str = "a rule in disco-dop's format: a name, its children, a yield function and a \
                     weight, like `S NP VP 01 2/3`";

pub(super) const READER: Reader = Reader {
    name: "disco-dop",
    aliases: &["plcfrs"],
    title: "disco-dop's format",
    summary: "S NP VP 01 2/3, with its words in --lexicon",
    method: Method::Foreign {
        evidence: Evidence::ExactLines,
        recognize,
        read,
    },
};

/// The row without its yield function, and that function.
fn row(text: &str) -> Option<(Row<'_>, &str)> {
    let mut row = Row::of(text).filter(|row| !row.has_arrow)?;
    let function = row.rhs.pop()?;
    let has_only_children = function.chars().all(|mark| matches!(mark, '0' | '1' | ','));
    let children = usize::from(function.contains('0')) + usize::from(function.contains('1'));
    (has_only_children && function.contains('0') && children == row.rhs.len())
        .then_some((row, function))
}

fn recognize(source: &Source<'_>) -> bool {
    source.has_only_lines(|text| row(text).is_some())
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft {
        start_custom: StartCustom::Always("ROOT"),
        weight_custom: WeightCustom::Relative,
        ..Draft::default()
    };
    for line in source.filled_lines() {
        let (mut row, function) = row(line.text).ok_or_else(|| line.expected(SHAPE))?;
        match function {
            "0" | "01" => {}
            "10" => row.rhs.reverse(),
            _ => {
                let message = format!(
                    "this rule of {} is discontinuous (its yield function is {}), so the grammar is an \
                     LCFRS; only context-free grammars can be read",
                    excerpt(row.lhs),
                    excerpt(function)
                );
                return Err(ImportError::at(line.number, message));
            }
        }
        draft.rules.push(row.rule_of_names(line.number));
    }
    draft.make_words_of_tags(&source.tags);
    Ok(draft)
}
