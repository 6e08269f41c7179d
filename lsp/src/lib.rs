//! The language server for `.pcfg` grammars.
