//! Strongly connected components: of any graph, and of a grammar's nonterminals.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::math::{Grammar, NonterminalId, Rule};

/// The strongly connected components of a graph over `0..size`, each sorted. A component comes
/// after every component that it has an edge to.
pub(crate) fn components(
    size: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(size, 0);
    for _ in 0..size {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    let sorted = |component: Vec<NodeIndex>| {
        let mut members: Vec<usize> = component.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        members
    };
    // petgraph's Kosaraju is iterative; its Tarjan recurses, and overflows on long chains.
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

impl Grammar {
    /// Every nonterminal, grouped with those that it is mutually recursive with through rules that
    /// `follows` accepts. Each group is sorted, and comes after those that it uses.
    pub(crate) fn recursive_groups(
        &self,
        follows: impl Fn(&Rule) -> bool,
    ) -> Vec<Vec<NonterminalId>> {
        let rules = self.rules().iter().filter(|rule| follows(rule));
        let edges = rules.flat_map(|rule| rule.nonterminals().map(|child| (rule.lhs, child)));
        self.groups_by(edges)
    }

    /// The [`components`] of a graph over the nonterminals.
    pub(crate) fn groups_by(
        &self,
        edges: impl Iterator<Item = (NonterminalId, NonterminalId)>,
    ) -> Vec<Vec<NonterminalId>> {
        let edges = edges.map(|(from, to)| (from.index(), to.index()));
        let groups = components(self.nonterminals().len(), edges);
        let with_ids =
            |group: Vec<usize>| group.into_iter().map(NonterminalId::from_index).collect();
        groups.into_iter().map(with_ids).collect()
    }
}
