//! Viterbi parsing and one pass of EM, beside Mark Johnson's programs.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use grammar_dsl::{Grammar, Rule, Symbol};
use pcfg_induce::corpus::{Corpus, CorpusOptions};
use pcfg_induce::files::Source;

use crate::support::{BINARY, Measured, data, measure, own_data};

const RUNS: usize = 3;

/// Speed beside Johnson's programs, with the results compared
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The path of Johnson's CKY parser, llncky
    #[arg(long)]
    cky: Option<PathBuf>,
    /// The path of Johnson's inside-outside program, io
    #[arg(long)]
    io: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let trees = data("trees/masc.trees")?;
    let treebank: Grammar = measure(
        Command::new(BINARY)
            .args(["induce", "-a", "treebank"])
            .arg(&trees),
    )?
    .stdout
    .parse()?;
    // The peer for EM stops at a rule like NP -> NP.
    let treebank = treebank
        .filtered(|_, rule| *rule.rhs != [rule.lhs.into()])
        .normalized();
    let corpus = Corpus::read(&[Source::new(&trees)], &CorpusOptions::default())?;
    let of_length = |from: usize, to: usize| -> Vec<String> {
        corpus
            .sentences()
            .filter(|words| (from..=to).contains(&words.len()))
            .map(|words| corpus.words(words).join(" "))
            .collect()
    };
    let random: Vec<String> = std::fs::read_to_string(own_data("bench/sents1000.txt"))?
        .lines()
        .map(str::to_owned)
        .collect();
    let mut dense = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(own_data("bench/dense30.lt.gz"))?)
        .read_to_string(&mut dense)?;
    let dense = from_johnson(&dense)?;
    let sparse = from_johnson(&std::fs::read_to_string(own_data("bench/sparse30.lt"))?)?;

    println!(
        "| work | sentences | ours, ms each | peer's | ratio | results differ by | two threads |\n|---|---|---|---|---|---|---|"
    );
    let short = of_length(10, 15);
    let long = of_length(30, 40);
    for (name, grammar, sentences, shared, is_em) in [
        (
            "Viterbi, treebank, 10 to 15 words",
            &treebank,
            &short[..],
            600,
            false,
        ),
        (
            "Viterbi, treebank, 30 to 40 words",
            &treebank,
            &long[..200],
            60,
            false,
        ),
        ("Viterbi, dense30", &dense, &random[..], 150, false),
        ("EM, sparse30", &sparse, &random[..], 1000, true),
        (
            "EM, treebank, 10 to 15 words",
            &treebank,
            &short[..],
            150,
            true,
        ),
        ("EM, dense30", &dense, &random[..], 48, true),
    ] {
        let peer = if is_em {
            args.io.as_deref()
        } else {
            args.cky.as_deref()
        };
        println!(
            "| {name} | {shared} | {} |",
            compare(grammar, sentences, shared, is_em, peer)?
        );
    }
    generation()
}

fn fastest(mut run: impl FnMut() -> Result<Measured>) -> Result<Measured> {
    // Other load only ever adds time, so the fastest run is the truest.
    let runs: Vec<Measured> = (0..RUNS).map(|_| run()).collect::<Result<_>>()?;
    runs.into_iter()
        .min_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds))
        .context("no run")
}

fn generation() -> Result<()> {
    let grammar = own_data("targets/embedding.pcfg");
    let run = fastest(|| {
        measure(
            Command::new(BINARY)
                .args(["generate", "-n", "1000000", "--seed", "1"])
                .arg(&grammar),
        )
    })?;
    let sentences = run.stdout.lines().count();
    let words = run.stdout.split_whitespace().count();
    println!(
        "\n`generate` writes {sentences} sentences of embedding ({words} words) in {:.2} seconds.",
        run.wall_seconds
    );
    Ok(())
}

/// Lines of `weight A --> B C`, in which names begin with a capital.
fn from_johnson(text: &str) -> Result<Grammar> {
    let quoted = |symbol: &str| {
        if symbol.starts_with('w') {
            format!("'{symbol}'")
        } else {
            symbol.to_owned()
        }
    };
    let rule = |line: &str| {
        let (weight, rule) = line.split_once(' ')?;
        let symbols: Vec<String> = rule.replace("-->", "->").split(' ').map(quoted).collect();
        Some(format!("{} [{weight}]\n", symbols.join(" ")))
    };
    Ok(text.lines().filter_map(rule).collect::<String>().parse()?)
}

/// The peers get numbers for names and words, which spares them every awkward character.
fn to_johnson(grammar: &Grammar, word_mark: &str) -> String {
    let spelled = |symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => format!("N{}", id.index()),
        Symbol::Terminal(id) => format!("{word_mark}w{}{word_mark}", id.index()),
    };
    let line = |rule: &Rule| {
        format!(
            "{:e} N{} --> {}\n",
            rule.weight,
            rule.lhs.index(),
            rule.rhs
                .iter()
                .map(spelled)
                .collect::<Vec<String>>()
                .join(" ")
        )
    };
    grammar.rules().iter().map(line).collect()
}

