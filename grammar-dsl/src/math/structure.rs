//! What follows from the shape of a grammar, whatever its weights.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::math::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// Which nonterminals are productive, reachable and nullable. Computed in linear time.
#[derive(Clone, Debug)]
pub struct Structure {
    productive: Vec<bool>,
    reachable: Vec<bool>,
    nullable: Vec<bool>,
    useful_rules: Vec<bool>,
}

impl Structure {
    /// Analyses the grammar with all its rules, those of weight 0 too.
    pub fn of(grammar: &Grammar) -> Self {
        Self::with_rules(grammar, |_| true)
    }

    /// Analyses the grammar as if its rules of weight 0 were not there.
    pub fn of_positive_rules(grammar: &Grammar) -> Self {
        Self::with_rules(grammar, |rule| rule.weight > 0.0)
    }

    pub(crate) fn with_rules(grammar: &Grammar, counts: impl Fn(&Rule) -> bool) -> Self {
        let productive = derivable(grammar, &counts);
        let completes =
            |rule: &Rule| counts(rule) && rule.nonterminals().all(|id| productive[id.index()]);
        let in_sentences = reachable_from(grammar, grammar.start(), completes);
        let is_useful = |rule: &Rule| in_sentences[rule.lhs.index()] && completes(rule);
        Self {
            useful_rules: grammar.rules().iter().map(is_useful).collect(),
            reachable: reachable_from(grammar, grammar.start(), &counts),
            nullable: derivable(grammar, |rule| {
                counts(rule) && rule.terminals().next().is_none()
            }),
            productive,
        }
    }

    /// Whether the nonterminal derives at least one string of words.
    pub fn is_productive(&self, id: NonterminalId) -> bool {
        self.productive[id.index()]
    }

    /// Whether some chain of rules leads from the start symbol to the nonterminal.
    pub fn is_reachable(&self, id: NonterminalId) -> bool {
        self.reachable[id.index()]
    }

    /// Whether the nonterminal derives the empty string.
    pub fn is_nullable(&self, id: NonterminalId) -> bool {
        self.nullable[id.index()]
    }

    /// Whether the rule occurs in the tree of some sentence.
    pub fn is_useful(&self, id: RuleId) -> bool {
        self.useful_rules[id.index()]
    }

    /// The nonterminals that the rule can rewrite to with nothing beside them: the child of a unary
    /// rule, or any child whose siblings are all nullable.
    pub(crate) fn unary_children<'a>(
        &'a self,
        rule: &'a Rule,
    ) -> impl Iterator<Item = NonterminalId> + 'a {
        let vanishes =
            |symbol: &Symbol| symbol.nonterminal().is_some_and(|id| self.is_nullable(id));
        let lasting = rule.rhs.iter().filter(|s| !vanishes(s)).take(2).count();
        rule.nonterminals()
            .filter(move |&id| lasting == 0 || (lasting == 1 && !self.is_nullable(id)))
    }
}

impl Grammar {
    /// Only the rules that occur in some sentence with a probability above 0. Ids change.
    #[must_use]
    pub fn trimmed(&self) -> Self {
        let structure = Structure::of_positive_rules(self);
        self.filtered(|id, _| structure.is_useful(id))
    }

    /// The same ids, with weight 0 for every rule that has a word: what derives the empty string.
    pub(crate) fn without_words(&self) -> Self {
        self.reweighted(|_, rule| {
            if rule.terminals().next().is_none() {
                rule.weight
            } else {
                0.0
            }
        })
    }

    /// Every nonterminal, grouped with those that it is mutually recursive with through rules that
    /// `follows` accepts. A group comes after those that it uses.
    pub(crate) fn recursive_groups(
        &self,
        follows: impl Fn(&Rule) -> bool,
    ) -> Vec<Vec<NonterminalId>> {
        let rules = self.rules().iter().filter(|rule| follows(rule));
        self.groups_by(rules.flat_map(|rule| rule.nonterminals().map(|child| (rule.lhs, child))))
    }

    /// The [`components`] of a graph over the nonterminals.
    pub(crate) fn groups_by(
        &self,
        edges: impl Iterator<Item = (NonterminalId, NonterminalId)>,
    ) -> Vec<Vec<NonterminalId>> {
        let groups = components(
            self.nonterminals().len(),
            edges.map(|(from, to)| (from.index(), to.index())),
        );
        groups
            .into_iter()
            .map(|group| group.into_iter().map(NonterminalId::from_index).collect())
            .collect()
    }
}

/// The nonterminals that derive a string through rules that `counts` accepts.
pub(crate) fn derivable(grammar: &Grammar, counts: impl Fn(&Rule) -> bool) -> Vec<bool> {
    let mut derives = vec![false; grammar.nonterminals().len()];
    let mut waiting_rules: Vec<Vec<usize>> = vec![Vec::new(); derives.len()];
    let mut children_missing = vec![0_usize; grammar.rules().len()];
    let mut agenda = Vec::new();
    for (index, rule) in grammar.rules().iter().enumerate() {
        if !counts(rule) {
            continue;
        }
        for child in rule.nonterminals() {
            waiting_rules[child.index()].push(index);
            children_missing[index] += 1;
        }
        if children_missing[index] == 0 {
            agenda.push(rule.lhs);
        }
    }
    while let Some(id) = agenda.pop() {
        if std::mem::replace(&mut derives[id.index()], true) {
            continue;
        }
        for &index in &waiting_rules[id.index()] {
            children_missing[index] -= 1;
            if children_missing[index] == 0 {
                agenda.push(grammar.rules()[index].lhs);
            }
        }
    }
    derives
}

/// The nonterminals that `root` leads to through rules that `follows` accepts, `root` included.
pub(crate) fn reachable_from(
    grammar: &Grammar,
    root: NonterminalId,
    follows: impl Fn(&Rule) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; grammar.nonterminals().len()];
    reached[root.index()] = true;
    let mut agenda = vec![root];
    while let Some(parent) = agenda.pop() {
        let rules = grammar.rules_of(parent).iter().map(|&id| grammar.rule(id));
        for child in rules
            .filter(|rule| follows(rule))
            .flat_map(Rule::nonterminals)
        {
            if !std::mem::replace(&mut reached[child.index()], true) {
                agenda.push(child);
            }
        }
    }
    reached
}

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
    // petgraph's Kosaraju is iterative; its Tarjan recurses, and overflows on long chains.
    let sorted = |component: Vec<NodeIndex>| {
        let mut members: Vec<usize> = component.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        members
    };
    let found = petgraph::algo::kosaraju_scc(&graph);
    found.into_iter().map(sorted).collect()
}
