//! The grammar in And-Or form (section 2): for each AND symbol, its two OR symbols and how often each rule was
//! used.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sides::{BySide, Pair, Side};
use crate::learners::common::symbols::{Nonterminal, Numbering, Sym};

/// An AND symbol, which also names its group. An older one is less than a newer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct And(Nonterminal);

impl And {
    pub(super) fn symbol(self) -> Sym {
        self.0.symbol()
    }
}

/// An OR symbol. Each belongs to one group, and none ever stands in a sentence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Or {
    pub(super) and: And,
    pub(super) side: Side,
}

impl Or {
    /// The other OR symbol of the same group.
    pub(super) fn sibling(self) -> Self {
        Self {
            and: self.and,
            side: self.side.other(),
        }
    }
}

/// What an OR symbol chooses among, and how often each member was reduced to it.
pub(super) type Members = IndexMap<Sym, u32, FxBuildHasher>;

#[derive(Clone, Debug, Default)]
struct Group {
    members: BySide<Members>,
    /// How often the AND symbol was made, which is the sum of the counts on either side.
    total: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Groups {
    /// The AND symbols are the nonterminals after the start symbol.
    numbering: Numbering,
    groups: Vec<Group>,
    /// For each symbol, the OR symbols above it, oldest rule first.
    parents: FxHashMap<Sym, Vec<Or>>,
}

impl Groups {
    pub(super) fn new(numbering: Numbering) -> Self {
        Self {
            numbering,
            groups: Vec::new(),
            parents: FxHashMap::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.groups.len()
    }

    /// The AND symbols so far, oldest first.
    pub(super) fn ands(&self) -> Vec<And> {
        (0..self.len()).map(|index| self.and_at(index)).collect()
    }

    pub(super) fn members(&self, or: Or) -> &Members {
        &self.group(or.and).members[or.side]
    }

    /// How often an AND symbol was made.
    pub(super) fn total(&self, and: And) -> f64 {
        self.group(and).total.into()
    }

    /// Eq. 5 and 6: the probability that an OR symbol chooses `member`.
    pub(super) fn probability(&self, or: Or, member: Sym) -> f64 {
        match self.members(or).get(&member) {
            Some(&count) => f64::from(count) / self.total(or.and).max(1.0),
            None => 0.0,
        }
    }

    /// The OR symbols that have `symbol` for a member.
    pub(super) fn parents(&self, symbol: Sym) -> &[Or] {
        self.parents.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// Whether `and` yields the pair.
    pub(super) fn yields(&self, and: And, pair: Pair) -> bool {
        let members = &self.group(and).members;
        members.left.contains_key(&pair.left) && members.right.contains_key(&pair.right)
    }

    /// The oldest AND symbol that yields the pair.
    pub(super) fn reduction_of(&self, pair: Pair) -> Option<And> {
        let fits = |or: &&Or| {
            or.side == Side::Left && self.members(or.sibling()).contains_key(&pair.right)
        };
        let parents = self.parents(pair.left).iter();
        parents.filter(fits).map(|or| or.and).min()
    }

    /// Adds a group with no members.
    pub(super) fn add_group(&mut self) -> And {
        self.groups.push(Group::default());
        self.and_at(self.len() - 1)
    }

    pub(super) fn add_member(&mut self, or: Or, member: Sym) {
        self.group_mut(or.and).members[or.side].insert(member, 0);
        self.parents.entry(member).or_default().push(or);
    }

    /// Counts reductions of a pair in, or with a negative `times` out. `and` must yield the pair.
    pub(super) fn record(&mut self, and: And, pair: Pair, times: i32) {
        let group = self.group_mut(and);
        group.total = group.total.wrapping_add_signed(times);
        for side in Side::BOTH {
            let count = &mut group.members[side][&pair[side]];
            *count = count.wrapping_add_signed(times);
        }
    }

    fn and_at(&self, index: usize) -> And {
        And(self.numbering.nonterminal(index + 1))
    }

    fn index_of(&self, and: And) -> usize {
        self.numbering.position(and.0) - 1
    }

    fn group(&self, and: And) -> &Group {
        &self.groups[self.index_of(and)]
    }

    fn group_mut(&mut self, and: And) -> &mut Group {
        let index = self.index_of(and);
        &mut self.groups[index]
    }
}
