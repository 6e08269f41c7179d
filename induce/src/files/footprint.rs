//! What a grammar takes in memory, estimated from its text in any notation.
//!
//! Bytes are a poor measure: a rule may be two of them, or two hundred. So the text is cut into *pieces*, which are
//! roughly its names, words and numbers, and each line and each `|` is taken for a rule. The rates are in bytes. They
//! are the measured peaks of address space of the command that takes the most, rounded up.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::memory::{self, MAX_MEMORY_BYTES, TooLarge};

const BYTE: u64 = 6;
const LINE: u64 = 120;
const FIRST_RULE_OF_A_LINE: RuleRate = RuleRate {
    bytes: 1150,
    // A name, an arrow, two symbols and a weight.
    included_pieces: 5,
};
const RULE_AFTER_A_BAR: RuleRate = RuleRate {
    bytes: 900,
    included_pieces: 3,
};
/// The parser makes a binary rule for each further symbol.
const FURTHER_PIECE: u64 = 500;
/// For the first use of a piece in quotes, and of any other.
const DISTINCT_WORD: u64 = 350;
const DISTINCT_NAME: u64 = 800;
/// A textbook may mean a symbol by each letter of a name.
const LETTER_OF_A_NAME: u64 = 110;
/// A word with spaces has a stand-in in the parser.
const WORD_WITH_SPACES: u64 = 1900;
/// No byte of a text adds more than this to the estimate.
const MOST_FOR_A_BYTE: u64 = 3000;

/// What a rule takes with up to so many pieces.
#[derive(Clone, Copy)]
struct RuleRate {
    bytes: u64,
    included_pieces: usize,
}

const QUOTES: [char; 3] = ['\'', '"', '`'];

/// Fails if a command could take more than [`MAX_MEMORY_BYTES`] for the grammar in these texts.
pub fn check_grammar_size(texts: &[&str]) -> Result<(), TooLarge> {
    let length: u64 = texts.iter().map(|text| text.len() as u64).sum();
    if length * MOST_FOR_A_BYTE <= MAX_MEMORY_BYTES {
        return Ok(());
    }
    let mut estimate = Estimate {
        bytes: BYTE * length,
        seen: FxHashSet::default(),
    };
    for text in texts {
        for line in text.lines().flat_map(|line| line.split('\r')) {
            estimate.add_line(line)?;
        }
    }
    Ok(())
}

struct Estimate {
    bytes: u64,
    /// A hash of each piece.
    seen: FxHashSet<u64>,
}

impl Estimate {
    fn add(&mut self, bytes: u64) -> Result<(), TooLarge> {
        self.bytes += bytes;
        memory::check("a grammar of so many rules and symbols", self.bytes)
    }

    fn add_line(&mut self, line: &str) -> Result<(), TooLarge> {
        self.add(LINE)?;
        let line = line.trim_start();
        let is_comment = line.starts_with('#') && !line.starts_with("#@");
        if line.is_empty() || is_comment {
            return Ok(());
        }
        let mut rate = FIRST_RULE_OF_A_LINE;
        for rule in line.split('|') {
            self.add(rate.bytes)?;
            self.add_pieces(rule, rate.included_pieces)?;
            rate = RULE_AFTER_A_BAR;
        }
        Ok(())
    }

    fn add_pieces(&mut self, rule: &str, included: usize) -> Result<(), TooLarge> {
        let mut count = 0;
        let mut follows_a_quote = false;
        for part in rule.split_inclusive(ends_a_piece) {
            let piece = part.strip_suffix(ends_a_piece).unwrap_or(part);
            let is_word = part.ends_with(QUOTES);
            let begins_a_word = std::mem::replace(&mut follows_a_quote, is_word);
            if piece.is_empty() {
                continue;
            }
            count += 1;
            if count > included {
                self.add(FURTHER_PIECE)?;
            }
            let is_weight = !is_word && piece.contains('.') && piece.parse::<f64>().is_ok();
            if begins_a_word && !is_word {
                self.add(WORD_WITH_SPACES)?;
            }
            if is_weight || !self.seen.insert(FxBuildHasher.hash_one((piece, is_word))) {
                continue;
            }
            if is_word {
                self.add(DISTINCT_WORD)?;
            } else {
                self.add(DISTINCT_NAME + LETTER_OF_A_NAME * piece.len() as u64)?;
            }
        }
        Ok(())
    }
}

fn ends_a_piece(character: char) -> bool {
    character.is_whitespace() || QUOTES.contains(&character) || ",;<>[](){}".contains(character)
}
