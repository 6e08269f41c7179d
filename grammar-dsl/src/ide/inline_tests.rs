//! Runs the `#@accept` and `#@reject` lines, and adds new ones.

use std::sync::Arc;

use serde::Serialize;

use super::{RequestError, offsets, refused};
use crate::chart::{OutOfSteps, Recognizer};
use crate::diagnostics::wording::excerpt;
use crate::document::InlineTest;
use crate::{Analysis, Cancel, Cancelled, Document, Edit, Span, Symbol, line_ending};

const STEPS_FOR_A_TEST: usize = 50_000_000;

/// How one inline test came out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The pragma.
    #[serde(serialize_with = "offsets")]
    pub span: Span,
    /// Whether the grammar should generate the sentence.
    pub accept: bool,
    /// The words.
    pub sentence: String,
    /// What went wrong, if the test fails.
    pub failure: Option<TestFailure>,
}

/// Why an inline test fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TestFailure {
    /// The word at fault, or else the pragma.
    #[serde(serialize_with = "offsets")]
    pub span: Span,
    /// The cause.
    pub message: String,
    /// The parse that should not be, in brackets.
    pub tree: Option<String>,
}

/// The result of each inline test, in order.
pub fn test_results(
    analysis: &Analysis,
    cancel: &Cancel,
) -> Result<Arc<Vec<TestResult>>, Cancelled> {
    let document = analysis.document();
    let run_all = || {
        let recognizer = std::cell::LazyCell::new(|| Recognizer::new(document.grammar()));
        let run = |test: &InlineTest| {
            cancel.check()?;
            let (sentence, failure) = (
                sentence_of(document, test),
                failure(document, &recognizer, test),
            );
            Ok(TestResult {
                span: test.span,
                accept: test.accept,
                sentence,
                failure,
            })
        };
        document.pragmas().tests.iter().map(run).collect()
    };
    analysis.try_remember(|_| true, run_all)
}

fn sentence_of(document: &Document, test: &InlineTest) -> String {
    test.words
        .iter()
        .map(|&word| document.syntax().slice(word))
        .collect::<Vec<&str>>()
        .join(" ")
}

fn failure(
    document: &Document,
    recognizer: &Recognizer<'_>,
    test: &InlineTest,
) -> Option<TestFailure> {
    let (grammar, syntax) = (document.grammar(), document.syntax());
    let failed = |span: Span, message: &str| TestFailure {
        span,
        message: message.to_owned(),
        tree: None,
    };
    let known = |&word: &Span| {
        grammar
            .find_terminal(syntax.slice(word))
            .map(Symbol::from)
            .ok_or(word)
    };
    let form: Vec<Symbol> = match test.words.iter().map(known).collect() {
        Ok(form) => form,
        Err(word) => {
            let message = format!(
                "this sentence should be accepted, but no rule has the word `{}`",
                excerpt(syntax.slice(word))
            );
            return test.accept.then(|| failed(word, &message));
        }
    };
    match (
        recognizer.derivation(grammar.start(), &form, &mut { STEPS_FOR_A_TEST }),
        test.accept,
    ) {
        (Ok(Some(_)), true) | (Ok(None), false) => None,
        (Ok(None), true) => Some(failed(
            test.span,
            "this sentence should be accepted, but has no parse",
        )),
        (Ok(Some(tree)), false) => Some(TestFailure {
            tree: Some(tree.bracketed(grammar)),
            ..failed(
                test.span,
                "this sentence should be rejected, but has a parse",
            )
        }),
        (Err(OutOfSteps), _) => Some(failed(
            test.span,
            "this sentence is too long to test with this grammar",
        )),
    }
}

/// Makes a sentence an inline test: in place of a test of the same words, or else below the last
/// test, or else in the header.
pub fn pin(document: &Document, sentence: &str, accept: bool) -> Result<Vec<Edit>, RequestError> {
    if sentence.contains(['\n', '\r']) {
        return Err(refused(
            "a test is one line, and this sentence has a line break",
        ));
    }
    let sentence = sentence.split_whitespace().collect::<Vec<&str>>().join(" ");
    let pragma = format!("#@{} {sentence}", if accept { "accept" } else { "reject" })
        .trim_end()
        .to_owned();
    let (syntax, tests, ending) = (
        document.syntax(),
        &document.pragmas().tests,
        line_ending(document.text()),
    );
    if let Some(same) = tests
        .iter()
        .find(|test| sentence_of(document, test) == sentence)
    {
        return Ok((same.accept != accept)
            .then(|| Edit::replace(same.span, pragma))
            .into_iter()
            .collect());
    }
    let first_rule = document
        .statements()
        .first()
        .map_or(usize::MAX, |statement| statement.span.start);
    let in_header = document.start_span().filter(|span| span.start < first_rule);
    let above = tests
        .last()
        .map(|test| test.span)
        .or(in_header)
        .and_then(|span| syntax.line_at(span.end));
    Ok(vec![match above {
        Some(line) => Edit::insert(line.span.end, format!("{ending}{pragma}")),
        None => Edit::insert(0, format!("{pragma}{ending}")),
    }])
}
