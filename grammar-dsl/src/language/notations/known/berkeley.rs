//! The rule file that the Berkeley parser writes as text: `S_0 -> NP_1 VP_0 0.25`. The number after
//! each name is its substate. Some tools leave out the arrow. The words are in a lexicon.

use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::weight_last::Row;
use crate::language::notations::reading::{Draft, ImportError, Source, StartCustom, WeightCustom};

const SHAPE: &str = "a rule as the Berkeley parser writes it, like `S_0 -> NP_1 VP_0 0.25`";

pub(super) const READER: Reader = Reader {
    name: "berkeley",
    aliases: &[],
    title: "the Berkeley parser's format",
    summary: "S_0 -> NP_1 VP_0 0.25, with its words in --lexicon",
    method: Method::Foreign {
        evidence: Evidence::ExactLines,
        recognize,
        read,
    },
};

fn has_substate(symbol: &str) -> bool {
    symbol
        .rsplit_once('_')
        .is_some_and(|(_, substate)| substate.parse::<u16>().is_ok())
}

fn recognize(source: &Source<'_>) -> bool {
    source.has_only_lines(|text| {
        Row::of(text).is_some_and(|row| {
            row.is_binary()
                && has_substate(row.lhs)
                && row.rhs.iter().all(|symbol| has_substate(symbol))
        })
    })
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft {
        start_custom: StartCustom::Always("ROOT_0"),
        weight_custom: WeightCustom::AsWritten,
        ..Draft::default()
    };
    for line in source.filled_lines() {
        let row = Row::of(line.text).ok_or_else(|| line.expected(SHAPE))?;
        // The parser stores the best chain of unary rules between any two names, and so the empty
        // chain from each to itself.
        if row.rhs == [row.lhs] {
            let message = "a rule that rewrites a name to itself is left out. The other unary rules \
                           may stand for whole chains, so a sum over trees can be too high";
            draft
                .notes
                .first("closure", line.number, || message.to_owned());
        } else {
            draft.rules.push(row.rule_of_names(line.number));
        }
    }
    draft.make_words_of_tags(&source.tags);
    Ok(draft)
}
