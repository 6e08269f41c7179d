//! The same induction, in the way that the crate's front page shows.

use std::error::Error;
use std::path::Path;

use pcfg_induce::{Corpus, Settings, learners::bcl::Bcl};

pub fn grammar_of(corpus: &Path) -> Result<String, Box<dyn Error>> {
    let corpus = Corpus::load(corpus)?;
    let settings = Settings::default().with_seed(1);
    let learned = settings.induce(&corpus, &Bcl::default())?;
    Ok(learned.grammar.to_string())
}
