//! One version of a text, with everything that has been worked out about it.

use std::any::Any;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};

use crate::expectation::Expectations;
use crate::{Document, Grammar, Structure};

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
        Self { document, results: Mutex::default() }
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
        let results = self.results.lock().unwrap_or_else(PoisonError::into_inner);
        results.iter().rev().find_map(|result| Arc::clone(result).downcast().ok())
    }

    /// The result of type `T`, computed if there is none.
    pub(crate) fn remember<T: Any + Send + Sync>(&self, compute: impl FnOnce() -> T) -> Arc<T> {
        let Ok(result) = self.try_remember::<T, Infallible>(|_| true, || Ok(compute()));
        result
    }

    /// The latest result of type `T` if it `fits`, or else a new one. A failure is not remembered.
    /// No lock is held during the work, so a slow analysis never blocks a quick one.
    pub(crate) fn try_remember<T: Any + Send + Sync, E>(
        &self,
        fits: impl FnOnce(&T) -> bool,
        compute: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        if let Some(result) = self.ready::<T>().filter(|result| fits(result)) {
            return Ok(result);
        }
        let result = Arc::new(compute()?);
        let mut results = self.results.lock().unwrap_or_else(PoisonError::into_inner);
        results.retain(|earlier| !earlier.is::<T>());
        results.push(Arc::clone(&result) as Arc<dyn Any + Send + Sync>);
        Ok(result)
    }
}
