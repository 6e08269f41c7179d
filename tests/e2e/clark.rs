//! `pcfg clark`
