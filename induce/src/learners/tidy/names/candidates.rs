//! The names that would suit a nonterminal.

use grammar_dsl::{Grammar, NonterminalId};
use rustc_hash::FxHashMap;

use super::LONGEST_GOOD_NAME;
use super::neighbours::{Neighbours, Side, neighbours_of};
use super::yields::{Yields, yields_of};
use crate::learners::tidy::is_word_list;

const PIECES_TRIED: usize = 8;
const YIELDS_TRIED: usize = 30;
const PIECES_OF_A_YIELD: usize = 4;
/// Two pieces are a phrase, and not a choice, if the rarer comes with the other in this share of its yields.
const SHARE_IN_A_PHRASE: f64 = 0.3;
/// A piece tells a nonterminal from its rival if it is in this share of its yields, and this many times as common.
const LEAST_TELLING_SHARE: f64 = 0.1;
const LEAST_TELLING_RATIO: f64 = 3.0;

/// Suggests names, in the case of the grammar's words.
pub(super) struct Candidates {
    yields: Vec<Yields>,
    /// Each nonterminal's most telling pieces, the best first.
    telling: Vec<Vec<String>>,
    before: Vec<Neighbours>,
    after: Vec<Neighbours>,
}

impl Candidates {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut yields = yields_of(grammar);
        // The start symbol is never named, and whole sentences should not count against any piece.
        yields[grammar.start().index()].presence.clear();
        Self {
            telling: telling_pieces(grammar, &yields),
            before: neighbours_of(grammar, &yields, Side::Before),
            after: neighbours_of(grammar, &yields, Side::After),
            yields,
        }
    }

    /// The one piece that a nonterminal is best known by.
    pub(super) fn head(&self, id: NonterminalId) -> &str {
        match self.telling[id.index()].first() {
            Some(piece) => piece,
            None if self.yields[id.index()].can_be_empty() => "empty",
            None => "phrase",
        }
    }

    /// The name that it gets unless another has it.
    pub(super) fn first_choice(&self, id: NonterminalId) -> String {
        let head = self.head(id);
        let mut seconds = self.telling[id.index()]
            .iter()
            .filter(|piece| !overlap(head, piece));
        let fits =
            |piece: &&String| head.chars().count() + piece.chars().count() < LONGEST_GOOD_NAME;
        match seconds.next().filter(fits) {
            Some(second) => self.pair(id, head, second),
            None => self.marked_if_optional(id, head),
        }
    }

    /// Names that say how it differs from the `rival` that has its first choice, the best first.
    pub(super) fn apart_from(&self, id: NonterminalId, rival: NonterminalId) -> Vec<String> {
        let head = self.head(id);
        let own = &self.yields[id.index()];
        let other = &self.yields[rival.index()];
        let mut names = Vec::new();
        if let Some(range) = own
            .range
            .as_ref()
            .filter(|_| other.range.is_some() && own.range != other.range)
        {
            names.push(format!("{head}{range}"));
        }
        for piece in self.telling[id.index()].iter().skip(1) {
            let presence = own.presence_of(piece);
            if presence >= LEAST_TELLING_SHARE
                && presence >= LEAST_TELLING_RATIO * other.presence_of(piece)
            {
                names.push(self.pair(id, head, piece));
            }
        }
        let mut places: Vec<(String, f64)> = Vec::new();
        for (relation, neighbours) in [("after", &self.before), ("before", &self.after)] {
            for (piece, share) in &neighbours[id.index()] {
                let lead = share - neighbours[rival.index()].get(piece).unwrap_or(&0.0);
                if lead >= LEAST_TELLING_SHARE {
                    places.push((format!("{head}_{relation}_{piece}"), lead));
                }
            }
        }
        places.sort_by(|a, b| b.1.total_cmp(&a.1));
        names.extend(places.into_iter().map(|(name, _)| name));
        names
    }

    /// Many more names that are true of it, for when the telling ones are taken.
    pub(super) fn others(&self, id: NonterminalId) -> Vec<String> {
        let pieces = &self.telling[id.index()];
        let mut stems = Vec::new();
        for (position, first) in pieces.iter().enumerate() {
            stems.extend(
                pieces[position + 1..]
                    .iter()
                    .map(|second| self.pair(id, first, second)),
            );
        }
        stems.push(self.head(id).to_owned());
        for whole in self.yields[id.index()]
            .all
            .keys()
            .filter(|whole| !whole.is_empty())
            .take(YIELDS_TRIED)
        {
            stems.push(whole[..whole.len().min(PIECES_OF_A_YIELD)].join("_"));
        }
        let mut names = stems.clone();
        for stem in &stems {
            names.extend(
                self.before[id.index()]
                    .keys()
                    .map(|piece| format!("{stem}_after_{piece}")),
            );
            names.extend(
                self.after[id.index()]
                    .keys()
                    .map(|piece| format!("{stem}_before_{piece}")),
            );
        }
        names
    }

    /// `the_city` for pieces that come together, in their order, and `texas/ohio` for a choice.
    fn pair(&self, id: NonterminalId, first: &str, second: &str) -> String {
        let yields = &self.yields[id.index()];
        let mut in_order = 0.0;
        let mut reversed = 0.0;
        for (pieces, share) in &yields.all {
            let position = |wanted: &str| pieces.iter().position(|piece| piece == wanted);
            match position(first).zip(position(second)) {
                Some((a, b)) if a < b => in_order += share,
                Some(_) => reversed += share,
                None => {}
            }
        }
        let rarer = yields.presence_of(first).min(yields.presence_of(second));
        let name = if in_order + reversed < SHARE_IN_A_PHRASE * rarer {
            format!("{first}/{second}")
        } else if in_order >= reversed {
            format!("{first}_{second}")
        } else {
            format!("{second}_{first}")
        };
        self.marked_if_optional(id, &name)
    }

    fn marked_if_optional(&self, id: NonterminalId, name: &str) -> String {
        let yields = &self.yields[id.index()];
        if yields.can_be_empty() && !yields.typical().is_empty() {
            format!("opt_{name}")
        } else {
            name.to_owned()
        }
    }
}

