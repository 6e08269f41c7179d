//! Applies every fix that a text has.

use rustc_hash::FxHashSet;

use super::diagnostics::{self, Code, Safety, Settings};
use super::{Analysis, Rewrite, apply_edits};
use crate::math::NonterminalId;

/// The outcome of [`fix_all`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The mended text.
    pub analysis: Analysis,
    /// The code and title of each fix, in the order applied.
    pub applied: Vec<(Code, String)>,
    /// False if fixes were still to be had after the last round allowed.
    pub converged: bool,
}

/// Applies fixes up to a level of safety, checking again after each round, until none is left.
pub fn fix_all(text: &str, settings: &Settings, up_to: Safety) -> Fixed {
    const MOST_ROUNDS: usize = 500;
    let mut fixed = Fixed {
        analysis: Analysis::parse(text),
        applied: Vec::new(),
        converged: false,
    };
    for _ in 0..MOST_ROUNDS {
        let Some(text) = one_round(&fixed.analysis, settings, up_to, &mut fixed.applied) else {
            fixed.converged = true;
            break;
        };
        fixed.analysis = Analysis::new(fixed.analysis.document().reparse(text));
    }
    fixed
}

/// Applies the independent fixes of the first code that has any.
fn one_round(
    analysis: &Analysis,
    settings: &Settings,
    up_to: Safety,
    applied: &mut Vec<(Code, String)>,
) -> Option<String> {
    let document = analysis.document();
    for findings in diagnostics::in_fixing_order(analysis.facts(), settings) {
        let mut rewrite = Rewrite::new(document);
        let mut involved: FxHashSet<NonterminalId> = FxHashSet::default();
        let mut titles = Vec::new();
        for diagnostic in findings {
            let Some(fix) = diagnostic.fixes.iter().find(|fix| fix.safety() <= up_to) else {
                continue;
            };
            if fix.involves().iter().all(|id| !involved.contains(id)) {
                involved.extend(fix.involves());
                fix.apply(&mut rewrite);
                titles.push((diagnostic.code, fix.title().to_owned()));
            }
        }
        let text = apply_edits(document.text(), &rewrite.finish());
        if text != document.text() {
            applied.append(&mut titles);
            return Some(text);
        }
    }
    None
}
