//! Holds a grammar against its `#@corpus`, as it is now and as it was last saved.

mod assessment;
mod files;

use std::sync::{Arc, Mutex};

use grammar_dsl::ide::{self, Fit, RequestError};
use grammar_dsl::{Analysis, Cancel, Cancelled};
use ropey::Rope;

pub(crate) use assessment::{Assessment, Summary};
pub(crate) use files::{locate, options_for, ordinary, prepared};

use crate::documents::{Snapshot, locked};
use crate::state::State;
use assessment::Outcome;
use files::{Loaded, Stamp};

/// The text at the last save, or else at opening.
struct Saved {
    rope: Rope,
    fit: Mutex<Option<Arc<Fit>>>,
}

/// What one open document knows of its corpus.
pub(crate) struct Tracker {
    loaded: Mutex<Option<Loaded>>,
    saved: Mutex<Arc<Saved>>,
    summary: Mutex<Option<Summary>>,
}

impl Tracker {
    pub(crate) fn new(rope: Rope) -> Self {
        let saved = Mutex::new(Arc::new(Saved {
            rope,
            fit: Mutex::default(),
        }));
        Self {
            loaded: Mutex::default(),
            saved,
            summary: Mutex::default(),
        }
    }

    pub(crate) fn mark_saved(&self, rope: Rope) {
        *locked(&self.saved) = Arc::new(Saved {
            rope,
            fit: Mutex::default(),
        });
    }

    pub(crate) fn forget_sentences(&self) {
        locked(&self.loaded).take();
    }

    /// The latest figures, which may be of an earlier version.
    pub(crate) fn summary(&self) -> Option<Summary> {
        locked(&self.summary).clone()
    }

    /// Returns whether they differ from the last.
    pub(crate) fn set_summary(&self, summary: Option<Summary>) -> bool {
        std::mem::replace(&mut *locked(&self.summary), summary.clone()) != summary
    }

    /// `None` if the grammar names no corpus.
    pub(crate) fn assess(
        &self,
        state: &State,
        snapshot: &Snapshot,
        cancel: &Cancel,
    ) -> Result<Option<Assessment>, Cancelled> {
        let Some(path) = locate(state, snapshot) else {
            return Ok(None);
        };
        let stamp = path
            .clone()
            .and_then(|path| Ok(Stamp::new(&path, options_for(snapshot.document())?)));
        let outcome = match stamp.and_then(|stamp| self.load(stamp, cancel)) {
            Err(cause) => Outcome::Unreadable(cause),
            Ok(loaded) => match ide::corpus_fit(snapshot.analysis(), &loaded.sentences, cancel) {
                Ok(fit) => {
                    let saved = self.saved_fit(snapshot, &loaded, &fit, cancel);
                    Outcome::Measured {
                        fit,
                        saved,
                        is_partial: loaded.is_partial,
                    }
                }
                Err(RequestError::Invalid(..)) => {
                    Outcome::Unmeasured("the grammar has errors".to_owned())
                }
                Err(error) => Outcome::Unmeasured(error.to_string()),
            },
        };
        cancel.check().map(|()| {
            Some(Assessment {
                path: path.ok(),
                outcome,
            })
        })
    }

    fn load(&self, stamp: Stamp, cancel: &Cancel) -> Result<Loaded, String> {
        let mut known = locked(&self.loaded)
            .clone()
            .filter(|loaded| loaded.stamp == stamp);
        let loaded = known
            .take()
            .map_or_else(|| files::read(stamp, cancel), Ok)?;
        cancel.check().map_err(|error| error.to_string())?;
        *locked(&self.loaded) = Some(loaded.clone());
        Ok(loaded)
    }

    fn saved_fit(
        &self,
        snapshot: &Snapshot,
        loaded: &Loaded,
        now: &Arc<Fit>,
        cancel: &Cancel,
    ) -> Option<Arc<Fit>> {
        let saved = Arc::clone(&locked(&self.saved));
        let known = locked(&saved.fit)
            .clone()
            .filter(|fit| fit.is_of(&loaded.sentences));
        let fit = known
            .or_else(|| (saved.rope == snapshot.rope).then(|| Arc::clone(now)))
            .or_else(|| {
                let analysis = Analysis::new(snapshot.document().reparse(&saved.rope));
                ide::corpus_fit(&analysis, &loaded.sentences, cancel).ok()
            });
        locked(&saved.fit).clone_from(&fit);
        fit
    }
}
