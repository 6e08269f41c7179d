//! `pcfg eval`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use grammar_dsl::chart::Parser;
use grammar_dsl::diagnostics::wording::counted;
use pcfg_induce::corpus::{Corpus, CorpusOptions, CorpusReader, Sentence};
use pcfg_induce::ensemble::Language;
use pcfg_induce::eval::{
    BracketOptions, BracketScores, GoldScores, HeldOutScores, SlotScores, TargetScores, TextFit,
    TextScores, accepted_share,
};
use pcfg_induce::files::Source;
use serde_json::{Map, Value, json};

use crate::Outcome;
use crate::input::LoadedGrammar;
use crate::output::{self, Format};
use crate::table::Table;

/// Measure a grammar against its target, held-out text or a treebank
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("against").required(true), after_help = "\
Examples:
  pcfg eval learned.pcfg --target true.pcfg
  pcfg eval learned.pcfg --test held-out.txt --train corpus.txt
  pcfg eval learned.pcfg --test held-out.txt --train corpus.txt --reference careful.pcfg
  pcfg eval learned.pcfg --gold trees.mrg --max-length 10 --format json

Exit status: 1 if a guard of --test fails.")]
pub(crate) struct Args {
    /// The grammar
    file: PathBuf,
    /// The grammar that the corpus was sampled from
    #[arg(long, value_name = "FILE", group = "against")]
    target: Option<PathBuf>,
    /// Sentences that the learner has not seen
    #[arg(long, value_name = "CORPUS", group = "against")]
    test: Option<PathBuf>,
    /// Bracketed trees
    #[arg(long, value_name = "TREES", group = "against")]
    gold: Option<PathBuf>,
    /// With --test: the sentences that it was learned from, for the ratio, BLEU, the guards and the baseline
    #[arg(long, value_name = "CORPUS", conflicts_with_all = ["target", "gold"])]
    train: Option<PathBuf>,
    /// With --test: a grammar that you trust, to judge the samples
    #[arg(long, value_name = "FILE", conflicts_with_all = ["target", "gold"])]
    reference: Option<PathBuf>,
    /// With --gold: only sentences of up to N words, punctuation aside
    #[arg(long, value_name = "N", conflicts_with_all = ["target", "test"])]
    max_length: Option<usize>,
    /// With --gold: count as EVALB does, with whole sentences and phrases of one word
    #[arg(long, conflicts_with_all = ["target", "test"])]
    evalb: bool,
    /// Accept and generate by a weighted vote of an ensemble's members
    #[arg(long, conflicts_with = "gold")]
    vote: bool,
    /// How many sentences to draw [default: 200 with --target, 1000 with --test]
    #[arg(long, value_name = "N", conflicts_with = "gold", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    samples: Option<u32>,
    /// The same seed gives the same figures
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: CorpusOptions,
}

/// One measure of several grammars: its JSON field, its label in the table, and how to take it.
type Measure<Scores> = (&'static str, &'static str, fn(&Scores) -> Value);

const AGAINST_A_TARGET: [Measure<TargetScores>; 8] = [
    ("precision", "precision", |scores| {
        scores.weak.precision.into()
    }),
    ("recall", "recall", |scores| scores.weak.recall.into()),
    ("f", "F", |scores| scores.weak.f().into()),
    (
        "kl_divergence",
        "KL divergence, nats a sentence",
        |scores| scores.kl_divergence.into(),
    ),
    (
        "kl_divergence_of_parsed",
        "  over the samples that parse",
        |scores| scores.kl_divergence_of_parsed.into(),
    ),
    ("exact_match", "trees exactly right", |scores| {
        scores.exact_match.into()
    }),
    (
        "exact_match_of_target",
        "  by the target itself",
        |scores| scores.exact_match_of_target.into(),
    ),
    ("isomorphic", "isomorphic", |scores| {
        scores.isomorphic.into()
    }),
];

