//! Any text can be parsed, checked and fixed, and reparsing agrees with parsing afresh.
#![no_main]

use grammar_dsl::diagnostics::{Settings, Stage};
use grammar_dsl::syntax::Syntax;
use grammar_dsl::{Analysis, Cancel, Document, apply_edits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let analysis = Analysis::parse(text);
    let document = analysis.document();
    let _ = analysis.expectations();
    for diagnostic in analysis
        .diagnostics_of(Stage::Quick, &Settings::default(), &Cancel::new())
        .unwrap()
    {
        assert!(text.get(diagnostic.span.range()).is_some());
        for fix in diagnostic.fixes.iter().take(3) {
            let fixed = Document::parse(apply_edits(text, &fix.edits(document)));
            assert!(
                document.has_syntax_errors() || !fixed.has_syntax_errors(),
                "{}",
                fix.title()
            );
        }
    }
    let (cut, resume) = (
        text.floor_char_boundary(text.len() / 3),
        text.floor_char_boundary(text.len() / 2),
    );
    let shorter = Syntax::parse([&text[..cut], &text[resume..]].concat());
    assert_eq!(&shorter.reparse(text), document.syntax());
    assert_eq!(document.syntax().reparse(shorter.text()), shorter);
});
