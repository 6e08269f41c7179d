//! The grammar in And-Or form: for each AND symbol, its two OR symbols and how often each rule was used.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::table::Sym;

/// An OR symbol: an AND symbol, and one of its sides (0 is the left).
pub(super) type Or = (Sym, usize);
pub(super) type Members = IndexMap<Sym, u32, FxBuildHasher>;

#[derive(Clone, Debug)]
pub(super) struct Groups {
    first_and: Sym,
    members: Vec<[Members; 2]>,
    /// How often each AND symbol was made.
    totals: Vec<u32>,
    /// For each symbol, the OR symbols above it, oldest rule first.
    parents: FxHashMap<Sym, Vec<Or>>,
}

impl Groups {
    pub(super) fn new(first_and: Sym) -> Self {
        Self {
            first_and,
            members: Vec::new(),
            totals: Vec::new(),
            parents: FxHashMap::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn ands(&self) -> std::ops::Range<Sym> {
        self.first_and..self.first_and + self.len() as Sym
    }

    pub(super) fn members(&self, (and, side): Or) -> &Members {
        &self.members[(and - self.first_and) as usize][side]
    }

    pub(super) fn total(&self, and: Sym) -> f64 {
        self.totals[(and - self.first_and) as usize].into()
    }

    pub(super) fn probability(&self, or: Or, member: Sym) -> f64 {
        self.members(or)
            .get(&member)
            .map_or(0.0, |&count| f64::from(count) / self.total(or.0).max(1.0))
    }

    pub(super) fn parents(&self, symbol: Sym) -> &[Or] {
        self.parents.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add_group(&mut self) -> Sym {
        self.members.push(Default::default());
        self.totals.push(0);
        self.ands().end - 1
    }

    pub(super) fn add_member(&mut self, (and, side): Or, member: Sym) {
        self.members[(and - self.first_and) as usize][side].insert(member, 0);
        self.parents.entry(member).or_default().push((and, side));
    }

    /// The oldest AND symbol to which the pair reduces.
    pub(super) fn reduction_of(&self, [left, right]: [Sym; 2]) -> Option<Sym> {
        let fits = |&&(and, side): &&Or| side == 0 && self.members((and, 1)).contains_key(&right);
        self.parents(left)
            .iter()
            .filter(fits)
            .map(|&(and, _)| and)
            .min()
    }

    /// Counts reductions of a pair in, or with a negative `times` out.
    pub(super) fn record(&mut self, and: Sym, pair: [Sym; 2], times: i32) {
        let index = (and - self.first_and) as usize;
        self.totals[index] = self.totals[index].wrapping_add_signed(times);
        for (members, symbol) in self.members[index].iter_mut().zip(pair) {
            members[&symbol] = members[&symbol].wrapping_add_signed(times);
        }
    }
}
