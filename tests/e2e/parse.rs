//! `pcfg parse`