/// Whether one piece only repeats the other, as `rivers` and `major_rivers` do.
fn overlap(a: &str, b: &str) -> bool {
    let holds = |whole: &str, part: &str| {
        part.split('_')
            .all(|word| whole.split('_').any(|other| other == word))
    };
    holds(a, b) || holds(b, a)
}

/// A phrase is known by the pieces that it often has and few other nonterminals do, as in tf-idf. A word list is
/// known by its commonest members.
fn telling_pieces(grammar: &Grammar, yields: &[Yields]) -> Vec<Vec<String>> {
    let mut holders: FxHashMap<&str, f64> = FxHashMap::default();
    for (piece, presence) in yields.iter().flat_map(|yields| &yields.presence) {
        *holders.entry(piece).or_default() += presence;
    }
    let population = yields
        .iter()
        .filter(|yields| !yields.presence.is_empty())
        .count() as f64;
    let telling = |id: NonterminalId| {
        let is_a_list = is_word_list(grammar, id);
        let rarity = |piece: &str| {
            if is_a_list {
                1.0
            } else {
                rarity(holders[piece], population)
            }
        };
        let presence = &yields[id.index()].presence;
        let mut scored: Vec<(&String, f64)> = presence
            .iter()
            .map(|(piece, share)| (piece, share * rarity(piece)))
            .collect();
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        scored
            .into_iter()
            .take(PIECES_TRIED)
            .map(|(piece, _)| piece.clone())
            .collect()
    };
    grammar.nonterminals().map(telling).collect()
}

/// A piece that a good part of a large grammar yields, such as an article, tells next to nothing.
fn rarity(holders: f64, population: f64) -> f64 {
    const SHARE_OF_A_COMMON_PIECE: f64 = 0.25;
    const HOLDERS_OF_A_COMMON_PIECE: f64 = 8.0;
    const WORTH_OF_A_COMMON_PIECE: f64 = 0.1;
    let rarity = (population / holders).ln_1p();
    let is_common =
        holders > HOLDERS_OF_A_COMMON_PIECE && holders > SHARE_OF_A_COMMON_PIECE * population;
    if is_common {
        WORTH_OF_A_COMMON_PIECE * rarity
    } else {
        rarity
    }
}
