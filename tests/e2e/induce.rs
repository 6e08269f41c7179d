//! `pcfg induce`
