//! The semantic tokens that were sent for a document, so that the next answer can be only the change.

use std::sync::Arc;

use tower_lsp::lsp_types::SemanticToken;

/// The answers that the client may have: the one that it last named, and the latest two.
#[derive(Default)]
pub(crate) struct TokenHistory {
    count: u64,
    answers: Vec<Answer>,
}

struct Answer {
    id: String,
    tokens: Arc<[SemanticToken]>,
}

impl TokenHistory {
    pub(crate) fn get(&self, id: &str) -> Option<Arc<[SemanticToken]>> {
        let answer = self.answers.iter().find(|answer| answer.id == id)?;
        Some(Arc::clone(&answer.tokens))
    }

    /// Adds an answer to a request that named `previous`, and returns the new answer's id.
    pub(crate) fn add(&mut self, tokens: &[SemanticToken], previous: Option<&str>) -> String {
        let latest = self.count.to_string();
        self.answers
            .retain(|answer| answer.id == latest || Some(answer.id.as_str()) == previous);
        self.count += 1;
        let id = self.count.to_string();
        self.answers.push(Answer {
            id: id.clone(),
            tokens: tokens.into(),
        });
        id
    }
}
