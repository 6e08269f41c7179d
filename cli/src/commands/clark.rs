//! `pcfg clark`

use anyhow::Result;
use grammar_dsl::clark::{Candidate, Lua, Options, Report, Verdict};
use grammar_dsl::diagnostics::wording::listed;
use grammar_dsl::{Cancel, Grammar, NonterminalId, RuleId, TerminalId};
use serde_json::{Map, Value, json};

use crate::Outcome;
use crate::input::GrammarArg;
use crate::output::{self, Format};

/// So many items of each kind of evidence are shown without `--all`.
const ITEMS_SHOWN: usize = 20;

/// Decide whether a grammar is in Clark's learnable class, with evidence
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg clark english.pcfg
  pcfg clark english.pcfg --rank 3 --format json

Exit status: 0 only if every condition is proved to hold.")]
pub(crate) struct Args {
    #[command(flatten)]
    grammar: GrammarArg,
    /// The longest right-hand side in the class [default: that of `#@class`, or the grammar's own]
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u16).range(2..))]
    rank: Option<u16>,
    /// The bound on the steps of each search
    #[arg(long, value_name = "N", default_value_t = Options::default().max_steps)]
    max_steps: usize,
    /// Show all the evidence, and not only the first 20 items of each kind
    #[arg(long)]
    all: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let loaded = args.grammar.load()?;
    let mut options = Options::default();
    options.rank = args
        .rank
        .map(usize::from)
        .or(loaded.analysis.document().pragmas().rank);
    options.max_steps = args.max_steps;
    let report = loaded.analysis.clark(options, &Cancel::new())?;
    output::print(&match args.format {
        Format::Json => format!("{}\n", fields(&report, loaded.grammar())),
        Format::Text => text(
            &report,
            loaded.grammar(),
            if args.all { usize::MAX } else { ITEMS_SHOWN },
        ),
    })?;
    Ok(Outcome::findings_if(report.verdict() != Verdict::Holds))
}

fn inner_nonterminals(grammar: &Grammar) -> impl Iterator<Item = NonterminalId> {
    grammar.nonterminals().filter(|&id| id != grammar.start())
}

fn fields(report: &Report, grammar: &Grammar) -> Value {
    let words = |words: &[TerminalId]| {
        json!(
            words
                .iter()
                .map(|&word| grammar.word(word))
                .collect::<Vec<&str>>()
        )
    };
    let candidate = |rule: &Candidate| json!({ "lhs": grammar.name(rule.lhs), "rhs": grammar.rhs_fields(&rule.rhs) });
    let rule = |id: RuleId| {
        let lua = &report.lua[id.index()];
        let redundancy = &report.redundancy[id.index()];
        let rivals = if let Lua::Rivalled { with, without } = lua {
            Some([with, without].map(|tree| tree.bracketed(grammar)))
        } else {
            None
        };
        json!({
            "lhs": grammar.name(grammar.rule(id).lhs),
            "rhs": grammar.rhs_fields(&grammar.rule(id).rhs),
            "lua": lua.verdict(),
            "witness": lua.witness().map(words),
            "redundant": redundancy.is_redundant(),
            "rivals": rivals,
            "composed_of": redundancy.parts(grammar).map(|parts| parts.each_ref().map(candidate)),
        })
    };
    let anchors: Map<String, Value> = inner_nonterminals(grammar)
        .map(|id| (grammar.name(id).to_owned(), words(report.anchors.words(id))))
        .collect();
    let mut fields = json!({ "rank": report.rank });
    for (name, verdict) in report.verdicts() {
        fields[name] = json!(verdict);
    }
    fields["anchors"] = anchors.into();
    fields["rules"] = grammar.rule_ids().map(rule).collect();
    fields["missing"] = report.missing.iter().map(candidate).collect();
    fields["missing_is_exhaustive"] = report.has_all_missing.into();
    fields["surplus"] = report
        .surplus
        .iter()
        .map(|surplus| surplus.describe(grammar))
        .collect();
    fields["max_steps"] = report.options.max_steps.into();
    fields
}

fn text(report: &Report, grammar: &Grammar, shown: usize) -> String {
    // In the order of `Report::verdicts`.
    let conditions = [
        ("Normal form", on_normal_form(report, grammar)),
        ("Anchored", on_anchors(report, grammar)),
        ("Locally unambiguous", on_ambiguity(report, grammar)),
        ("Complete", on_completeness(report, grammar)),
        ("Minimal", on_minimality(report, grammar)),
    ];
    let class = format!("Clark's class at rank {}", report.rank);
    let mut text = match report.verdict() {
        Verdict::Holds => format!("The grammar is in {class}.\n"),
        Verdict::Fails => format!("The grammar is not in {class}.\n"),
        Verdict::Undecided => format!("Whether the grammar is in {class} is undecided.\n"),
    };
    for ((title, evidence), (_, verdict)) in conditions.into_iter().zip(report.verdicts()) {
        text += &format!("\n{title}: {}\n", verdict.name());
        for items in evidence {
            for line in items.iter().take(shown).flat_map(|item| item.lines()) {
                text += &format!("  {line}\n");
            }
            if items.len() > shown {
                text += &format!("  and {} more like these (--all)\n", items.len() - shown);
            }
        }
    }
    text
}

