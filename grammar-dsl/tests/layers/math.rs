//! Compiles the first layer alone. That fails if it uses anything of a later one, even a method.

#![allow(dead_code, unreachable_pub, unused_imports)]

#[path = "../../src/math/mod.rs"]
mod math;

fn main() {}
