//! Runs the checks, and decides which of their findings are shown.

use std::str::FromStr;

use super::checks::{self, Context};
use super::{Code, Diagnostic, Severity};
use crate::document::Allowance;
use crate::{Analysis, Cancel, Cancelled, Grammar, LineIndex, Span};

/// What to check, beyond what the file's own pragmas ask.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Demand all of Clark's conditions, as `#@class clark` does.
    pub clark: bool,
    /// The rank of Clark's class. It overrides the pragma's; without either, it is the grammar's own.
    pub rank: Option<usize>,
    /// The bound on the steps of each search for Clark's conditions, if not the default.
    pub max_steps: Option<usize>,
    /// List every finding, even thousands of one kind.
    pub unfolded: bool,
}

/// Checks in order of cost, so that an editor can show the cheap ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Linear in the size of the text.
    Quick,
    /// Equations, parsing and searches. These wait until the text has no errors of the quick stage.
    Deep,
}

impl Code {
    /// When this code's check runs.
    pub fn stage(self) -> Stage {
        checks::of(self).stage
    }
}

impl Analysis {
    /// Every finding, in the order of the text.
    pub fn diagnostics(&self, settings: &Settings) -> Vec<Diagnostic> {
        let stages = [Stage::Quick, Stage::Deep].into_iter();
        let found = stages.flat_map(|stage| self.diagnostics_of(stage, settings, &Cancel::new()));
        let mut all: Vec<Diagnostic> = found.flatten().collect();
        all.sort_by_key(|diagnostic| diagnostic.span.start);
        all
    }

    /// The findings of one stage, in the order of the text.
    pub fn diagnostics_of(
        &self,
        stage: Stage,
        settings: &Settings,
        cancel: &Cancel,
    ) -> Result<Vec<Diagnostic>, Cancelled> {
        let mut all = Vec::new();
        if stage == Stage::Quick || self.errors().is_empty() {
            for check in checks::all().filter(|check| check.stage == stage) {
                let found = self.findings(check, settings, cancel);
                cancel.check()?;
                all.extend(if settings.unfolded {
                    found
                } else {
                    folded(found)
                });
            }
        }
        all.sort_by_key(|diagnostic| diagnostic.span.start);
        Ok(all)
    }

    /// The findings that keep the grammar from being used: what is unreadable, undefined or no
    /// weight. `#@allow` does not silence a syntax error or an invalid weight.
    pub fn errors(&self) -> Vec<Diagnostic> {
        struct Errors(Vec<Diagnostic>);
        let errors = self.remember(|| {
            let codes = [
                Code::Syntax,
                Code::UndefinedNonterminal,
                Code::InvalidWeight,
            ];
            let checks = codes.into_iter().map(checks::of);
            let found = checks.flat_map(|check| {
                folded(self.findings(check, &Settings::default(), &Cancel::new()))
            });
            let mut errors: Vec<Diagnostic> = found
                .filter(|found| found.severity == Severity::Error)
                .collect();
            errors.sort_by_key(|diagnostic| diagnostic.span.start);
            Errors(errors)
        });
        errors.0.clone()
    }

    /// The findings of one code, even where `#@allow` silences it.
    pub(crate) fn evidence(
        &self,
        code: Code,
        settings: &Settings,
        cancel: &Cancel,
    ) -> Vec<Diagnostic> {
        let context = Context {
            analysis: self,
            document: self.document(),
            grammar: self.grammar(),
            settings,
            cancel,
        };
        (checks::of(code).run)(&context)
    }

    pub(super) fn findings(
        &self,
        check: &checks::Check,
        settings: &Settings,
        cancel: &Cancel,
    ) -> Vec<Diagnostic> {
        // In another tool's notation, all else that could be said is about the wreckage.
        if check.code != Code::Syntax && self.foreign().is_some() {
            return Vec::new();
        }
        let pragmas = self.document().pragmas();
        let settings = &Settings {
            clark: settings.clark || pragmas.clark,
            rank: settings.rank.or(pragmas.rank),
            ..settings.clone()
        };
        let allowed = Allowed::new(&pragmas.allowances, check.code);
        let severity = check.code.severity(settings.clark);
        let Some(severity) =
            severity.filter(|_| !allowed.covers(Span::new(0, self.document().text().len())))
        else {
            return Vec::new();
        };
        let (document, grammar) = (self.document(), self.grammar());
        let mut found = (check.run)(&Context {
            analysis: self,
            document,
            grammar,
            settings,
            cancel,
        });
        found.retain(|diagnostic| !allowed.covers(Span::at(diagnostic.span.start)));
        found
            .iter_mut()
            .for_each(|diagnostic| diagnostic.severity = diagnostic.severity.max(severity));
        found.sort_by_key(|diagnostic| diagnostic.span.start);
        found
    }
}

/// The text in which one code is allowed, as disjoint spans in order.
struct Allowed(Vec<Span>);

impl Allowed {
    fn new(allowances: &[Allowance], code: Code) -> Self {
        let applies = |allowance: &&Allowance| {
            allowance.code == code && !matches!(code, Code::Syntax | Code::InvalidWeight)
        };
        let mut spans: Vec<Span> = allowances
            .iter()
            .filter(applies)
            .map(|allowance| allowance.scope)
            .collect();
        spans.sort();
        spans.dedup_by(|later, earlier| {
            let overlaps = later.start <= earlier.end;
            if overlaps {
                *earlier = earlier.cover(*later);
            }
            overlaps
        });
        Self(spans)
    }

    fn covers(&self, span: Span) -> bool {
        let after = self.0.partition_point(|scope| scope.start <= span.start);
        after > 0 && span.end <= self.0[after - 1].end
    }
}

/// The first findings of one code, and then one that counts the rest.
fn folded(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let Some(severity) = found.iter().map(|diagnostic| diagnostic.severity).min() else {
        return found;
    };
    let shown = if severity == Severity::Information {
        20
    } else {
        100
    };
    if found.len() > shown + 1 {
        let rest = found.split_off(shown);
        let Diagnostic { code, span, .. } = rest[0];
        let message = format!(
            "{} more findings of {code} from here on; `pcfg check --all` lists them",
            rest.len()
        );
        found.push(Diagnostic {
            severity,
            ..Diagnostic::new(code, span, message)
        });
    }
    found
}

/// A text has errors, so it is not the grammar that its author meant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
#[non_exhaustive]
pub struct InvalidGrammar {
    /// The line of the first error, from 1.
    pub line: usize,
    /// Its column, from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

impl FromStr for Grammar {
    type Err = InvalidGrammar;

    /// Reads `.pcfg` text, and fails on the first of [`Analysis::errors`].
    fn from_str(text: &str) -> Result<Self, InvalidGrammar> {
        let analysis = Analysis::parse(text);
        let Some(Diagnostic { span, message, .. }) = analysis.errors().into_iter().next() else {
            return Ok(analysis.grammar().clone());
        };
        let (line, column) = LineIndex::new(text).position(span.start);
        Err(InvalidGrammar {
            line,
            column,
            message,
        })
    }
}
