//! Fixes, and applying them until none is left.

use std::fmt;
use std::sync::Arc;

use crate::language::{Document, Edit, Rewrite};
use crate::math::NonterminalId;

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
        self.apply(&mut rewrite);
        rewrite.finish()
    }

    pub(crate) fn apply(&self, rewrite: &mut Rewrite<'_>) {
        (self.change)(rewrite);
    }

    pub(crate) fn involves(&self) -> &[NonterminalId] {
        &self.involves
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
