//! `pcfg fmt`
