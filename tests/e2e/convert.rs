//! `pcfg convert`
