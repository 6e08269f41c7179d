//! Generalised search paths: equivalence classes in a sliding window, bootstrapped from earlier ones.

use rustc_hash::FxHashMap;

use super::Adios;
use super::graph::{Graph, Slot};
use super::mex::Flows;
use crate::learners::common::numbers::log_likelihood;
use crate::learners::common::untyped::rules::Sym;

/// The mutual information, in nats for each occurrence, that two places of a pattern may have, and a few nats more
/// for a rare pattern.
const MOST_DEPENDENCE: f64 = 0.1;
const SLACK: f64 = 2.0;

/// The most significant pattern along a path or one of its generalisations.
pub(super) fn leading_pattern(
    graph: &Graph,
    vertices: &[Sym],
    window: usize,
    parameters: &Adios,
) -> Option<Vec<Slot>> {
    let plain: Vec<Slot> = vertices.iter().map(|&vertex| vec![vertex]).collect();
    let plain_flows = Flows::of(graph, &plain);
    let mut found: Vec<(f64, Vec<Slot>)> = Vec::new();
    let mut search = |path: &[Slot], flows: &Flows, slot: Option<usize>| {
        found.extend(
            flows
                .motifs(slot, parameters)
                .into_iter()
                .map(|(stretch, log_p)| (log_p, path[stretch].to_vec())),
        );
    };
    search(&plain, &plain_flows, None);
    let window = window.min(plain.len());
    for start in 0..=plain.len() - window {
        let (inner, mut path, mut flows) = (
            start + 1..start + window - 1,
            plain.clone(),
            plain_flows.clone(),
        );
        let ends: Vec<Option<&Slot>> = (start..start + window)
            .map(|at| Some(&plain[at]).filter(|_| !inner.contains(&at)))
            .collect();
        let between: Vec<&[Sym]> = graph.matches(&ends).map(|(_, part)| part).collect();
        for at in inner.clone() {
            let met = vertices_at(between.iter().copied(), at - start);
            if let Some(class) = reusable_class(graph, &met, vertices[at], parameters.overlap) {
                path[at] = class;
                flows.update(graph, &path, at);
            }
        }
        for at in inner {
            let fits = |part: &&[Sym]| {
                (0..window).all(|offset| {
                    start + offset == at || path[start + offset].contains(&part[offset])
                })
            };
            let class = vertices_at(between.iter().copied().filter(fits), at - start);
            if class.len() > 1 {
                let (mut path, mut flows) = (path.clone(), flows.clone());
                path[at] = class;
                flows.update(graph, &path, at);
                search(&path, &flows, Some(at));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
        .into_iter()
        .map(|(_, pattern)| pattern)
        .find(|pattern| parameters.plain_patterns || is_coherent(graph, pattern))
}

fn vertices_at<'a>(parts: impl Iterator<Item = &'a [Sym]>, offset: usize) -> Slot {
    let mut vertices: Slot = parts.map(|part| part[offset]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// The earlier class that holds `vertex` and that `met` covers best, if well enough, cut down to what is met.
fn reusable_class(graph: &Graph, met: &Slot, vertex: Sym, least_overlap: f64) -> Option<Slot> {
    let shared = |class: &Slot| -> Slot {
        class
            .iter()
            .copied()
            .filter(|member| met.binary_search(member).is_ok())
            .collect()
    };
    let classes = graph
        .classes
        .keys()
        .filter(|class| class.binary_search(&vertex).is_ok());
    let overlaps = classes.map(|class| (shared(class).len() as f64 / class.len() as f64, class));
    let best = overlaps
        .filter(|&(overlap, _)| overlap > least_overlap)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())));
    best.map(|(_, class)| shared(class))
}

/// Whether the choice in each class is independent enough of the other choices and of the pattern's neighbours.
/// Chance alone takes half a nat for each degree of freedom.
fn is_coherent(graph: &Graph, pattern: &[Slot]) -> bool {
    let slots: Vec<Option<&Slot>> = std::iter::once(None)
        .chain(pattern.iter().map(Some))
        .chain([None])
        .collect();
    let parts: Vec<(usize, &[Sym])> = graph.matches(&slots).collect();
    let total: f64 = parts
        .iter()
        .map(|&(path, _)| f64::from(graph.counts[path]))
        .sum();
    let spread = |first: usize, second: usize| {
        let mut counts: FxHashMap<(Sym, Sym), f64> = FxHashMap::default();
        parts.iter().for_each(|&(path, part)| {
            *counts.entry((part[first], part[second])).or_default() += f64::from(graph.counts[path])
        });
        (
            counts.len() as f64 - 1.0,
            log_likelihood(counts.into_values()),
        )
    };
    let varied: Vec<(usize, (f64, f64))> = (0..slots.len())
        .map(|at| (at, spread(at, at)))
        .filter(|(_, alone)| alone.0 > 0.0)
        .collect();
    let is_independent = |&(first, a): &(usize, (f64, f64)), &(second, b): &(usize, (f64, f64))| {
        let is_outside = slots[first].is_none() && slots[second].is_none();
        is_outside
            || spread(first, second).1 - a.1 - b.1 - a.0 * b.0 / 2.0
                <= MOST_DEPENDENCE * total + SLACK
    };
    varied.iter().enumerate().all(|(rank, second)| {
        varied[..rank]
            .iter()
            .all(|first| is_independent(first, second))
    })
}
