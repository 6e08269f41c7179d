//! The learners, one module each, behind one interface.