const FIT_TO_TEXT: [Measure<TextFit>; 7] = [
    ("known_sentences", "sentences with no unseen word", |fit| {
        fit.sentences.into()
    }),
    ("coverage", "coverage", |fit| fit.coverage.into()),
    ("ratio", "perplexity ratio", |fit| fit.ratio.into()),
    (
        "mixture_perplexity",
        "  grammar and trigrams mixed",
        |fit| fit.mixture_perplexity.into(),
    ),
    ("trigram_perplexity", "  trigrams alone", |fit| {
        fit.trigram_perplexity.into()
    }),
    ("phrase_rules", "phrase rules", |fit| {
        fit.phrase_rules.into()
    }),
    ("swapped_known", "swapped", |fit| fit.swapped.into()),
];

const AGAINST_SLOTS: [Measure<SlotScores>; 3] = [
    ("slots", "slots of several words", |scores| {
        scores.slots.into()
    }),
    ("slots_as_phrases", "  that are phrases", |scores| {
        scores.as_phrases().into()
    }),
    (
        "slots_as_phrases_of_parsed",
        "  in the sentences that parse",
        |scores| scores.as_phrases_of_parsed().into(),
    ),
];

const AGAINST_TEXT: [Measure<TextScores>; 9] = [
    ("precision", "precision (BLEU)", |scores| {
        scores.precision.into()
    }),
    ("recall", "recall", |scores| scores.recall.into()),
    ("f", "F", |scores| scores.f().into()),
    (
        "weighted_precision",
        "precision, weighted by probability",
        |scores| scores.weighted_precision.into(),
    ),
    ("weighted_f", "F with that", |scores| {
        scores.weighted_f().into()
    }),
    ("perplexity", "perplexity of what parses", |scores| {
        scores.perplexity.into()
    }),
    ("swapped", "parsed after a swap", |scores| {
        scores.swapped.into()
    }),
    ("novel", "samples that are new", |scores| {
        scores.novel.into()
    }),
    ("rules", "rules", |scores| scores.rules.into()),
];

const AGAINST_TREES: [Measure<BracketScores>; 6] = [
    ("precision", "precision", |scores| scores.precision().into()),
    ("recall", "recall", |scores| scores.recall().into()),
    ("f", "F", |scores| scores.f().into()),
    ("crossing", "crossing brackets, mean", |scores| {
        scores.crossing().into()
    }),
    ("no_crossing", "sentences with none", |scores| {
        scores.no_crossing().into()
    }),
    (
        "two_crossing_at_most",
        "sentences with two at most",
        |scores| scores.two_crossing_at_most().into(),
    ),
];

/// The same figures in both formats.
struct Report {
    fields: Map<String, Value>,
    text: String,
}

impl Report {
    /// The grammar's measures are fields of their own, and each baseline's are under its name.
    fn new<Scores>(
        measures: &[Measure<Scores>],
        own: &Scores,
        baselines: &[(&str, &Scores)],
    ) -> Self {
        let fields_of = |scores: &Scores| {
            measures
                .iter()
                .map(|(name, _, take)| (name.to_string(), take(scores)))
                .collect()
        };
        let mut fields: Map<String, Value> = fields_of(own);
        fields.extend(
            baselines
                .iter()
                .map(|(name, scores)| (name.replace('-', "_"), Value::Object(fields_of(scores)))),
        );
        let mut table = Table::default();
        if !baselines.is_empty() {
            table.row(
                ["", "grammar"]
                    .into_iter()
                    .chain(baselines.iter().map(|&(name, _)| name)),
            );
        }
        for (name, label, take) in measures {
            let cell = |scores: &Scores| shown(name, &take(scores));
            table.row(
                [label.to_string(), cell(own)]
                    .into_iter()
                    .chain(baselines.iter().map(|(_, scores)| cell(scores))),
            );
        }
        Self {
            fields,
            text: table.to_string(),
        }
    }

    /// One row for each field, label and value.
    fn of_figures(figures: Vec<(&str, &str, Value)>) -> Self {
        let mut fields = Map::new();
        let mut table = Table::default();
        for (name, label, value) in figures {
            table.row([label.to_owned(), shown(name, &value)]);
            fields.insert(name.to_owned(), value);
        }
        Self {
            fields,
            text: table.to_string(),
        }
    }

    fn add_section(&mut self, heading: &str, section: Self) {
        self.fields.extend(section.fields);
        self.text += &format!("\n{heading}\n{}", section.text);
    }

