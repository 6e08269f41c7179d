//! A learned grammar as a file: a header that says how it was made, and typical yields above each
//! nonterminal.

use std::path::Path;

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::syntax::spelling::{format_number, quote_name};
use grammar_dsl::{Grammar, NonterminalId, Sampler, TerminalId, Writer};
use indexmap::IndexMap;

use super::{Learned, Learner, Settings, tidy};
use crate::corpus::Summary;

const EXAMPLES: usize = 3;
/// Examples would only repeat a word list of so few lines.
const LINES_OF_A_SHORT_LIST: usize = 2;
const ABOVE_UNEXPLAINED: &str =
    "The training sentences that the rules above do not explain, word for word.";

/// The `.pcfg` text. It holds no date and no folder, so the same input gives the same bytes.
pub fn grammar_text(
    learned: &Learned,
    summary: &Summary,
    learner: &dyn Learner,
    settings: &Settings,
) -> String {
    grammar_text_with_corpus(learned, summary, learner, settings, None)
}

/// The same, with a `#@corpus` line if there is a path for it. See [`corpus_path_from`](super::corpus_path_from).
pub fn grammar_text_with_corpus(
    learned: &Learned,
    summary: &Summary,
    learner: &dyn Learner,
    settings: &Settings,
    corpus_path: Option<&str>,
) -> String {
    let grammar = &learned.grammar;
    let sentences = counted(summary.sentences as usize, "sentence");
    let tokens = counted(summary.tokens as usize, "token");
    let mut writer = Writer::new(grammar).packed();
    writer = writer.comment(&command(summary, learner, settings));
    writer = writer.comment(&format!("corpus: {sentences}, {tokens}"));
    for note in &learned.notes {
        writer = writer.comment(note);
    }
    for (name, argument) in pragmas(learned, summary, settings, corpus_path) {
        writer = writer.pragma(name, &argument);
    }

    let unexplained = learned
        .unexplained
        .as_ref()
        .and_then(|name| grammar.find_nonterminal(name));
    let explained = tidy::explained_part(grammar, unexplained);
    let sampler = Sampler::new(&explained);
    let is_in_characters = summary.preparation.split(' ').any(|flag| flag == "--chars");
    let note = |id: NonterminalId| {
        if Some(id) == unexplained {
            Some(ABOVE_UNEXPLAINED.to_owned())
        } else if tidy::is_word_list(grammar, id) && writer.line_count(id) <= LINES_OF_A_SHORT_LIST
        {
            None
        } else {
            examples(
                &explained,
                &sampler.typical_yields(id, EXAMPLES),
                is_in_characters,
            )
        }
    };
    let mut notes: Vec<Option<String>> = grammar.nonterminals().map(note).collect();
    writer = writer.notes(|id| notes[id.index()].take());
    if let Some(id) = unexplained {
        writer = writer.one_a_line(id);
    }
    writer.to_string()
}

fn command(summary: &Summary, learner: &dyn Learner, settings: &Settings) -> String {
    let file_name = |path: &String| {
        Path::new(path)
            .file_name()
            .map_or(path.clone(), |name| name.to_string_lossy().into_owned())
    };
    let mut command = vec!["pcfg induce".to_owned()];
    command.extend(summary.files.iter().take(3).map(file_name));
    command.extend((summary.files.len() > 3).then(|| "...".to_owned()));
    command.extend([
        summary.preparation.clone(),
        format!(
            "--seed {} --runs {}",
            settings.seed,
            settings.runs_of(learner)
        ),
    ]);
    command.extend(
        settings
            .ensemble
            .map(|kind| format!("--ensemble {kind:?}").to_lowercase()),
    );
    command.extend(settings.raw.then(|| "--raw".to_owned()));
    command.extend(settings.saved.as_ref().map(|_| "--from ...".to_owned()));
    command.push(learner.flags());
    command.retain(|part| !part.is_empty());
    command.join(" ")
}

/// Each pragma's name and argument.
fn pragmas(
    learned: &Learned,
    summary: &Summary,
    settings: &Settings,
    corpus_path: Option<&str>,
) -> Vec<(&'static str, String)> {
    let mut pragmas = Vec::new();
    if !summary.preparation.is_empty() {
        pragmas.push(("prepare", summary.preparation.clone()));
    }
    pragmas.extend(
        learned
            .allowed
            .iter()
            .map(|code| ("allow", code.name().to_owned())),
    );
    pragmas.extend(corpus_path.map(|path| ("corpus", path.to_owned())));

    // Tidying spells out the names that NLTK cannot read, and the pragmas must follow.
    let spelled_out = settings.saved.as_ref().map(Grammar::with_nltk_names);
    let written_name = |name: &str| {
        let in_saved = settings
            .saved
            .as_ref()
            .and_then(|saved| saved.find_nonterminal(name));
        let name = spelled_out
            .as_ref()
            .zip(in_saved)
            .map_or(name, |(saved, id)| saved.name(id));
        learned
            .grammar
            .find_nonterminal(name)
            .map(|_| quote_name(name).into_owned())
    };
    // What the saved grammar says comes later, and so counts over what the corpus suggests.
    let classes = learned.open_classes.iter().chain(&settings.open_classes);
    let shares: IndexMap<String, Option<f64>> = classes
        .filter_map(|class| Some((written_name(&class.name)?, class.share)))
        .collect();
    for (name, share) in shares {
        match share {
            Some(share) => pragmas.push(("open", format!("{name} {}", format_number(share, 4)))),
            None => pragmas.push(("open", name)),
        }
    }
    let kept: Vec<String> = settings
        .kept
        .iter()
        .filter_map(|name| written_name(name))
        .collect();
    if !kept.is_empty() {
        pragmas.push(("keep", kept.join(" ")));
    }
    pragmas.extend(
        settings
            .accepted
            .iter()
            .map(|words| ("accept", words.join(" "))),
    );
    pragmas.extend(
        settings
            .rejected
            .iter()
            .map(|words| ("reject", words.join(" "))),
    );
    pragmas
}

fn examples(
    grammar: &Grammar,
    yields: &[Vec<TerminalId>],
    is_in_characters: bool,
) -> Option<String> {
    let shown = |words: &Vec<TerminalId>| {
        if words.is_empty() {
            "ε".to_owned()
        } else if is_in_characters {
            words.iter().map(|&word| grammar.word(word)).collect()
        } else {
            grammar.sentence(words)
        }
    };
    let examples: Vec<String> = yields.iter().map(shown).collect();
    (!examples.is_empty()).then(|| format!("e.g. {}", examples.join("; ")))
}
