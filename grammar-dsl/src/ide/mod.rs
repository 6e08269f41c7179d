//! What an editor shows and does, in byte spans and plain data, with no protocol.

mod hover;
mod markdown;
mod sentences;

pub use hover::{Hover, hover};
pub use sentences::{Generated, GeneratedSentence, RequestError, generate, parse, symbol_at};
