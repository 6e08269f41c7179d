//! Words the library's hints as flags.
//!
//! A flag is named after the field of its option, so a new option or format needs no entry here.

use std::error::Error;

use grammar_dsl::chart::UnsuitableGrammar;
use pcfg_induce::files::FileError;
use pcfg_induce::flag_name;
use pcfg_induce::learners::LearnError;
use pcfg_induce::message::{Hint, Message};

fn as_flag(hint: &Hint) -> Option<String> {
    Some(match hint {
        Hint::OptionName(field) => flag_name(field),
        Hint::OptionValue(field, value) => format!("{} {value}", flag_name(field)),
        Hint::SetOption(field, value) => format!("add {} {value}", flag_name(field)),
        Hint::Learner(name) => format!("-a {name}"),
        Hint::LearnerWith(name, field) => format!("-a {name} {}", flag_name(field)),
        Hint::Vote => "--vote".to_owned(),
        _ => return None,
    })
}

/// A note or a warning, as the command line says it.
pub(crate) fn with_flags(message: &Message) -> String {
    message.reworded(as_flag)
}

/// The same for an error, without those behind it.
pub(crate) fn error_with_flags(error: &(dyn Error + 'static)) -> String {
    if let Some(error) = error.downcast_ref::<FileError>() {
        with_flags(&error.message())
    } else if let Some(error) = error.downcast_ref::<LearnError>() {
        with_flags(&error.message())
    } else if let Some(UnsuitableGrammar::Divergent) = error.downcast_ref() {
        format!("{error}; `pcfg check` shows the cause")
    } else {
        error.to_string()
    }
}
