//! Clark's conditions for a grammar to be learnable from its sentences (Clark 2021).
