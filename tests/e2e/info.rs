//! `pcfg info`
