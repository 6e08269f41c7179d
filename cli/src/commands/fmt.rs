//! `pcfg fmt`

use std::path::PathBuf;

use anyhow::Result;
use grammar_dsl::diagnostics::Code;
use grammar_dsl::{Analysis, LineIndex, apply_edits, format_edits};
use pcfg_induce::files::Source;

use crate::destination::write_back;
use crate::input::{EncodingArg, conversion_hint, read_text};
use crate::render::Report;
use crate::{Outcome, output};

/// Lay grammars out in the standard way, keeping their comments and meaning
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg fmt english.pcfg       rewrite the file
  pcfg fmt --check *.pcfg     name the files that would change, and exit 1 if any would
  pcfg fmt < english.pcfg     print the result

A file with a syntax error is left as it is, with exit status 1.")]
pub(crate) struct Args {
    /// The grammars [default: standard input]
    files: Vec<PathBuf>,
    /// Change nothing, but name the files that are not formatted
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    encoding: EncodingArg,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let mut outcome = Outcome::Fine;
    for source in Source::all(&args.files) {
        outcome = outcome.max(match format_file(args, &source) {
            Ok(outcome) => outcome,
            Err(error) => {
                output::error(&error);
                Outcome::Failed
            }
        });
    }
    Ok(outcome)
}

fn format_file(args: &Args, source: &Source) -> Result<Outcome> {
    let file = read_text(source, args.encoding.encoding)?;
    let analysis = Analysis::parse(file.text());
    if analysis.document().has_syntax_errors() {
        report_syntax_error(source, &analysis);
        // In a pipe, the text goes on as it came.
        if !args.check && *source == Source::Stdin {
            output::print_data(file.text())?;
        }
        return Ok(Outcome::Findings);
    }
    let edits = format_edits(analysis.document().syntax());
    if args.check {
        if let Some(first) = edits.first() {
            let line = LineIndex::new(file.text()).line(first.span.start);
            output::print(&format!("{source}:{line}: not formatted\n"))?;
        }
        return Ok(Outcome::findings_if(!edits.is_empty()));
    }
    if !edits.is_empty() || *source == Source::Stdin {
        write_back(&file, &apply_edits(file.text(), &edits))?;
    }
    Ok(Outcome::Fine)
}

fn report_syntax_error(source: &Source, analysis: &Analysis) {
    let errors = analysis.errors();
    if let Some(first) = errors.iter().find(|error| error.code == Code::Syntax) {
        output::say_coloured(Report::new(source, analysis.document().text()).render(first));
    }
    output::say(format_args!(
        "{source}: not formatted, because it has syntax errors"
    ));
    if let Some(hint) = conversion_hint(source, analysis) {
        output::note(hint);
    }
}
