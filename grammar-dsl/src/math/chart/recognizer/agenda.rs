//! A bottom-up chart, filled from left to right. Each edge is made once, so cycles end.

use rustc_hash::FxHashMap;

use super::trie::ROOT;
use super::{Application, OutOfSteps, Recognizer, spend};
use crate::math::{Node, NonterminalId, RuleId, Symbol, Tree};

const NONE: u32 = u32::MAX;
/// A prefix that can go on in more ways than this waits for any symbol, and not for each.
const MOST_WAITS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Label {
    /// A whole symbol.
    Found(Symbol),
    /// The beginning of some right-hand sides, as a node of the trie.
    Prefix(u32),
    /// So many children of the banned rule, where its banned application begins. It is followed apart
    /// from the trie, which forgets where children begin.
    Watched { children: u32, is_banned: bool },
}

#[derive(Clone, Copy, Debug)]
enum Origin {
    Input,
    Rule { rule: RuleId, prefix: u32 },
    Empty,
    Extended { prefix: u32, child: u32 },
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    label: Label,
    start: u32,
    origin: Origin,
}

/// A prefix that waits for a symbol, in a linked list of those that wait for the same.
#[derive(Clone, Copy)]
struct Waiting {
    prefix: u32,
    next: u32,
}

pub(super) struct Chart<'a> {
    recognizer: &'a Recognizer<'a>,
    banned: Option<Application<'a>>,
    edges: Vec<Edge>,
    /// The position at which the edges now being made end, and those edges by label and start.
    end: u32,
    current: FxHashMap<(Label, u32), u32>,
    heads: FxHashMap<(u32, Option<Symbol>), u32>,
    waiting: Vec<Waiting>,
    work: usize,
}

impl<'a> Chart<'a> {
    pub(super) fn fill(
        recognizer: &'a Recognizer<'a>,
        form: &[Symbol],
        banned: Option<Application<'a>>,
        steps: &mut usize,
    ) -> Result<Self, OutOfSteps> {
        let mut chart = Self {
            recognizer,
            banned,
            edges: Vec::with_capacity(64),
            end: 0,
            current: FxHashMap::with_capacity_and_hasher(32, Default::default()),
            heads: FxHashMap::with_capacity_and_hasher(64, Default::default()),
            waiting: Vec::with_capacity(64),
            work: 0,
        };
        let mut next = 0;
        for end in 0..=form.len() {
            chart.end = end as u32;
            chart.current.clear();
            if end > 0 {
                chart.add(Label::Found(form[end - 1]), chart.end - 1, Origin::Input);
            }
            chart.add(Label::Prefix(ROOT), chart.end, Origin::Empty);
            if banned.is_some_and(|banned| banned.boundaries[0] == end) {
                chart.add(
                    Label::Watched {
                        children: 0,
                        is_banned: true,
                    },
                    chart.end,
                    Origin::Empty,
                );
            }
            while next < chart.edges.len() {
                chart.process(next as u32, end == form.len());
                spend(steps, std::mem::take(&mut chart.work))?;
                next += 1;
            }
        }
        Ok(chart)
    }

    /// The edge for `root` over the whole input.
    pub(super) fn spanning(&self, root: NonterminalId) -> Option<u32> {
        self.current.get(&(Label::Found(root.into()), 0)).copied()
    }

    fn add(&mut self, label: Label, start: u32, origin: Origin) {
        self.work += 1;
        self.current.entry((label, start)).or_insert_with(|| {
            self.edges.push(Edge {
                label,
                start,
                origin,
            });
            self.edges.len() as u32 - 1
        });
    }

