//! How fast the real language server answers, and how much memory it takes.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../e2e/lsp/client.rs"]
mod client;

use std::fmt::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use grammar_dsl::random::{self, Generator};
use grammar_dsl::{Grammar, Sampler};
use rand::Rng;
use serde_json::{Value, json};

use client::{Client, at, range};

const ALTERNATIVES: usize = 10;
const FEATURES: [&str; 7] = [
    "semanticTokens/range",
    "semanticTokens/full/delta",
    "inlayHint",
    "codeLens",
    "foldingRange",
    "documentSymbol",
    "documentLink",
];
const KEY_PRESSES: u32 = 200;
const CORPUS_SENTENCES: usize = 1000;
/// The grammar's first rule is on this line.
const HEADER_LINES: usize = 2;

/// Latency and memory of `pcfg lsp` on large grammars. Memory is read from /proc, so it needs Linux
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The size of the grammar that is edited; the one that is only opened is ten times that
    #[arg(long, default_value_t = 30_000)]
    rules: usize,
    /// How many edits the test of memory makes; 0 leaves it out
    #[arg(long, default_value_t = 10_000)]
    edits: u32,
}

/// A consistent grammar with one rule on each line. Each nonterminal has four binary rules, one mixed
/// rule and five words; children are drawn at random, so almost all are mutually recursive.
fn grammar_text(rules: usize) -> String {
    let nonterminals = rules / ALTERNATIVES;
    let mut rng = random::seeded(1);
    let mut text = "#@corpus corpus.txt\n%start N0\n".to_owned();
    for (lhs, alternative) in
        (0..nonterminals).flat_map(|lhs| (0..ALTERNATIVES).map(move |index| (lhs, index)))
    {
        let [left, right] = [(); 2].map(|()| rng.random_range(0..nonterminals));
        let word = rng.random_range(0..nonterminals) * 6 + alternative % 6;
        let _ = match alternative {
            0 => writeln!(
                text,
                "N{lhs} -> N{} N{right} [0.09]",
                (lhs + 1) % nonterminals
            ),
            1..4 => writeln!(text, "N{lhs} -> N{left} N{right} [0.09]"),
            4 => writeln!(text, "N{lhs} -> 'w{word}' N{right} [0.09]"),
            _ => writeln!(text, "N{lhs} -> 'w{word}' [0.11]"),
        };
    }
    text
}

/// A server with a grammar open, beside a corpus drawn from it.
struct Session {
    client: Client,
    rules: usize,
    version: u32,
    rng: Generator,
    /// The line in which a digit has been typed, and not yet deleted.
    typed_in: Option<(usize, usize)>,
    lines: Vec<usize>,
    /// The id of the latest semantic tokens.
    tokens: Value,
    first_diagnostics: Duration,
    _folder: tempfile::TempDir,
}

impl Session {
    fn open(rules: usize) -> Result<Self> {
        let text = grammar_text(rules);
        let folder = tempfile::tempdir()?;
        let grammar: Grammar = text.parse()?;
        let sampler = Sampler::new(&grammar).with_node_limit(100);
        let drawn = sampler
            .trees(grammar.start(), random::seeded(2))
            .take(CORPUS_SENTENCES);
        std::fs::write(
            folder.path().join("corpus.txt"),
            drawn
                .map(|tree| grammar.sentence(&tree.words()) + "\n")
                .collect::<String>(),
        )?;

        let start = Instant::now();
        let uri = format!("file://{}/g.pcfg", folder.path().display());
        let mut client = Client::start(json!({"capabilities": {}})).open(&uri, &text);
        ensure!(
            client
                .diagnostics(1)
                .iter()
                .all(|finding| finding["severity"] != 1),
            "the grammar has errors"
        );
        let first_diagnostics = start.elapsed();
        let lines = text.lines().map(str::len).collect();
        Ok(Self {
            client,
            rules,
            version: 1,
            rng: random::seeded(3),
            typed_in: None,
            lines,
            tokens: json!(""),
            first_diagnostics,
            _folder: folder,
        })
    }

    /// An editor does this once, on opening, and from then on asks for changes.
    fn fetch_tokens(&mut self) {
        self.tokens = self.client.ask("semanticTokens/full", json!({}))["resultId"].take();
    }

    fn some_line(&mut self) -> usize {
        HEADER_LINES + self.rng.random_range(0..self.rules)
    }

    /// Types a digit into a weight, or deletes the last one typed. The grammar stays free of errors, so
    /// every check runs. Returns when it was pressed.
    fn press_a_key(&mut self) -> Instant {
        self.version += 1;
        for mut message in self
            .client
            .unread
            .drain(..)
            .filter(|message| message["result"]["resultId"].is_string())
        {
            self.tokens = message["result"]["resultId"].take();
        }
        let pressed = Instant::now();
        if let Some((line, column)) = self.typed_in.take() {
            self.client
                .edit(self.version, range(line, column, column + 1), "");
            return pressed;
        }
        let line = self.some_line();
        let column = self.lines[line] - 1;
        self.client
            .edit(self.version, range(line, column, column), "1");
        self.typed_in = Some((line, column));
        pressed
    }

