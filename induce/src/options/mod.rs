//! Defines each option once.
//!
//! From one definition come the public field, its default, its `with_` builder, its command-line flag (with the
//! `clap` feature), and the text by which a grammar's header records it.

mod flags;

pub use flags::flag_name;
pub(crate) use flags::{Flag, FlagValue, Options, all_flags, changed_flags};
#[cfg(feature = "clap")]
pub(crate) use flags::{fraction, not_negative};

/// Defines a struct of options.
///
/// It is written as a struct for clap would be, with two differences. A field's default follows its type, as in
/// `alpha: f64 = 0.4`; switches and `Option`s have none. And each `#[arg]` begins with `long`, for a flag that is
/// named after the field, or is just `skip`.
macro_rules! options {
    (
        $(#[doc = $struct_doc:tt])+
        #[derive($($derived:ident),*)]
        $(#[command($($command:tt)*)])?
        pub struct $name:ident {
            $(
                $(#[doc = $doc:tt])+
                #[arg($kind:ident $($arg:tt)*)]
                $visibility:vis $field:ident: $type:ident $(<$inner:tt>)? $(= $default:expr)?,
            )*
        }
    ) => {
        $(#[doc = $struct_doc])+
        #[derive($($derived),*)]
        #[cfg_attr(feature = "clap", derive(clap::Args))]
        #[cfg_attr(feature = "clap", command(about = None, long_about = None $(, $($command)*)?))]
        #[non_exhaustive]
        pub struct $name {
            $(
                $(#[doc = $doc])+
                #[cfg_attr(feature = "clap", arg($kind $($arg)* $(, default_value_t = $default)?))]
                $visibility $field: $type $(<$inner>)?,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self {
                    $($field: $crate::options::options!(@default $($default)?),)*
                }
            }
        }

        impl $name {
            $($crate::options::builder!($visibility $field: $type $(<$inner>)?);)*
        }

        impl $crate::options::Options for $name {
            fn each_flag(&self) -> Vec<$crate::options::Flag> {
                let default = Self::default();
                let flags = [$($crate::options::options!(@flag $kind, $field, self, default)),*];
                flags.into_iter().flatten().collect()
            }
        }
    };
    (@default) => { Default::default() };
    (@default $value:expr) => { $value };
    (@flag skip, $field:ident, $options:ident, $default:ident) => { None };
    (@flag long, $field:ident, $options:ident, $default:ident) => {
        Some($crate::options::Flag::new(stringify!($field), &$options.$field, &$default.$field))
    };
}

/// Defines the method `with_<field>`. For an optional field it takes a bare value too.
macro_rules! builder {
    ($visibility:vis $field:ident: Option<String>) => {
        $crate::options::builder!(@method $visibility $field: impl Into<String> => Some($field.into()));
    };
    ($visibility:vis $field:ident: Option<$inner:ty>) => {
        $crate::options::builder!(@method $visibility $field: impl Into<Option<$inner>> => $field.into());
    };
    ($visibility:vis $field:ident: $type:ty) => {
        $crate::options::builder!(@method $visibility $field: $type => $field);
    };
    (@method $visibility:vis $field:ident: $argument:ty => $value:expr) => {
        pastey::paste! {
            #[doc = "Sets [`" $field "`](Self::" $field ")."]
            #[must_use]
            $visibility fn [<with_ $field>](mut self, $field: $argument) -> Self {
                self.$field = $value;
                self
            }
        }
    };
}

/// An enum whose values are chosen by name.
pub(crate) trait Choice: Copy + 'static {
    /// Every value, in the order of the definition.
    const ALL: &'static [Self];

    /// The name that a flag takes.
    fn keyword(self) -> &'static str;

    /// The line of documentation, which is also the help.
    fn help(self) -> &'static str;
}

/// Defines a [`Choice`]. Each value has one line of documentation, and its name after `=`.
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        pub enum $name:ident {
            $(#[doc = $doc:tt] $(#[$marker:ident])? $value:ident = $keyword:tt,)*
        }
    ) => {
        $(#[$attribute])*
        #[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum $name {
            $(
                #[doc = $doc]
                $(#[$marker])?
                #[cfg_attr(feature = "clap", value(name = $keyword))]
                $value,
            )*
        }

        impl $crate::options::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$value),*];

            fn keyword(self) -> &'static str {
                match self {
                    $(Self::$value => $keyword,)*
                }
            }

            fn help(self) -> &'static str {
                match self {
                    $(Self::$value => $doc.trim(),)*
                }
            }
        }
    };
}

pub(crate) use {builder, choices, options};
