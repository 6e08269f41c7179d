//! `pcfg score`
