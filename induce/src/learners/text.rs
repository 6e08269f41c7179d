//! A learned grammar as a file: a header that says how it was made, and typical yields above each
//! nonterminal.

use std::path::Path;

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Sampler, Writer};

use super::{Learned, Learner, Settings};
use crate::corpus::Summary;

/// The `.pcfg` text. It holds no date and no folder, so the same input gives the same bytes.
pub fn grammar_text(learned: &Learned, summary: &Summary, learner: &dyn Learner, settings: &Settings) -> String {
    let grammar = &learned.grammar;
    let file_name =
        |path: &String| Path::new(path).file_name().map_or(path.clone(), |name| name.to_string_lossy().into_owned());
    let mut command = vec!["pcfg induce".to_owned()];
    command.extend(summary.files.iter().take(3).map(file_name));
    command.extend((summary.files.len() > 3).then(|| "...".to_owned()));
    command.extend([
        summary.preparation.clone(),
        format!("--seed {} --runs {}", settings.seed, settings.runs_of(learner)),
    ]);
    command.extend(settings.ensemble.map(|kind| format!("--ensemble {kind:?}").to_lowercase()));
    command.extend(settings.raw.then(|| "--raw".to_owned()));
    command.extend(settings.saved.as_ref().map(|_| "--from ...".to_owned()));
    command.push(learner.flags());
    command.retain(|part| !part.is_empty());
    let size = [(summary.sentences as usize, "sentence"), (summary.tokens as usize, "token")];

    let mut writer = Writer::new(grammar).comment(&command.join(" "));
    writer = writer.comment(&format!("corpus: {}", size.map(|(count, noun)| counted(count, noun)).join(", ")));
    writer = learned.notes.iter().fold(writer, |writer, note| writer.comment(note));
    if !summary.preparation.is_empty() {
        writer = writer.pragma("prepare", &summary.preparation);
    }
    writer = learned.allowed.iter().fold(writer, |writer, code| writer.pragma("allow", code.name()));
    let sampler = Sampler::new(grammar);
    let yields = |id| {
        let typical: Vec<String> = sampler.typical_yields(id, 3).iter().map(|words| grammar.sentence(words)).collect();
        (!typical.is_empty()).then(|| format!("e.g. {}", typical.join("; ")))
    };
    writer.notes(yields).to_string()
}