    /// What an editor asks after each key press, for a window of 60 lines. Nothing waits for the answers.
    fn ask_as_an_editor(&mut self) {
        let line = self.some_line();
        let window = json!({"start": at(line, 0)["position"], "end": at(line + 60, 0)["position"]});
        let params = json!({"textDocument": {"uri": self.client.uri}, "range": window, "previousResultId": self.tokens});
        for feature in FEATURES {
            self.client
                .begin(&format!("textDocument/{feature}"), params.clone());
        }
    }

    fn time_request(&mut self, feature: &str) -> Result<Duration> {
        let line = self.some_line();
        let start = Instant::now();
        let answer = self
            .client
            .ask(feature, at(line, self.lines[line] - " [0.11]".len() - 2));
        ensure!(
            answer != Value::Null && answer["items"] != json!([]),
            "no {feature} on line {line}"
        );
        Ok(start.elapsed())
    }

    /// A field of /proc/PID/status, in megabytes.
    fn memory(&self, field: &str) -> Result<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.client.server.id()))?;
        let value = status
            .lines()
            .find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1));
        Ok(value.context("no such field")?.parse::<f64>()? * 1024.0 / 1e6)
    }
}

fn print_times(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let [median, p95] =
        [50, 95].map(|percent| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3);
    println!(
        "| {what} | median {median:.1} ms, p95 {p95:.1} ms, of {} |",
        times.len()
    );
}

fn typing(rules: usize) -> Result<()> {
    let mut session = Session::open(rules)?;
    session.fetch_tokens();
    let mut diagnostics = Vec::new();
    let mut at_once: [Vec<Duration>; 2] = Default::default();
    let mut meanwhile: [Vec<Duration>; 2] = Default::default();
    let features = ["hover", "completion"];
    for press in 0..KEY_PRESSES as usize {
        session.client.read_waiting();
        let start = session.press_a_key();
        session.ask_as_an_editor();
        at_once[press % 2].push(session.time_request(features[press % 2])?);
        session.client.diagnostics(session.version);
        diagnostics.push(start.elapsed());
        // Longer pauses let the slow checks begin, so that the next key press meets them.
        std::thread::sleep(Duration::from_millis(session.rng.random_range(30..500)));
    }
    let mut settling = Vec::new();
    for _ in 0..10 {
        let start = session.press_a_key();
        session.client.diagnostics(session.version);
        while !session
            .client
            .unread
            .iter()
            .any(|message| message["params"]["settled"] == true)
        {
            for (times, feature) in meanwhile.iter_mut().zip(features) {
                std::thread::sleep(Duration::from_millis(10));
                times.push(session.time_request(feature)?);
            }
        }
        settling.push(start.elapsed());
    }
    print_times(
        &format!("{rules} rules: key press to diagnostics"),
        diagnostics,
    );
    for ((feature, at_once), meanwhile) in features.iter().zip(at_once).zip(meanwhile) {
        print_times(&format!("{feature}, sent with the key press"), at_once);
        print_times(&format!("{feature}, while the slow checks run"), meanwhile);
    }
    print_times("key press to the last slow check", settling);
    Ok(())
}

fn memory(rules: usize, edits: u32) -> Result<()> {
    let mut session = Session::open(rules)?;
    let mut sizes = Vec::new();
    session.fetch_tokens();
    for edit in 1..=edits {
        session.press_a_key();
        session.ask_as_an_editor();
        session.client.diagnostics(session.version);
        if edit % (edits / 50).max(1) == 0 {
            session.client.settled(session.version);
        }
        if edit % (edits / 5).max(1) == 0 || edit == edits / 50 {
            sizes.push(format!("{:.0} MB after {edit}", session.memory("VmRSS")?));
        }
    }
    println!(
        "| resident memory over {edits} edits | {} |",
        sizes.join(", ")
    );
    Ok(())
}

pub(crate) fn run(args: &Args) -> Result<()> {
    ensure!(
        args.rules >= ALTERNATIVES && args.rules.is_multiple_of(ALTERNATIVES),
        "--rules takes a multiple of {ALTERNATIVES}"
    );
    println!("| measure | result |\n|---|---|");
    typing(args.rules)?;
    if args.edits > 0 {
        memory(args.rules, args.edits)?;
    }
    let mut large = Session::open(10 * args.rules)?;
    let start = Instant::now();
    println!(
        "| {} rules: start to first diagnostics | {:.2} s |",
        large.rules,
        large.first_diagnostics.as_secs_f64()
    );
    large.client.settled(1);
    println!(
        "| from those to the last slow check | {:.1} s |",
        start.elapsed().as_secs_f64()
    );
    for _ in 0..30 {
        large.press_a_key();
        large.client.diagnostics(large.version);
    }
    large.client.settled(large.version);
    println!(
        "| peak memory, with the slow checks and 30 edits | {:.0} MB |",
        large.memory("VmHWM")?
    );
    Ok(())
}
