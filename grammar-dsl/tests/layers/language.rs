//! Compiles the first two layers alone. That fails if they use anything of the editor's features.

#![allow(dead_code, unreachable_pub, unused_imports)]

#[path = "../../src/language/mod.rs"]
mod language;
#[path = "../../src/math/mod.rs"]
mod math;

fn main() {}
