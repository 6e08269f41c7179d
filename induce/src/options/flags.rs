//! Options as flags: how a grammar's header and its `#@prepare` line spell them, and how numbers are read.

use super::Choice;

/// The flag for a field of options: `min_gain` is `--min-gain`. This is clap's rule for `long`.
pub fn flag_name(field: &str) -> String {
    format!("--{}", field.replace('_', "-"))
}

/// A struct that [`options!`](super::options) has defined.
pub(crate) trait Options {
    /// The fields that are flags, in the order of the definition.
    fn each_flag(&self) -> Vec<Flag>;
}

/// One option with its present value.
pub(crate) struct Flag {
    pub(crate) field: &'static str,
    pub(crate) is_default: bool,
    /// Such as `--alpha 0.4`. A switch that is off, or a value that is absent, has no text.
    text: Option<String>,
}

impl Flag {
    pub(crate) fn new<T: FlagValue + PartialEq>(
        field: &'static str,
        value: &T,
        default: &T,
    ) -> Self {
        Self {
            field,
            is_default: value == default,
            text: value.after(flag_name(field)),
        }
    }
}

/// The text of each flag that differs from its default.
pub(crate) fn changed_flags(options: &dyn Options) -> Vec<String> {
    let flags = options.each_flag().into_iter();
    flags
        .filter(|flag| !flag.is_default)
        .filter_map(|flag| flag.text)
        .collect()
}

/// The text of each flag that has one, defaults included.
pub(crate) fn all_flags(options: &dyn Options) -> Vec<String> {
    let flags = options.each_flag().into_iter();
    flags.filter_map(|flag| flag.text).collect()
}

/// The type of an option.
pub(crate) trait FlagValue {
    /// The flag with this value after it, or `None` if leaving the flag out says the same.
    fn after(&self, flag: String) -> Option<String>;
}

impl FlagValue for bool {
    fn after(&self, flag: String) -> Option<String> {
        self.then_some(flag)
    }
}

impl<T: FlagValue> FlagValue for Option<T> {
    fn after(&self, flag: String) -> Option<String> {
        self.as_ref()?.after(flag)
    }
}

impl<T: Choice> FlagValue for T {
    fn after(&self, flag: String) -> Option<String> {
        Some(format!("{flag} {}", self.keyword()))
    }
}

macro_rules! written_as_displayed {
    ($($type:ty),*) => {$(
        impl FlagValue for $type {
            fn after(&self, flag: String) -> Option<String> {
                Some(format!("{flag} {self}"))
            }
        }
    )*};
}

written_as_displayed!(u8, u16, u32, u64, usize, f64, String);

#[cfg(feature = "clap")]
pub(crate) fn not_negative(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() && value >= 0.0 => Ok(value),
        _ => Err("expected a number from 0 up"),
    }
}

#[cfg(feature = "clap")]
pub(crate) fn fraction(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(value) if (0.0..=1.0).contains(&value) => Ok(value),
        _ => Err("expected a number from 0 to 1"),
    }
}