    fn add(&mut self, name: &str, value: impl Into<Value>, line: Option<String>) {
        self.fields.insert(name.to_owned(), value.into());
        self.text.extend(line.map(|line| line + "\n"));
    }
}

/// The value of the field `name`, as a table shows it.
fn shown(name: &str, value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => {
            format!("{:.3}", number.as_f64().unwrap_or_default())
        }
        Value::Bool(answer) => if *answer { "yes" } else { "no" }.to_owned(),
        Value::Null if name == "kl_divergence" => "infinite".to_owned(),
        Value::Null if name == "isomorphic" => "undecided".to_owned(),
        Value::Null => "none".to_owned(),
        other => other.to_string(),
    }
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let source = Source::new(&args.file);
    let loaded = LoadedGrammar::read(&source, args.reading.encoding)?;
    let reading = args
        .reading
        .prepared_for(loaded.analysis.document())
        .map_err(|cause| source.error(None, cause))?;
    let grammar = loaded.grammar();
    let parser = Parser::new(grammar).with_context(|| source.to_string())?;
    let language = if args.vote {
        Language::voted(grammar).with_context(|| source.to_string())?
    } else {
        grammar.into()
    };
    let (report, has_failed) = match (&args.target, &args.test, &args.gold) {
        (Some(target), ..) => (args.against_target(language, target)?, false),
        (_, Some(test), _) => args.against_text(language, test, &reading)?,
        (.., gold) => (
            args.against_trees(
                &parser,
                gold.as_ref().context("give --target, --test or --gold")?,
                &reading,
            )?,
            false,
        ),
    };
    output::print(&if args.format == Format::Json {
        format!("{}\n", Value::Object(report.fields))
    } else {
        report.text
    })?;
    Ok(Outcome::findings_if(has_failed))
}

impl Args {
    fn against_target(&self, language: Language<'_>, path: &Path) -> Result<Report> {
        let source = Source::new(path);
        let (target, samples) = (
            LoadedGrammar::read(&source, self.reading.encoding)?,
            self.samples.unwrap_or(200),
        );
        let scores = TargetScores::of(language, target.grammar(), samples as usize, self.seed);
        Ok(Report::new(
            &AGAINST_A_TARGET,
            &scores.with_context(|| source.to_string())?,
            &[],
        ))
    }

    fn against_text(
        &self,
        language: Language<'_>,
        path: &Path,
        reading: &CorpusOptions,
    ) -> Result<(Report, bool)> {
        let read = |path: &Path| {
            Corpus::read(&[Source::new(path)], reading)
                .inspect(|corpus| output::corpus_summary(corpus.summary()))
        };
        let test = read(path)?;
        let train = self.train.as_deref().map(read).transpose()?;
        if train.is_none() {
            output::note(
                "the perplexity ratio needs --train; without it, a word is unseen if the grammar lacks it",
            );
            output::note(
                "without --train, BLEU has only the test sentences to go by, and two guards are not judged",
            );
        }
        let mut report = self.fit_to_text(&language, train.as_ref(), &test)?;
        let (papers, has_failed) = self.papers_measure(language, train.as_ref(), &test)?;
        report.add_section("The papers' measure, on all test sentences:", papers);
        Ok((report, has_failed))
    }

    fn text_samples(&self) -> usize {
        self.samples.unwrap_or(1000) as usize
    }

    fn fit_to_text(
        &self,
        language: &Language<'_>,
        train: Option<&Corpus>,
        test: &Corpus,
    ) -> Result<Report> {
        let fit = TextFit::of(language.clone(), train, test, self.seed)?;
        if fit.sentences == 0 {
            output::warning(
                "every test sentence has an unseen word, so coverage, the ratio and swapped say nothing",
            );
        }
        let mut figures: Vec<_> = FIT_TO_TEXT
            .iter()
            .map(|&(name, label, take)| (name, label, take(&fit)))
            .collect();
        if let Some(path) = &self.reference {
            let reference = LoadedGrammar::read(&Source::new(path), self.reading.encoding)?;
            let accepted = accepted_share(
                language.clone(),
                reference.grammar(),
                self.text_samples(),
                self.seed,
            );
            figures.push(("accepted", "accepted by the reference", accepted.into()));
        }
        if test.has_marks() {
            let slots = SlotScores::of(language.clone(), test)?;
            figures.extend(
                AGAINST_SLOTS
                    .iter()
                    .map(|&(name, label, take)| (name, label, take(&slots))),
            );
        }
        Ok(Report::of_figures(figures))
    }