/// The items of each kind of evidence on one condition.
type Evidence = Vec<Vec<String>>;

fn on_normal_form(report: &Report, grammar: &Grammar) -> Evidence {
    let mut irregular = Vec::new();
    for &(id, why) in &report.irregular {
        irregular.push(format!(
            "{} {}",
            grammar.rule_text(id),
            why.describe(report.rank)
        ));
    }
    vec![irregular]
}

fn on_anchors(report: &Report, grammar: &Grammar) -> Evidence {
    let anchors = &report.anchors;
    let lack = |&id: &NonterminalId| anchors.describe_lack(grammar, id);
    let unanchored = anchors.unanchored().iter().map(lack).collect();
    let mut anchored = Vec::new();
    for id in inner_nonterminals(grammar) {
        let words = anchors.words(id);
        if !words.is_empty() {
            let words = listed(words.iter().map(|&word| grammar.symbol_text(word)));
            anchored.push(format!("{}: {words}", grammar.symbol_text(id)));
        }
    }
    vec![unanchored, anchored]
}

fn on_ambiguity(report: &Report, grammar: &Grammar) -> Evidence {
    let mut rivalled = Vec::new();
    let mut useless = Vec::new();
    let mut undecided = Vec::new();
    let mut witnessed = Vec::new();
    for id in report.rules(grammar) {
        let rule = grammar.rule_text(id);
        let lua = &report.lua[id.index()];
        if let Some(drawing) = lua.drawn_rivals(grammar) {
            let mut item = format!("{rule} is not: every use has a rival. With it, and without:");
            for line in drawing.lines() {
                item += &format!("\n    {line}");
            }
            rivalled.push(item);
        }
        if *lua == Lua::Useless {
            useless.push(format!("{rule} is not: no sentence uses it"));
        }
        if *lua == Lua::Undecided {
            undecided.push(format!("{rule} is {}", undecided_within_bound(report)));
        }
        if let Some(witness) = lua.witness() {
            witnessed.push(format!(
                "{rule} has the witness: {}",
                grammar.sentence(witness)
            ));
        }
    }
    vec![rivalled, useless, undecided, witnessed]
}

fn on_completeness(report: &Report, grammar: &Grammar) -> Evidence {
    let mut evidence = Vec::new();
    if !report.anchors.unanchored().is_empty() {
        let note = "without anchors, a rule counts as valid if its yields fit every context of its left-hand side";
        evidence.push(vec![note.to_owned()]);
    }
    let undecided = undecided_within_bound(report);
    let mut redundant = Vec::new();
    let mut doubtful = Vec::new();
    for id in report.rules(grammar) {
        let rule = grammar.rule_text(id);
        let redundancy = &report.redundancy[id.index()];
        if let Some(why) = redundancy.describe(grammar) {
            redundant.push(format!("{rule} is redundant: {why}"));
        }
        if redundancy.is_redundant().is_none() {
            doubtful.push(format!("{rule} may be redundant: {undecided}"));
        }
    }
    let is_missing = |rule: &Candidate| format!("{} is missing", rule.text(grammar));
    let missing = report.missing.iter().map(is_missing).collect();
    evidence.extend([redundant, missing, doubtful]);
    if !report.has_all_missing {
        evidence.push(vec![format!("more rules may be missing: {undecided}")]);
    }
    evidence
}

fn on_minimality(report: &Report, grammar: &Grammar) -> Evidence {
    if report.surplus.is_empty() {
        let proof = "every anchor is essential and no two have the same contexts, so no anchored grammar has fewer nonterminals";
        let mut reason = report.minimality_doubt.unwrap_or(proof).to_owned();
        if report.minimality_needs_more_steps() {
            reason += ", which --max-steps raises";
        }
        return vec![vec![reason]];
    }
    let surplus = report.surplus.iter();
    vec![surplus.map(|surplus| surplus.describe(grammar)).collect()]
}

fn undecided_within_bound(report: &Report) -> String {
    let steps = report.options.max_steps;
    format!("undecided within {steps} steps a search (--max-steps)")
}
