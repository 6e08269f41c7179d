//! Probabilistic context-free grammars: the `.pcfg` format, analyses, diagnostics, parsing and
//! sampling. Nothing here reads or writes a file.
//!
//! ```
//! use grammar_dsl::{Grammar, Sampler, random};
//!
//! let grammar: Grammar = "S -> N 'hoot'\nN -> 'owls' [0.9] | 'trains' [0.1]".parse()?;
//! let words = Sampler::new(&grammar).words(grammar.start(), &mut random::seeded(7))?;
//! assert!(grammar.sentence(&words).ends_with("hoot"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each layer uses only those before it: math, language, ide. The public paths are flat.
pub mod ide;
mod language;
mod math;

pub use language::{
    Analysis, Document, Edit, InvalidGrammar, LineIndex, Rewrite, Span, Term, Writer, apply_edits,
    document, format_edits, format_text, line_ending, syntax,
};
pub use math::{
    Abandoned, Cancel, Cancelled, Grammar, GrammarBuilder, Node, NonterminalId, Rule, RuleId,
    Sampler, Samples, Structure, Symbol, TerminalId, Tree, Visit, chart, clark, expectation,
    generate, random, train, transform, tree,
};

pub mod diagnostics {
    //! Findings about a grammar, and their fixes. The command line and the editor both show these.
    //!
    //! ```
    //! use grammar_dsl::diagnostics::{Code, Settings};
    //! use grammar_dsl::Analysis;
    //!
    //! let findings = Analysis::parse("S -> NP 'hoot'").diagnostics(&Settings::default());
    //! assert_eq!(findings[0].code, Code::UndefinedNonterminal);
    //! ```

    pub use crate::language::diagnostics::*;
    #[doc(hidden)]
    pub use crate::language::wording;
    pub use crate::language::{Fixed, InvalidGrammar, fix_all};
}

pub mod notations {
    //! Grammars in the notations of other tools, papers and textbooks.
    //!
    //! [`import`] rewrites a text as `.pcfg` text with the same comments, and says what it had to assume.
    //! [`export`] writes a grammar for another tool, and says what that loses.
    //!
    //! ```
    //! use grammar_dsl::Grammar;
    //! use grammar_dsl::notations::{ImportOptions, InputFormat, OutputFormat, export, import};
    //!
    //! let imported = import("3 S --> N hoot\n1 S --> N\n1 N --> owls", &ImportOptions::default())?;
    //! assert_eq!(imported.format, InputFormat::Johnson);
    //! let grammar: Grammar = imported.text.parse()?;
    //! assert_eq!(grammar.rules()[0].weight, 0.75);
    //!
    //! let exported = export(&grammar, OutputFormat::Gbnf)?;
    //! assert_eq!(exported.text, "root ::= s\ns ::= n \" \" \"hoot\" | n\nn ::= \"owls\"\n");
    //! # Ok::<(), Box<dyn std::error::Error>>(())
    //! ```

    pub use crate::language::import;
    pub use crate::language::notations::*;
}

// The name in release 1.
#[doc(hidden)]
pub use notations as formats;
