//! Tests of the library through its public interface. They are one program, so that it is linked once.

mod corpus;
mod eval;
mod files;
mod learners;
mod marked;
