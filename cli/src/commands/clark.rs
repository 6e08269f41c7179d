//! `pcfg clark`

use anyhow::Result;
use grammar_dsl::clark::{Candidate, Lua, Options, Report, Verdict};
use grammar_dsl::diagnostics::wording::listed;
use grammar_dsl::{Cancel, Grammar, NonterminalId, RuleId, TerminalId};
use serde_json::{Map, Value, json};

use crate::Outcome;
use crate::input::GrammarArg;
use crate::output::{self, Format};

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
            if args.all { usize::MAX } else { 20 },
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
        let (lua, redundancy) = (&report.lua[id.index()], &report.redundancy[id.index()]);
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
    report
        .verdicts()
        .into_iter()
        .for_each(|(name, verdict)| fields[name] = json!(verdict));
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
    let titles = [
        "Normal form",
        "Anchored",
        "Locally unambiguous",
        "Complete",
        "Minimal",
    ];
    let mut text = match report.verdict() {
        Verdict::Holds => format!("The grammar is in Clark's class at rank {}.\n", report.rank),
        Verdict::Fails => format!(
            "The grammar is not in Clark's class at rank {}.\n",
            report.rank
        ),
        Verdict::Undecided => {
            format!(
                "Whether the grammar is in Clark's class at rank {} is undecided.\n",
                report.rank
            )
        }
    };
    for ((title, (_, verdict)), kinds) in titles
        .into_iter()
        .zip(report.verdicts())
        .zip(evidence(report, grammar))
    {
        text += &format!("\n{title}: {}\n", verdict.name());
        for items in kinds {
            text.extend(
                items
                    .iter()
                    .take(shown)
                    .flat_map(|item| item.lines())
                    .map(|line| format!("  {line}\n")),
            );
            text.extend(
                (items.len() > shown)
                    .then(|| format!("  and {} more like these (--all)\n", items.len() - shown)),
            );
        }
    }
    text
}

/// For each condition, the items of each kind of evidence.
fn evidence(report: &Report, grammar: &Grammar) -> [Vec<Vec<String>>; 5] {
    let Report {
        anchors,
        lua,
        redundancy,
        ..
    } = report;
    let bound = format!(
        "within {} steps a search (--max-steps)",
        report.options.max_steps
    );
    let of_rules = |say: &dyn Fn(usize) -> Option<String>| -> Vec<String> {
        report
            .rules(grammar)
            .filter_map(|id| Some(format!("{} {}", grammar.rule_text(id), say(id.index())?)))
            .collect()
    };
    let note = |applies: bool, note: &str| -> Vec<String> {
        applies.then(|| note.to_owned()).into_iter().collect()
    };
    let anchored = inner_nonterminals(grammar).filter(|&id| !anchors.words(id).is_empty());
    let anchors_of = |id: NonterminalId| {
        format!(
            "{}: {}",
            grammar.symbol_text(id),
            listed(
                anchors
                    .words(id)
                    .iter()
                    .map(|&word| grammar.symbol_text(word))
            )
        )
    };
    let indented = |drawing: String| {
        drawing
            .lines()
            .map(|line| format!("\n    {line}"))
            .collect::<String>()
    };
    let minimality = report.minimality_doubt.unwrap_or(
        "every anchor is essential and no two have the same contexts, so no anchored grammar has fewer nonterminals",
    );
    [
        vec![
            report
                .irregular
                .iter()
                .map(|&(id, why)| {
                    format!("{} {}", grammar.rule_text(id), why.describe(report.rank))
                })
                .collect(),
        ],
        vec![
            anchors
                .unanchored()
                .iter()
                .map(|&id| anchors.describe_lack(grammar, id))
                .collect(),
            anchored.map(anchors_of).collect(),
        ],
        vec![
            of_rules(&|rule| {
                Some(format!(
                    "is not: every use has a rival. With it, and without:{}",
                    indented(lua[rule].drawn_rivals(grammar)?)
                ))
            }),
            of_rules(&|rule| {
                (lua[rule] == Lua::Useless).then(|| "is not: no sentence uses it".to_owned())
            }),
            of_rules(&|rule| {
                (lua[rule] == Lua::Undecided).then(|| format!("is undecided {bound}"))
            }),
            of_rules(&|rule| {
                Some(format!(
                    "has the witness: {}",
                    grammar.sentence(lua[rule].witness()?)
                ))
            }),
        ],
        vec![
            note(
                !anchors.unanchored().is_empty(),
                "without anchors, a rule counts as valid if its yields fit every context of its left-hand side",
            ),
            of_rules(&|rule| {
                Some(format!(
                    "is redundant: {}",
                    redundancy[rule].describe(grammar)?
                ))
            }),
            report
                .missing
                .iter()
                .map(|rule| format!("{} is missing", rule.text(grammar)))
                .collect(),
            of_rules(&|rule| {
                redundancy[rule]
                    .is_redundant()
                    .is_none()
                    .then(|| format!("may be redundant: undecided {bound}"))
            }),
            note(
                !report.has_all_missing,
                &format!("more rules may be missing: undecided {bound}"),
            ),
        ],
        vec![
            report
                .surplus
                .iter()
                .map(|surplus| surplus.describe(grammar))
                .collect(),
            note(report.surplus.is_empty(), minimality),
        ],
    ]
}
