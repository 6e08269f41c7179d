//! `pcfg eval`
