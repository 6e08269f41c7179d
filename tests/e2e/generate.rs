//! `pcfg generate`