    /// The report, and whether a guard fails.
    fn papers_measure(
        &self,
        language: Language<'_>,
        train: Option<&Corpus>,
        test: &Corpus,
    ) -> Result<(Report, bool)> {
        let scores = HeldOutScores::of(language, train, test, self.text_samples(), self.seed)?;
        let measures: Vec<Measure<TextScores>> = AGAINST_TEXT
            .into_iter()
            .filter(|(name, ..)| train.is_some() || *name != "novel")
            .collect();
        let baseline = scores.bigram.as_ref().map(|bigram| ("bigram", bigram));
        let mut report = Report::new(&measures, &scores.grammar, baseline.as_slice());
        report.text.push('\n');
        let line = scores
            .recall_ceiling
            .map(|share| format!("test sentences with no unseen word: {share:.3}"));
        report.add("recall_ceiling", scores.recall_ceiling, line);
        let shared = scores.perplexities.map(|shared| {
            let (sentences, own, bigram) = (counted(shared.sentences, "sentence"), shared.grammar, shared.bigram);
            let line = format!("perplexity on the {sentences} that both parse: {own:.3}, and the bigram's {bigram:.3}");
            (json!({ "sentences": shared.sentences, "perplexity": own, "bigram_perplexity": bigram }), line)
        });
        let (value, line) = shared.unzip();
        report.add("both_parse", value, line);
        let mut guards = Map::new();
        for guard in scores.guards() {
            let label = AGAINST_TEXT
                .iter()
                .find(|(name, ..)| *name == guard.name)
                .map_or("", |(_, label, _)| label);
            let (bound, verdict) = (
                if guard.name == "novel" {
                    "least"
                } else {
                    "most"
                },
                if guard.holds { "holds" } else { "fails" },
            );
            report.text += &format!("guard: {label}, at {bound} {}: {verdict}\n", guard.limit);
            guards.insert(
                guard.name.to_owned(),
                json!({ "limit": guard.limit, "holds": guard.holds }),
            );
        }
        report.add("guards", guards, None);
        Ok((report, scores.guards().iter().any(|guard| !guard.holds)))
    }

    fn against_trees(
        &self,
        parser: &Parser,
        path: &Path,
        reading: &CorpusOptions,
    ) -> Result<Report> {
        let source = Source::new(path);
        let mut reader = CorpusReader::open(std::slice::from_ref(&source), reading)?;
        let sentences: Vec<Sentence> = reader.by_ref().collect::<Result<_, _>>()?;
        output::corpus_summary(&reader.summary());
        if let Some(bare) = sentences.iter().find(|sentence| sentence.tree.is_none()) {
            return Err(source
                .error(
                    Some(bare.line),
                    "--gold needs bracketed trees, and this sentence has none",
                )
                .into());
        }
        let mut options = BracketOptions::default();
        (options.max_length, options.evalb, options.over_tags) =
            (self.max_length, self.evalb, reading.tags);
        let scores = GoldScores::of(parser, &sentences, options);
        ensure!(
            scores.sentences > 0,
            source.error(None, "no sentence is short enough")
        );
        let baselines = [
            ("right-branching", &scores.right_branching),
            ("left-branching", &scores.left_branching),
        ];
        let mut report = Report::new(&AGAINST_TREES, &scores.grammar, &baselines);
        let line = format!(
            "\n{} of {} parse whole; the others count by their fragments",
            scores.parsed,
            counted(scores.sentences, "sentence")
        );
        report.add("sentences", scores.sentences, None);
        report.add("parsed", scores.parsed, Some(line));
        let line = format!(
            "left out {} as too long to parse",
            counted(scores.too_long, "sentence")
        );
        report.add(
            "too_long",
            scores.too_long,
            (scores.too_long > 0).then_some(line),
        );
        Ok(report)
    }
}
