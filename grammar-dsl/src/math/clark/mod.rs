//! Clark's conditions for a grammar to be learnable from its sentences (Clark 2021, "Beyond Chomsky
//! normal form", Definitions 1 to 7). A verdict is proved, or it is undecided.
//!
//! ```
//! use grammar_dsl::clark::{Options, Report, Verdict};
//! use grammar_dsl::{Cancel, Grammar};
//!
//! let grammar: Grammar = "S -> B\nB -> A B A | 'b'\nA -> 'a'".parse()?;
//! let report = Report::of(&grammar, Options::default(), &Cancel::new())?;
//! assert_eq!((report.rank, report.verdict()), (3, Verdict::Holds));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anchors;
mod complete;
mod contexts;
mod lua;
mod minimal;
mod normal_form;
mod search;

use serde::Serialize;

pub use anchors::Anchors;
pub use complete::{Candidate, Redundancy};
pub use lua::Lua;
pub use minimal::Surplus;
pub use normal_form::Irregularity;

use crate::math::{Cancel, Cancelled, Grammar, RuleId};
use search::Searcher;

/// Whether a condition is met. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It is proved to be met.
    Holds,
    /// Neither could be proved.
    Undecided,
    /// It is proved not to be.
    Fails,
}

impl Verdict {
    fn of(has_failed: bool, is_settled: bool) -> Self {
        match (has_failed, is_settled) {
            (true, _) => Self::Fails,
            (false, true) => Self::Holds,
            (false, false) => Self::Undecided,
        }
    }

    /// `holds`, `undecided` or `fails`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        }
    }
}

/// What to decide, and with how much work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The longest right-hand side of the class. Without it, the grammar's own, and at least 2.
    pub rank: Option<usize>,
    /// The bound on the steps of one search. Each condition in all may take 200 times as many.
    pub max_steps: usize,
    /// Decide only anchoring, LUA, and whether other rules derive a rule.
    pub is_brief: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rank: None,
            max_steps: 200_000,
            is_brief: false,
        }
    }
}

/// The verdicts on one grammar, with their evidence. Rules of weight 0 are left out of the grammar, and
/// the copies of a rule count as one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What was asked.
    pub options: Options,
    /// The rank of the class.
    pub rank: usize,
    /// The rules that are not in normal form.
    pub irregular: Vec<(RuleId, Irregularity)>,
    /// The anchors.
    pub anchors: Anchors,
    /// For each rule, by index, whether it is locally unambiguous.
    pub lua: Vec<Lua>,
    /// For each rule, by index, whether it is redundant.
    pub redundancy: Vec<Redundancy>,
    /// The valid rules that are not redundant, and that the grammar lacks.
    pub missing: Vec<Candidate>,
    /// Whether `missing` is known to list them all.
    pub has_all_missing: bool,
    /// The nonterminals that the language can do without.
    pub surplus: Vec<Surplus>,
    /// Why minimality could not be proved, if it could not.
    pub minimality_doubt: Option<&'static str>,
    /// For each rule, its first copy.
    originals: Vec<RuleId>,
}

impl Report {
    /// Decides the conditions.
    pub fn of(grammar: &Grammar, options: Options, cancel: &Cancel) -> Result<Self, Cancelled> {
        let longest = grammar
            .rules()
            .iter()
            .filter(|rule| rule.weight > 0.0)
            .map(|rule| rule.rhs.len())
            .max();
        let rank = options.rank.or(longest).unwrap_or(0).max(2);
        let mut searcher = Searcher::new(grammar, options.max_steps, cancel);
        let mut report = Self {
            options,
            rank,
            irregular: normal_form::irregular_rules(grammar, rank),
            anchors: searcher.anchors.clone(),
            lua: searcher.lua_of_all(),
            redundancy: searcher.redundancy_of_all(options.is_brief),
            missing: Vec::new(),
            has_all_missing: false,
            surplus: Vec::new(),
            minimality_doubt: Some("it was not asked for"),
            originals: searcher.originals.clone(),
        };
        if !options.is_brief {
            (report.missing, report.has_all_missing) = searcher.missing_rules(rank);
            (report.surplus, report.minimality_doubt) = searcher.surplus(&report.irregular);
        }
        cancel.check().map(|()| report)
    }

    /// The rules that the conditions speak of: each once, and none of weight 0.
    pub fn rules<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = RuleId> + Clone + 'a {
        grammar
            .rule_ids()
            .filter(|&id| self.originals[id.index()] == id && grammar.rule(id).weight > 0.0)
    }

    /// Normal form, anchored, LUA, complete and minimal, each with its name in JSON.
    pub fn verdicts(&self) -> [(&'static str, Verdict); 5] {
        let is_redundant = self
            .redundancy
            .iter()
            .any(|redundancy| redundancy.is_redundant() == Some(true));
        let is_settled = self.has_all_missing
            && self
                .redundancy
                .iter()
                .all(|redundancy| redundancy.is_redundant().is_some());
        [
            ("normal_form", Verdict::of(!self.irregular.is_empty(), true)),
            (
                "anchored",
                Verdict::of(!self.anchors.unanchored().is_empty(), true),
            ),
            (
                "lua",
                self.lua
                    .iter()
                    .filter(|lua| **lua != Lua::Absent)
                    .map(Lua::verdict)
                    .max()
                    .unwrap_or(Verdict::Holds),
            ),
            (
                "complete",
                Verdict::of(is_redundant || !self.missing.is_empty(), is_settled),
            ),
            (
                "minimal",
                Verdict::of(!self.surplus.is_empty(), self.minimality_doubt.is_none()),
            ),
        ]
    }

    /// Whether the grammar is in Clark's class (Definition 6).
    pub fn verdict(&self) -> Verdict {
        self.verdicts()
            .into_iter()
            .map(|(_, verdict)| verdict)
            .fold(Verdict::Holds, Verdict::max)
    }
}
