//! What a code means.

/// The manual's entry for one code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What is found, in one sentence.
    pub summary: &'static str,
    /// Why it matters and what the fixes do, in Markdown.
    pub details: &'static str,
    /// A grammar that has the finding.
    pub example: &'static str,
    /// The same grammar without it.
    pub mended: &'static str,
}