/// The peer is slow, so the two are compared on the first `shared` sentences. Threads are compared on all.
fn compare(
    grammar: &Grammar,
    sentences: &[String],
    shared: usize,
    is_em: bool,
    peer: Option<&Path>,
) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text);
    let numbered = |sentence: &String| {
        sentence
            .split(' ')
            .filter_map(|word| grammar.find_terminal(word))
            .map(|id| format!("w{}", id.index()))
            .collect::<Vec<String>>()
            .join(" ")
            + "\n"
    };
    write("g.pcfg", grammar.to_string())?;
    write("g.lt", to_johnson(grammar, if is_em { "" } else { "_" }))?;
    // Each program also runs on one sentence, so that the time to load the grammar can be taken off.
    let one = ("one", 1);
    let few = ("few", shared);
    let all = ("all", sentences.len());
    for (name, count) in [one, few, all] {
        write(name, sentences[..count].join("\n"))?;
        write(
            &format!("{name}.yld"),
            sentences[..count].iter().map(numbered).collect(),
        )?;
    }
    let timed = |program: &Path,
                 arguments: &str,
                 (input, count): (&str, usize)|
     -> Result<(f64, Measured)> {
        let run = |input: &str| {
            let arguments = arguments.replace("INPUT", input);
            fastest(|| {
                measure(
                    Command::new(program)
                        .current_dir(folder.path())
                        .args(arguments.split(' ')),
                )
            })
        };
        let loading = run(one.0)?;
        let whole = run(input)?;
        Ok((
            1000.0 * (whole.wall_seconds - loading.wall_seconds) / (count - 1) as f64,
            whole,
        ))
    };
    let ours = if is_em {
        "train g.pcfg INPUT --iterations 1"
    } else {
        "parse g.pcfg INPUT --format json"
    };
    let on = |threads: usize, input: (&str, usize)| {
        timed(
            Path::new(BINARY),
            &format!("{ours} --threads {threads}"),
            input,
        )
    };
    let (alone, run) = on(1, few)?;
    let gain = on(1, all)?.0 / on(2, all)?.0;
    let Some(peer) = peer else {
        return Ok(format!("{alone:.2} | no peer was given | | | {gain:.2}"));
    };
    let (theirs, their_run) = timed(
        peer,
        if is_em {
            "-e -d 1 -g g.lt INPUT.yld"
        } else {
            "INPUT.yld g.lt"
        },
        few,
    )?;
    let difference = if is_em {
        weight_difference(grammar, &run.stdout.parse()?, &their_run.stdout)
    } else {
        log_prob_difference(&run.stdout, &their_run.stdout)
    };
    Ok(format!(
        "{alone:.2} | {theirs:.2} | {:.1} | {:.0e} | {gain:.2}",
        theirs / alone,
        difference.context(their_run.stderr)?
    ))
}

/// The greatest difference between the log probabilities of the two best trees of a sentence.
fn log_prob_difference(ours: &str, theirs: &str) -> Option<f64> {
    let difference = |(ours, theirs): (&str, &str)| {
        let ours = serde_json::from_str::<serde_json::Value>(ours).ok()?["log_prob"].as_f64()?;
        Some((ours - theirs.split('\t').next()?.parse::<f64>().ok()?).abs())
    };
    let differences: Option<Vec<f64>> = ours.lines().zip(theirs.lines()).map(difference).collect();
    differences
        .filter(|all| all.len() == ours.lines().count())?
        .into_iter()
        .reduce(f64::max)
}

/// The greatest difference between a trained weight and the peer's expected count, normalised.
fn weight_difference(grammar: &Grammar, trained: &Grammar, counts: &str) -> Option<f64> {
    let counts: HashMap<&str, f64> = counts
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .filter_map(|(count, rule)| Some((rule.trim(), count.parse().ok()?)))
        .collect();
    let text = to_johnson(grammar, "");
    let rules: Vec<&str> = text
        .lines()
        .filter_map(|line| Some(line.split_once(' ')?.1))
        .collect();
    let theirs = grammar
        .reweighted(|id, _| counts.get(rules[id.index()]).copied().unwrap_or(0.0))
        .normalized();
    let ours: HashMap<String, f64> = trained
        .rule_ids()
        .map(|id| (trained.rule_text(id), trained.rule(id).weight))
        .collect();
    let used = theirs.rule_ids().filter(|&id| theirs.rule(id).weight > 0.0);
    used.map(|id| (ours[&theirs.rule_text(id)] - theirs.rule(id).weight).abs())
        .reduce(f64::max)
}