    fn process(&mut self, index: u32, is_at_end: bool) {
        let (Edge { label, start, .. }, recognizer) = (self.edges[index as usize], self.recognizer);
        match (label, self.banned) {
            (Label::Found(symbol), _) => {
                if let Some(node) = recognizer.trie.child(ROOT, symbol) {
                    self.add(
                        Label::Prefix(node),
                        start,
                        Origin::Extended {
                            prefix: NONE,
                            child: index,
                        },
                    );
                }
                for awaited in [Some(symbol), None] {
                    let mut link = self.heads.get(&(start, awaited)).copied().unwrap_or(NONE);
                    while let Some(&Waiting { prefix, next }) = self.waiting.get(link as usize) {
                        self.work += usize::from(awaited.is_none());
                        self.extend(prefix, symbol, index);
                        link = next;
                    }
                }
            }
            (Label::Prefix(node), banned) => {
                let contents = &recognizer.trie.nodes[node as usize];
                let watched = banned
                    .filter(|banned| banned.boundaries[0] == start as usize)
                    .map(|banned| banned.rule);
                for &rule in contents
                    .complete
                    .iter()
                    .filter(|&&rule| Some(rule) != watched)
                {
                    self.complete(rule, index);
                }
                let has_empty_rules = !recognizer.trie.nodes[ROOT as usize].complete.is_empty();
                if node != ROOT && !has_empty_rules && contents.children.len() > MOST_WAITS {
                    self.enlist(index, None);
                } else if node != ROOT && (!is_at_end || has_empty_rules) {
                    contents
                        .children
                        .iter()
                        .for_each(|&(symbol, _)| self.wait(index, symbol));
                }
            }
            (
                Label::Watched {
                    children,
                    is_banned,
                },
                Some(banned),
            ) => {
                match recognizer
                    .grammar
                    .rule(banned.rule)
                    .rhs
                    .get(children as usize)
                {
                    Some(&symbol) => self.wait(index, symbol),
                    None if !is_banned => self.complete(banned.rule, index),
                    None => {}
                }
            }
            (Label::Watched { .. }, None) => {}
        }
    }

    fn complete(&mut self, rule: RuleId, prefix: u32) {
        let lhs = self.recognizer.grammar.rule(rule).lhs;
        self.add(
            Label::Found(lhs.into()),
            self.edges[prefix as usize].start,
            Origin::Rule { rule, prefix },
        );
    }

    fn enlist(&mut self, prefix: u32, awaited: Option<Symbol>) {
        self.work += 1;
        let next = self
            .heads
            .insert((self.end, awaited), self.waiting.len() as u32)
            .unwrap_or(NONE);
        self.waiting.push(Waiting { prefix, next });
    }

    /// An empty constituent may have been found before anything waited for it.
    fn wait(&mut self, prefix: u32, symbol: Symbol) {
        self.enlist(prefix, Some(symbol));
        if let Some(&empty) = self.current.get(&(Label::Found(symbol), self.end)) {
            self.extend(prefix, symbol, empty);
        }
    }

    fn extend(&mut self, prefix: u32, symbol: Symbol, child: u32) {
        let Edge { label, start, .. } = self.edges[prefix as usize];
        let longer = match (label, self.banned) {
            (Label::Prefix(node), _) => self.recognizer.trie.child(node, symbol).map(Label::Prefix),
            (
                Label::Watched {
                    children,
                    is_banned,
                },
                Some(banned),
            ) => {
                let is_banned =
                    is_banned && banned.boundaries[children as usize + 1] == self.end as usize;
                Some(Label::Watched {
                    children: children + 1,
                    is_banned,
                })
            }
            _ => None,
        };
        if let Some(longer) = longer {
            self.add(longer, start, Origin::Extended { prefix, child });
        }
    }

    /// Empty rules can make a tree far larger than its chart, so its nodes take steps too.
    pub(super) fn tree(&self, root: u32, steps: &mut usize) -> Result<Tree, OutOfSteps> {
        let (mut nodes, mut pending) = (Vec::new(), vec![root]);
        while let Some(index) = pending.pop() {
            spend(steps, 1)?;
            match self
                .edges
                .get(index as usize)
                .map(|edge| (edge.label, edge.origin))
            {
                Some((Label::Found(symbol), Origin::Input)) => nodes.push(Node::Leaf(symbol)),
                Some((_, Origin::Rule { rule, prefix })) => {
                    nodes.push(Node::Rule(rule));
                    pending.push(prefix);
                }
                Some((_, Origin::Extended { prefix, child })) => pending.extend([child, prefix]),
                _ => {}
            }
        }
        Ok(Tree::from_preorder(nodes))
    }
}
