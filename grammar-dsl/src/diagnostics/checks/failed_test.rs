//! `failed-test`

use super::{Check, Context};
use crate::chart::{OutOfSteps, Recognizer};
use crate::diagnostics::wording::excerpt;
use crate::diagnostics::{Code, Diagnostic, Explanation, Stage};
use crate::document::InlineTest;
use crate::{Span, Symbol};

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

const STEPS_FOR_A_TEST: usize = 50_000_000;

fn run(context: &Context<'_>) -> Vec<Diagnostic> {
    let tests = &context.document.pragmas().tests;
    if tests.is_empty() {
        return Vec::new();
    }
    let recognizer = Recognizer::new(context.grammar);
    let wanted = tests.iter().take_while(|_| !context.cancel.is_cancelled());
    wanted.filter_map(|test| failure(context, &recognizer, test)).collect()
}

fn failure(context: &Context<'_>, recognizer: &Recognizer<'_>, test: &InlineTest) -> Option<Diagnostic> {
    let (grammar, syntax) = (context.grammar, context.document.syntax());
    let finding = |span: Span, message: &str| Diagnostic::new(Code::FailedTest, span, message);
    let known = |&word: &Span| grammar.find_terminal(syntax.slice(word)).map(Symbol::from).ok_or(word);
    let form: Vec<Symbol> = match test.words.iter().map(known).collect() {
        Ok(form) => form,
        Err(word) => {
            let message =
                format!("this sentence should be accepted, but no rule has the word `{}`", excerpt(syntax.slice(word)));
            return test.accept.then(|| finding(word, &message));
        }
    };
    match (recognizer.derivation(grammar.start(), &form, &mut { STEPS_FOR_A_TEST }), test.accept) {
        (Ok(Some(_)), true) | (Ok(None), false) => None,
        (Ok(None), true) => Some(finding(test.span, "this sentence should be accepted, but has no parse")),
        (Ok(Some(tree)), false) => Some(
            finding(test.span, "this sentence should be rejected, but has a parse").with_note(tree.bracketed(grammar)),
        ),
        (Err(OutOfSteps), _) => Some(finding(test.span, "this sentence is too long to test with this grammar")),
    }
}
