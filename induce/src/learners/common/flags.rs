//! Reads a learner's flags, and writes them back for a grammar's header.

use std::fmt::Display;

pub(crate) fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("expected a number from 0 up")
}

pub(crate) fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a number from 0 to 1")
}

/// The flags that differ from their defaults.
pub(crate) struct Flags(pub(crate) String);

impl Flags {
    pub(crate) fn of(learner: &str) -> Self {
        Self(format!("-a {learner}"))
    }

    pub(crate) fn value<T: Display + PartialEq>(self, name: &str, value: T, usual: T) -> Self {
        self.optional(name, Some(value).filter(|value| *value != usual))
    }

    pub(crate) fn optional(self, name: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |flags, value| {
            flags.switch(&format!("{name} {value}"), true)
        })
    }

    pub(crate) fn switch(self, name: &str, is_set: bool) -> Self {
        if is_set {
            Self(format!("{} --{name}", self.0))
        } else {
            self
        }
    }
}
