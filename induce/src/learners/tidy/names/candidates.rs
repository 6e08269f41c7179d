//! The names that would suit a nonterminal.

use grammar_dsl::{Grammar, NonterminalId};
use rustc_hash::FxHashMap;

use super::LONGEST_GOOD_NAME;
use super::neighbours::{Neighbours, Side, neighbours_of};
use super::yields::{Yields, yields_of};
use crate::learners::tidy::is_word_list;

/// Names are made of a nonterminal's best so many pieces, and of the first pieces of its likeliest yields.
const PIECES_TRIED: usize = 8;
const YIELDS_TRIED: usize = 30;
const PIECES_OF_A_YIELD: usize = 4;
/// Two pieces are a phrase, and not a choice, if the rarer comes with the other in this share of its yields.
const SHARE_IN_A_PHRASE: f64 = 0.3;
/// A piece tells a nonterminal from another if it is in this share of its yields, and this many times as common.
const LEAST_DISTINCTIVE_SHARE: f64 = 0.1;
const LEAST_DISTINCTIVE_RATIO: f64 = 3.0;

/// Suggests names, in the case of the grammar's words.
pub(super) struct Candidates {
    yields: Vec<Yields>,
    /// Each nonterminal's most distinctive pieces, the best first.
    distinctive: Vec<Vec<String>>,
    before: Vec<Neighbours>,
    after: Vec<Neighbours>,
}

