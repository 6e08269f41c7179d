//! Makes rules of a cluster, and gives each sentence its shortest partial parse (section 6).

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::sequences::Sequence;
use super::text::{Corners, Parsed, Text, code_lengths};
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::shortest::{Chart, FixedTrie, Step};
use crate::learners::common::symbols::Sym;

/// No phrase is made of more symbols than this in one round, which bounds the time for a very long sentence.
const WIDEST: usize = 30;
/// How many sentences one thread takes at a time. The result does not depend on it.
const SENTENCES_AT_ONCE: usize = 2000;
/// A sentence is parsed again only if it holds this many of the first symbols of some new rule.
const PREFIX_LENGTH: usize = 2;

/// Adds a rule for each member of a cluster, and parses the text further. Each fragment of a partial parse costs
/// `fragment_cost` nats besides its symbol.
///
/// A nonterminal that is in the cluster by itself gets the rules, which is where recursion comes from.
pub(super) fn add_rules(text: &mut Text<'_>, members: &[&Sequence], fragment_cost: f64) {
    let lone = members
        .iter()
        .find_map(|member| text.lone_nonterminal(&member.symbols));
    let lhs = lone.unwrap_or_else(|| text.new_nonterminal());

    // The code is the one that would be best if every member were rewritten.
    let mut rule_counts = text.rules.clone();
    let mut symbol_counts = text.symbol_counts();
    let mut prefixes: FxHashSet<&[Sym]> = FxHashSet::default();
    for member in members {
        // A second nonterminal alone could close a unary cycle, and by itself it saves nothing.
        if text.lone_nonterminal(&member.symbols).is_some() {
            continue;
        }
        text.rules.add(lhs, &member.symbols, 0.0);
        rule_counts.add(lhs, &member.symbols, member.count as f64);
        symbol_counts[lhs.symbol().index()] += member.count as f64;
        prefixes.insert(&member.symbols[..member.symbols.len().min(PREFIX_LENGTH)]);
    }

    let may_use_a_new_rule = |sentence: &[Sym]| {
        let mut parts = (1..=PREFIX_LENGTH).flat_map(|length| sentence.windows(length));
        parts.any(|part| prefixes.contains(part))
    };
    let code = Code::new(&rule_counts, &symbol_counts, fragment_cost);
    parse(text, &code, may_use_a_new_rule);
}

/// Parses the tags again with all rules, so that a later rule can undo the cut that an earlier one made.
pub(super) fn parse_afresh(text: &mut Text<'_>, fragment_cost: f64) {
    let code = Code::new(&text.rules, &text.symbol_counts(), fragment_cost);
    text.forget_parses();
    parse(text, &code, |_| true);
}

/// The description length of each part of a partial parse, in nats.
struct Code {
    /// The rules, under the same positions as in the text.
    rules: FixedTrie,
    /// For each symbol, the length of a fragment that has it at the top.
    fragments: Vec<f64>,
}

impl Code {
    fn new(rule_counts: &RuleCounts, symbol_counts: &[f64], fragment_cost: f64) -> Self {
        let mut fragments = code_lengths(symbol_counts);
        for length in &mut fragments {
            *length += fragment_cost;
        }
        Self {
            rules: FixedTrie::new(rule_counts.costs()),
            fragments,
        }
    }
}

/// Replaces each sentence that `is_wanted` by its shortest partial parse, and counts the rules that this applies.
fn parse(text: &mut Text<'_>, code: &Code, is_wanted: impl Fn(&[Sym]) -> bool + Sync) {
    let parse_batch = |sentences: &[Range<usize>]| {
        let mut batch = Batch::new(text.rules.len());
        for sentence in sentences.iter().cloned() {
            if is_wanted(&text.parsed.symbols[sentence.clone()]) {
                batch.push_parse(&text.parsed, sentence, code);
            } else {
                batch.parsed.extend_from(&text.parsed, sentence);
            }
            batch.parsed.push_tag(text.tagset.boundary());
        }
        batch
    };
    let sentences = text.sentences();
    let batches: Vec<Batch> = sentences
        .par_chunks(SENTENCES_AT_ONCE)
        .map(parse_batch)
        .collect();

    text.parsed = Parsed::default();
    text.parsed.push_tag(text.tagset.boundary());
    for batch in batches {
        text.parsed
            .extend_from(&batch.parsed, 0..batch.parsed.symbols.len());
        for (position, uses) in batch.uses.into_iter().enumerate() {
            text.rules[position] += uses;
        }
    }
}

/// What one thread makes of some consecutive sentences.
struct Batch {
    /// The sentences, with a boundary after each.
    parsed: Parsed,
    /// How often each rule was applied.
    uses: Vec<f64>,
    chart: Chart,
}

impl Batch {
    fn new(rule_count: usize) -> Self {
        Self {
            parsed: Parsed::default(),
            uses: vec![0.0; rule_count],
            chart: Chart::default(),
        }
    }

    /// Appends the shortest partial parse of one sentence of `source`.
    fn push_parse(&mut self, source: &Parsed, sentence: Range<usize>, code: &Code) {
        let symbols = &source.symbols[sentence.clone()];
        let corners = &source.corners[sentence];
        self.chart.fill(&code.rules, symbols, WIDEST, None);
        let fragments = self
            .chart
            .partial_parse(|symbol| code.fragments[symbol.index()]);

        let mut start = 0;
        for &index in &fragments {
            let fragment = self.chart.edge(index);
            let left = corners[start].left;
            let right = corners[fragment.end() - 1].right;
            self.parsed.push(fragment.symbol, Corners { left, right });
            start = fragment.end();
        }
        for position in self
            .chart
            .steps(&fragments)
            .into_iter()
            .filter_map(Step::rule)
        {
            self.uses[position] += 1.0;
        }
    }
}
