//! What the diagrams of a nonterminal show. Their layout is left to the caller.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::{callees, callers, offsets};
use crate::language::document::Occurrence;
use crate::language::{Analysis, Document, Span};
use crate::math::{NonterminalId, RuleId, Symbol};

/// A graph shows so many neighbours of one nonterminal in each direction, and so many nodes in all.
const MOST_NEIGHBOURS: usize = 10;
const MOST_NODES: usize = 40;

/// A symbol in a diagram.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Mention {
    /// The name or word, unquoted.
    pub text: String,
    /// Whether it is a word.
    pub is_word: bool,
    /// Where a click leads: a nonterminal's definition, or else the mention itself.
    #[serde(serialize_with = "offsets")]
    #[cfg_attr(feature = "typescript", ts(type = "Span | null"))]
    pub span: Option<Span>,
}

/// One alternative, as a line of a railroad diagram.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Where it is written.
    pub span: Span,
    /// Its probability.
    pub probability: f64,
    /// Its symbols.
    pub symbols: Vec<Mention>,
}

/// The alternatives of a nonterminal, the likeliest first.
pub fn tracks(document: &Document, id: NonterminalId) -> Vec<Track> {
    let grammar = document.grammar();
    let mention = |&Occurrence { symbol, span, .. }: &Occurrence| match symbol {
        Symbol::Terminal(word) => Mention {
            text: grammar.word(word).to_owned(),
            is_word: true,
            span: Some(span),
        },
        Symbol::Nonterminal(id) => {
            let defined = node(document, id);
            Mention {
                span: defined.span.or(Some(span)),
                ..defined
            }
        }
    };
    let track = |&rule: &RuleId| Track {
        span: document.rule_span(rule),
        probability: grammar.rule(rule).weight,
        symbols: document.occurrences_in(rule).iter().map(mention).collect(),
    };
    let mut tracks: Vec<Track> = grammar.rules_of(id).iter().map(track).collect();
    tracks.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    tracks
}

fn node(document: &Document, id: NonterminalId) -> Mention {
    let span = document.definition(id).map(|statement| statement.lhs_span);
    Mention {
        text: document.grammar().name(id).to_owned(),
        is_word: false,
        span,
    }
}

/// The nonterminals around one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Graph {
    /// The nonterminal itself, and then its neighbours.
    pub nodes: Vec<Mention>,
    /// The uses by which they were reached.
    pub edges: Vec<Edge>,
    /// How many weaker neighbours are left out.
    pub hidden: usize,
}

/// One nonterminal's use of another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Edge {
    /// The position of the user among the nodes.
    pub from: usize,
    /// The position of the one that it uses.
    pub to: usize,
    /// How many of those one expansion of the user has as children, on average.
    pub weight: f64,
}

/// The users of a nonterminal and those that it uses, up to `depth` steps away, the strongest first.
pub fn graph_around(analysis: &Analysis, centre: NonterminalId, depth: usize) -> Graph {
    let document = analysis.document();
    let grammar = analysis.grammar();
    let weight_at = |span: &Span| {
        document
            .rule_at(span.start)
            .map_or(0.0, |rule| grammar.rule(rule).weight)
    };
    let mut nodes = IndexSet::from([centre]);
    let mut hidden = IndexSet::new();
    let mut edges: IndexMap<(usize, usize), f64> = IndexMap::new();
    let mut frontier = vec![(centre, true), (centre, false)];
    for _ in 0..depth {
        for (id, is_upward) in std::mem::take(&mut frontier) {
            let calls = if is_upward {
                callers(analysis, id)
            } else {
                callees(analysis, id)
            };
            let mut neighbours: Vec<(NonterminalId, f64)> = calls
                .iter()
                .map(|call| (call.other, call.spans.iter().map(weight_at).sum()))
                .collect();
            neighbours.sort_by(|a, b| b.1.total_cmp(&a.1));
            for (rank, (other, weight)) in neighbours.into_iter().enumerate() {
                if !nodes.contains(&other) && (rank >= MOST_NEIGHBOURS || nodes.len() >= MOST_NODES)
                {
                    hidden.insert(other);
                    continue;
                }
                let here = nodes.insert_full(id).0;
                let (there, is_new) = nodes.insert_full(other);
                frontier.extend(is_new.then_some((other, is_upward)));
                edges.insert(
                    if is_upward {
                        (there, here)
                    } else {
                        (here, there)
                    },
                    weight,
                );
            }
        }
    }
    Graph {
        hidden: hidden.difference(&nodes).count(),
        nodes: nodes.into_iter().map(|id| node(document, id)).collect(),
        edges: edges
            .into_iter()
            .map(|((from, to), weight)| Edge { from, to, weight })
            .collect(),
    }
}
