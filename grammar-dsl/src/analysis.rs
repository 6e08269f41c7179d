//! One version of a text, with everything that has been worked out about it.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::expectation::Expectations;
use crate::{Document, Grammar, Structure};

/// Where one result is kept.
type Cell<T> = OnceLock<Arc<T>>;

/// An immutable [`Document`] that remembers its analyses, so that diagnostics, reports and hovers
/// share one computation of each. It can be used from several threads.
#[derive(Debug)]
pub struct Analysis {
    document: Document,
    results: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Analysis {
    /// Starts with nothing worked out.
    pub fn new(document: Document) -> Self {
        Self {
            document,
            results: Mutex::default(),
        }
    }

    /// Parses a text.
    pub fn parse(text: impl Into<String>) -> Self {
        Self::new(Document::parse(text))
    }

    /// The text and its grammar.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        self.document.grammar()
    }

    /// Which nonterminals are productive, reachable and nullable.
    pub fn structure(&self) -> Arc<Structure> {
        self.remember(|| Structure::of(self.grammar()))
    }

    /// Termination, lengths, counts and entropy.
    pub fn expectations(&self) -> Arc<Expectations> {
        self.remember(|| Expectations::of(self.grammar()))
    }

    /// The latest result of type `T`, if one is ready. This never waits for work in progress.
    pub fn ready<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.latest(|_| true)
    }

    /// The result of type `T`. If another thread is computing it, this waits for that.
    pub(crate) fn remember<T: Any + Send + Sync>(&self, compute: impl FnOnce() -> T) -> Arc<T> {
        let cell = {
            let mut results = self.results();
            let known = results
                .iter()
                .find_map(|result| Arc::clone(result).downcast::<Cell<T>>().ok());
            known.unwrap_or_else(|| {
                let cell = Arc::new(Cell::<T>::new());
                results.push(Arc::clone(&cell) as _);
                cell
            })
        };
        Arc::clone(cell.get_or_init(|| Arc::new(compute())))
    }

    /// The latest result of type `T` that `fits`, or else a new one. A failure is not remembered.
    /// No lock is held during the work, so a slow analysis never blocks a quick one.
    pub(crate) fn try_remember<T: Any + Send + Sync, E>(
        &self,
        fits: impl Fn(&T) -> bool,
        compute: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        if let Some(result) = self.latest(fits) {
            return Ok(result);
        }
        let result = Arc::new(compute()?);
        self.results()
            .push(Arc::new(Cell::from(Arc::clone(&result))));
        Ok(result)
    }

    fn latest<T: Any + Send + Sync>(&self, fits: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        let results = self.results();
        let mut ready = results
            .iter()
            .rev()
            .filter_map(|result| result.downcast_ref::<Cell<T>>()?.get());
        ready.find(|result| fits(result)).cloned()
    }

    fn results(&self) -> MutexGuard<'_, Vec<Arc<dyn Any + Send + Sync>>> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
