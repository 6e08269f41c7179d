//! Other tools' grammar formats.
