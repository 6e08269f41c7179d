//! Runs the checks, and decides which of their findings are shown.

use super::checks::{self, Check, Context};
use super::{Code, Diagnostic, Settings, Severity, Stage};
use crate::language::document::Allowance;
use crate::language::notations::foreign_reading;
use crate::language::{Facts, Span};
use crate::math::{Cancel, Cancelled};

impl Code {
    /// When this code's check runs.
    pub fn stage(self) -> Stage {
        checks::of(self).stage
    }
}

/// Every finding, in the order of the text.
pub(crate) fn of_all_stages(facts: &Facts, settings: &Settings) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    for stage in [Stage::Quick, Stage::Deep, Stage::Corpus] {
        all.extend(of_stage(facts, stage, settings, &Cancel::new()).unwrap_or_default());
    }
    in_text_order(all)
}

/// The findings of one stage, in the order of the text.
pub(crate) fn of_stage(
    facts: &Facts,
    stage: Stage,
    settings: &Settings,
    cancel: &Cancel,
) -> Result<Vec<Diagnostic>, Cancelled> {
    if stage == Stage::Deep && !errors(facts).is_empty() {
        return Ok(Vec::new());
    }
    let mut all = Vec::new();
    for check in checks::all().filter(|check| check.stage == stage) {
        let found = of_check(facts, check, settings, cancel);
        cancel.check()?;
        all.extend(if settings.unfolded {
            found
        } else {
            folded(found)
        });
    }
    Ok(in_text_order(all))
}

/// The findings that keep the grammar from being used.
pub(crate) fn errors(facts: &Facts) -> Vec<Diagnostic> {
    struct Errors(Vec<Diagnostic>);
    let errors = facts.remember(|| {
        let mut errors = Vec::new();
        for code in [
            Code::Syntax,
            Code::UndefinedNonterminal,
            Code::InvalidWeight,
        ] {
            let found = of_check(
                facts,
                checks::of(code),
                &Settings::default(),
                &Cancel::new(),
            );
            errors.extend(folded(found));
        }
        errors.retain(|found| found.severity == Severity::Error);
        Errors(in_text_order(errors))
    });
    errors.0.clone()
}

/// The findings of one code, even where `#@allow` silences it.
pub(crate) fn evidence(
    facts: &Facts,
    code: Code,
    settings: &Settings,
    cancel: &Cancel,
) -> Vec<Diagnostic> {
    (checks::of(code).run)(&Context {
        facts,
        document: facts.document(),
        grammar: facts.grammar(),
        settings,
        cancel,
        errors,
    })
}

/// The findings of each code that can be checked, unfolded, in the order in which fixes are
/// applied. A code is checked only when the iterator comes to it.
pub(crate) fn in_fixing_order(
    facts: &Facts,
    settings: &Settings,
) -> impl Iterator<Item = Vec<Diagnostic>> {
    let can_run = |check: &&Check| match check.stage {
        _ if facts.document().has_syntax_errors() => check.code == Code::Syntax,
        Stage::Quick => true,
        Stage::Deep => errors(facts).is_empty(),
        // These have no fixes, and after any other fix they would be about an earlier grammar.
        Stage::Corpus => false,
    };
    checks::all()
        .filter(can_run)
        .map(|check| of_check(facts, check, settings, &Cancel::new()))
}

fn of_check(facts: &Facts, check: &Check, settings: &Settings, cancel: &Cancel) -> Vec<Diagnostic> {
    // In another tool's notation, all else that could be said is about the wreckage.
    if check.code != Code::Syntax && foreign_reading(facts).is_some() {
        return Vec::new();
    }
    let pragmas = facts.document().pragmas();
    let settings = Settings {
        clark: settings.clark || pragmas.clark,
        rank: settings.rank.or(pragmas.rank),
        ..settings.clone()
    };
    let Some(severity) = check.code.severity(settings.clark) else {
        return Vec::new();
    };
    let allowed = Allowed::new(&pragmas.allowances, check.code);
    if allowed.covers(Span::new(0, facts.document().text().len())) {
        return Vec::new();
    }
    let mut found = evidence(facts, check.code, &settings, cancel);
    found.retain(|diagnostic| !allowed.covers(Span::at(diagnostic.span.start)));
    for diagnostic in &mut found {
        diagnostic.severity = diagnostic.severity.max(severity);
    }
    in_text_order(found)
}

fn in_text_order(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.sort_by_key(|diagnostic| diagnostic.span.start);
    found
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
    let shown = if severity >= Severity::Information {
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
