//! Fixes, and applying them until none is left.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Code, Settings, Stage, checks};
use crate::{Analysis, Cancel, Document, Edit, NonterminalId, Rewrite, apply_edits};

/// How freely a [`Fix`] may be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Safety {
    /// It keeps the set of sentences. `pcfg check --fix` applies these.
    KeepsLanguage,
    /// It may change the sentences, or rests on a guess at what was meant.
    NeedsReview,
}

/// One way to mend a finding. Its edits are worked out only when asked for.
#[derive(Clone)]
pub struct Fix {
    title: String,
    safety: Safety,
    involves: Vec<NonterminalId>,
    change: Arc<dyn Fn(&mut Rewrite<'_>) + Send + Sync>,
}

impl Fix {
    /// `involves` names each nonterminal whose rules the fix reads or changes. Fixes of one code that
    /// share none are applied together.
    pub(crate) fn new(
        title: impl Into<String>,
        safety: Safety,
        involves: impl IntoIterator<Item = NonterminalId>,
        change: impl Fn(&mut Rewrite<'_>) + Send + Sync + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            safety,
            involves: involves.into_iter().collect(),
            change: Arc::new(change),
        }
    }

    /// A fix that is one change to the text.
    pub(crate) fn of_edit(title: impl Into<String>, safety: Safety, edit: Edit) -> Self {
        Self::new(title, safety, [], move |rewrite| rewrite.edit(edit.clone()))
    }

    /// What it does, as a command: "Merge the duplicates".
    pub fn title(&self) -> &str {
        &self.title
    }

    /// How freely it may be applied.
    pub fn safety(&self) -> Safety {
        self.safety
    }

    /// The changes to the document in which the finding was made.
    pub fn edits(&self, document: &Document) -> Vec<Edit> {
        let mut rewrite = Rewrite::new(document);
        (self.change)(&mut rewrite);
        rewrite.finish()
    }
}

impl fmt::Debug for Fix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Fix")
            .field("title", &self.title)
            .field("safety", &self.safety)
            .finish_non_exhaustive()
    }
}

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
    let mut runnable = checks::all().filter(|check| match check.stage {
        _ if document.has_syntax_errors() => check.code == Code::Syntax,
        Stage::Quick => true,
        Stage::Deep => analysis.errors().is_empty(),
    });
    runnable.find_map(|check| {
        let mut rewrite = Rewrite::new(document);
        let mut involved: FxHashSet<NonterminalId> = FxHashSet::default();
        let mut titles = Vec::new();
        for diagnostic in analysis.findings(check, settings, &Cancel::new()) {
            let best = diagnostic.fixes.into_iter().find(|fix| fix.safety <= up_to);
            if let Some(fix) =
                best.filter(|fix| fix.involves.iter().all(|id| !involved.contains(id)))
            {
                involved.extend(&fix.involves);
                (fix.change)(&mut rewrite);
                titles.push((check.code, fix.title));
            }
        }
        let text = Some(apply_edits(document.text(), &rewrite.finish()))
            .filter(|text| text != document.text())?;
        applied.append(&mut titles);
        Some(text)
    })
}
