//! `pcfg lsp`
