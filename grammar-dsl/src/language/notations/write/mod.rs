//! Writes grammars for other tools. Each writer first brings the grammar into a shape that its reader takes.

mod dot;
mod gbnf;
mod json;
mod lark;
mod left_recursion;
mod names;
mod nltk;
mod shape;
mod tracery;
mod weight_first;

use crate::language::Document;
use crate::language::document::Weighting;
use crate::language::print::Remarks;
use crate::math::Grammar;
use crate::math::transform::TransformError;

/// The JSON Schema of [`OutputFormat::Json`].
pub const JSON_SCHEMA: &str = include_str!("../grammar.schema.json");

/// A notation that [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// For `nltk.PCFG.fromstring`.
    Nltk,
    /// Alexander Clark's `0.5 S -> A B`.
    Clark,
    /// For Mark Johnson's inside-outside and CKY programs.
    Johnson,
    /// Jason Eisner's `.gr` files.
    Eisner,
    /// For the Earley parser of Lark.
    Lark,
    /// For constrained decoding, as in llama.cpp. It has no left recursion.
    Gbnf,
    /// For the text generator Tracery.
    Tracery,
    /// JSON that follows [`JSON_SCHEMA`].
    Json,
    /// A Graphviz drawing of which nonterminal uses which.
    Dot,
}

/// A grammar in another notation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The whole file.
    pub text: String,
    /// What the notation loses of this grammar, and what had to change.
    pub notes: Vec<String>,
}

/// Why a grammar cannot be written in a notation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The notation has no way to write this word, given here as `.pcfg` spells it.
    #[error("the word {word} cannot be written: {reason}")]
    Word {
        /// The word.
        word: String,
        /// What stands in the way.
        reason: &'static str,
    },
    /// The notation cannot express the empty string, and the grammar has no other sentence.
    #[error("the only sentence is the empty one, which this format cannot express")]
    OnlyEmpty,
    /// The grammar could not be brought into the shape that the notation needs.
    #[error(transparent)]
    Transform(#[from] TransformError),
}

type Notes = Vec<String>;

/// Writes a grammar for another tool.
pub fn export(grammar: &Grammar, format: OutputFormat) -> Result<Exported, ExportError> {
    with_remarks(grammar, format, &Remarks::default())
}

impl Document {
    /// The same as [`export`], with as many of this text's comments and pragmas as the notation can hold.
    pub fn export(&self, format: OutputFormat) -> Result<Exported, ExportError> {
        let mut exported = with_remarks(self.grammar(), format, &Remarks::of(self))?;
        if self.pragmas().weighting == Weighting::BottomUp
            && !matches!(format, OutputFormat::Lark | OutputFormat::Gbnf)
        {
            exported.notes.push(
                "the bottom-up weights are written as the probabilities that they stand for"
                    .to_owned(),
            );
        }
        Ok(exported)
    }
}

fn with_remarks(
    grammar: &Grammar,
    format: OutputFormat,
    remarks: &Remarks,
) -> Result<Exported, ExportError> {
    let mut notes = Notes::new();
    let (marker, rules) = match format {
        OutputFormat::Nltk => {
            return Ok(Exported {
                text: nltk::write(grammar, remarks, &mut notes)?,
                notes,
            });
        }
        OutputFormat::Clark => (Some("#"), weight_first::clark(grammar, &mut notes)?),
        OutputFormat::Johnson => (None, weight_first::johnson(grammar, &mut notes)?),
        OutputFormat::Eisner => (Some("#"), weight_first::eisner(grammar, &mut notes)?),
        OutputFormat::Lark => (Some("//"), lark::write(grammar, &mut notes)?),
        OutputFormat::Gbnf => (Some("#"), gbnf::write(grammar, &mut notes)?),
        OutputFormat::Tracery => (None, tracery::write(grammar, &mut notes)?),
        OutputFormat::Json => (None, json::write(grammar)),
        OutputFormat::Dot => (Some("//"), dot::write(grammar, &mut notes)),
    };
    let mut text = String::new();
    if let Some(marker) = marker {
        text.extend(
            remarks
                .header
                .iter()
                .map(|line| format!("{marker} {line}").trim_end().to_owned() + "\n"),
        );
    }
    let lost = [
        (marker.is_none() && !(remarks.header.is_empty() && remarks.above.is_empty()))
            .then_some("comments"),
        (marker.is_some() && !remarks.above.is_empty()).then_some("comments among the rules"),
        (!remarks.pragmas.is_empty()).then_some("pragmas"),
    ];
    let lost: Vec<&str> = lost.into_iter().flatten().collect();
    if !lost.is_empty() {
        notes.push(format!("{} are left out", lost.join(" and ")));
    }
    Ok(Exported {
        text: text + &rules,
        notes,
    })
}
