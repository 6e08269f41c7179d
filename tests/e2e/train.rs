//! `pcfg train`
