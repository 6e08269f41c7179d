//! How many of the corpus's paths run along each stretch of a search path.

use std::ops::Range;

use super::graph::{Graph, Slot};
use crate::learners::common::symbols::Sym;

/// The flow along each stretch of one search path, which may be generalised.
#[derive(Clone)]
pub(super) struct Flows {
    /// The number of slots in the search path.
    length: usize,
    /// The flow from slot `first` to slot `last`, both included, at `first * length + last`.
    counts: Vec<u32>,
    /// The flow along an empty stretch, which every vertex of every path has before it.
    total: u32,
}

impl Flows {
    pub(super) fn of(graph: &Graph, search_path: &[Slot]) -> Self {
        let length = search_path.len();
        let mut flows = Self {
            length,
            counts: vec![0; length * length],
            total: graph.length(),
        };
        for slot in 0..length {
            flows.count_through(graph, search_path, slot, slot);
        }
        flows
    }

    /// Counts again, after one slot has changed.
    pub(super) fn update(&mut self, graph: &Graph, search_path: &[Slot], changed: usize) {
        self.count_through(graph, search_path, changed, 0);
    }

    /// The number of slots in the search path.
    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// How many paths run along all of a stretch.
    #[inline]
    pub(super) fn along(&self, stretch: Range<usize>) -> u32 {
        if stretch.start == stretch.end {
            self.total
        } else {
            self.counts[stretch.start * self.length + stretch.end - 1]
        }
    }

    /// Counts the stretches that hold `slot`, and begin no earlier than `earliest`.
    fn count_through(&mut self, graph: &Graph, search_path: &[Slot], slot: usize, earliest: usize) {
        let length = self.length;
        let cell = |first: usize, last: usize| first * length + last;
        for first in earliest..=slot {
            self.counts[cell(first, slot)..cell(first, length)].fill(0);
        }

        // Each path through the slot is counted once, for the longest stretch that it runs along.
        let slots_before = &search_path[earliest..slot];
        let slots_after = &search_path[slot + 1..];
        for place in graph.places_of(&search_path[slot]) {
            let path = &graph.paths()[place.path as usize];
            let before = &path.vertices[..place.position as usize];
            let after = &path.vertices[place.position as usize + 1..];
            let first = slot - steps_together(before.iter().rev(), slots_before.iter().rev());
            let last = slot + steps_together(after.iter(), slots_after.iter());
            self.counts[cell(first, last)] += path.count;
        }

        // A path that runs along a stretch runs along every part of it. So a flow is the sum over all stretches
        // that begin no later and end no earlier. Those that begin earlier are already summed in the row above.
        for first in earliest..=slot {
            let mut beginning_here = 0;
            for last in (slot..length).rev() {
                beginning_here += self.counts[cell(first, last)];
                let beginning_earlier = if first > earliest {
                    self.counts[cell(first - 1, last)]
                } else {
                    0
                };
                self.counts[cell(first, last)] = beginning_here + beginning_earlier;
            }
        }
    }
}

/// For how many steps some vertices stay in their slots.
#[inline]
fn steps_together<'a>(
    vertices: impl Iterator<Item = &'a Sym>,
    slots: impl Iterator<Item = &'a Slot>,
) -> usize {
    vertices
        .zip(slots)
        .take_while(|(vertex, slot)| slot.contains(vertex))
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::Corpus;

    #[test]
    fn flows_count_the_paths_of_the_slides() {
        let text = "is that a dog\nis that a cat\nwhere is the dog\nand is that a horse";
        let graph = Graph::new(&Corpus::from_text(text));
        // The slots are: begin, is, that, a, dog, end.
        let vertices = &graph.paths()[0].vertices;
        let mut search_path: Vec<Slot> = vertices.iter().map(|&vertex| vec![vertex]).collect();
        let mut flows = Flows::of(&graph, &search_path);
        for (stretch, flow) in [(0..2, 2), (1..2, 4), (1..4, 3), (1..5, 1), (4..6, 2)] {
            assert_eq!(flows.along(stretch.clone()), flow, "{stretch:?}");
        }

        let cat = graph.paths()[1].vertices[4];
        search_path[4].push(cat);
        flows.update(&graph, &search_path, 4);
        for (stretch, flow) in [(0..6, 2), (1..4, 3), (3..5, 2), (4..6, 3)] {
            assert_eq!(flows.along(stretch.clone()), flow, "{stretch:?}");
        }
    }
}
