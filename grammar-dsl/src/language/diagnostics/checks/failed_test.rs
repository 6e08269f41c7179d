//! `failed-test`

use super::{Check, Context};
use crate::language::diagnostics::{Code, Diagnostic, Explanation, Stage};
use crate::language::inline_tests::{self, TestResult};

pub(super) const CHECK: Check = Check {
    code: Code::FailedTest,
    stage: Stage::Deep,
    explanation: Explanation {
        summary: "An `#@accept` sentence has no parse, or an `#@reject` sentence has one.",
        details: "These lines are tests that run as you type. Words are split at white space, and rules of weight 0\n\
                  take no part. A test that takes more than 50 million chart steps fails as too long.",
        example: "#@accept owls hoot\nS -> 'owls' 'sleep'",
        mended: "#@accept owls hoot\nS -> 'owls' 'sleep' | 'owls' 'hoot'",
    },
    run,
};

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let Ok(results) = inline_tests::results(context.facts, context.cancel) else {
        return Vec::new();
    };
    let finding = |result: &TestResult| {
        let failure = result.failure.as_ref()?;
        let mut finding = Diagnostic::new(Code::FailedTest, failure.span, &failure.message);
        finding.notes.extend(failure.tree.clone());
        Some(finding)
    };
    results.iter().filter_map(finding).collect()
}
