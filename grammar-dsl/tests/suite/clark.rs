//! clark