impl Candidates {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut yields = yields_of(grammar);
        // The start symbol is never named, and whole sentences should not count against any piece.
        yields[grammar.start().index()].presence.clear();
        Self {
            distinctive: distinctive_pieces(grammar, &yields),
            before: neighbours_of(grammar, &yields, Side::Before),
            after: neighbours_of(grammar, &yields, Side::After),
            yields,
        }
    }

    /// The one piece that a nonterminal is best known by.
    pub(super) fn head(&self, id: NonterminalId) -> &str {
        match self.distinctive[id.index()].first() {
            Some(piece) => piece,
            None if self.yields[id.index()].can_be_empty() => "empty",
            None => "phrase",
        }
    }

    /// The name that it gets unless another has it.
    pub(super) fn first_choice(&self, id: NonterminalId) -> String {
        let head = self.head(id);
        let mut seconds = self.distinctive[id.index()]
            .iter()
            .filter(|piece| !overlap(head, piece));
        let fits =
            |piece: &&String| head.chars().count() + piece.chars().count() < LONGEST_GOOD_NAME;
        match seconds.next().filter(fits) {
            Some(second) => self.pair(id, head, second),
            None => self.marked_if_optional(id, head),
        }
    }

    /// Names that say how it differs from the `owner` of its first choice, the best first.
    pub(super) fn apart_from(&self, id: NonterminalId, owner: NonterminalId) -> Vec<String> {
        let mut names = Vec::new();
        names.extend(self.by_range(id, owner));
        names.extend(self.by_pieces(id, owner));
        names.extend(self.by_neighbours(id, owner));
        names
    }

    /// Like `digit1-9`, if both are classes of characters, and have different ranges.
    fn by_range(&self, id: NonterminalId, other: NonterminalId) -> Option<String> {
        let own_range = self.yields[id.index()].range.as_ref()?;
        let other_range = self.yields[other.index()].range.as_ref()?;
        (own_range != other_range).then(|| format!("{}{own_range}", self.head(id)))
    }

    /// Like `rome/bern`, for each piece that it yields much more often than the other does.
    fn by_pieces(&self, id: NonterminalId, other: NonterminalId) -> Vec<String> {
        let mut names = Vec::new();
        for piece in self.distinctive[id.index()].iter().skip(1) {
            let own = self.yields[id.index()].presence_of(piece);
            let others = self.yields[other.index()].presence_of(piece);
            if own >= LEAST_DISTINCTIVE_SHARE && own >= LEAST_DISTINCTIVE_RATIO * others {
                names.push(self.pair(id, self.head(id), piece));
            }
        }
        names
    }

    /// Like `rome_after_to`, for each neighbour that it has more often than the other does, by that difference.
    fn by_neighbours(&self, id: NonterminalId, other: NonterminalId) -> Vec<String> {
        let head = self.head(id);
        let mut scored: Vec<(String, f64)> = Vec::new();
        for (relation, neighbours) in self.relations() {
            for (piece, share) in &neighbours[id.index()] {
                let difference = share - neighbours[other.index()].get(piece).unwrap_or(&0.0);
                if difference >= LEAST_DISTINCTIVE_SHARE {
                    scored.push((format!("{head}_{relation}_{piece}"), difference));
                }
            }
        }
        scored.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        scored.into_iter().map(|(name, _)| name).collect()
    }

    /// The neighbours on each side, with the word for them in a name. A phrase stands after what is before it.
    fn relations(&self) -> [(&'static str, &[Neighbours]); 2] {
        [("after", &self.before), ("before", &self.after)]
    }

    /// Many more names that are true of it, for when the distinctive ones are taken.
    pub(super) fn others(&self, id: NonterminalId) -> Vec<String> {
        let pieces = &self.distinctive[id.index()];
        let mut stems = Vec::new();
        for (position, first) in pieces.iter().enumerate() {
            for second in &pieces[position + 1..] {
                stems.push(self.pair(id, first, second));
            }
        }
        stems.push(self.head(id).to_owned());
        let yields = self.yields[id.index()].all.keys();
        for whole in yields.filter(|whole| !whole.is_empty()).take(YIELDS_TRIED) {
            stems.push(whole[..whole.len().min(PIECES_OF_A_YIELD)].join("_"));
        }

        let mut names = stems.clone();
        for stem in &stems {
            for (relation, neighbours) in self.relations() {
                for piece in neighbours[id.index()].keys() {
                    names.push(format!("{stem}_{relation}_{piece}"));
                }
            }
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
fn distinctive_pieces(grammar: &Grammar, yields: &[Yields]) -> Vec<Vec<String>> {
    // For each piece, how many nonterminals would have it if each yielded once.
    let mut frequencies: FxHashMap<&str, f64> = FxHashMap::default();
    for (piece, presence) in yields.iter().flat_map(|yields| &yields.presence) {
        *frequencies.entry(piece).or_default() += presence;
    }
    let with_pieces = yields
        .iter()
        .filter(|yields| !yields.presence.is_empty())
        .count() as f64;

    let mut all = Vec::new();
    for id in grammar.nonterminals() {
        let is_a_list = is_word_list(grammar, id);
        let mut scored: Vec<(&String, f64)> = Vec::new();
        for (piece, share) in &yields[id.index()].presence {
            let rarity = if is_a_list {
                1.0
            } else {
                rarity(frequencies[piece.as_str()], with_pieces)
            };
            scored.push((piece, share * rarity));
        }
        scored.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        scored.truncate(PIECES_TRIED);
        all.push(scored.into_iter().map(|(piece, _)| piece.clone()).collect());
    }
    all
}

/// The inverse document frequency, ln(1 + nonterminals / frequency), with nonterminals for documents. A piece that a good
/// part of a large grammar yields, such as an article, tells next to nothing, and gets less still.
fn rarity(frequency: f64, nonterminals: f64) -> f64 {
    const SHARE_OF_A_COMMON_PIECE: f64 = 0.25;
    const FREQUENCY_OF_A_COMMON_PIECE: f64 = 8.0;
    const WORTH_OF_A_COMMON_PIECE: f64 = 0.1;
    let rarity = (nonterminals / frequency).ln_1p();
    let is_common = frequency > FREQUENCY_OF_A_COMMON_PIECE
        && frequency > SHARE_OF_A_COMMON_PIECE * nonterminals;
    if is_common {
        WORTH_OF_A_COMMON_PIECE * rarity
    } else {
        rarity
    }
}
