//! `pcfg check`
