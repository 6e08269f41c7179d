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
/// With up to so many pieces: a name, an arrow, two symbols and a weight.
const FIRST_RULE_OF_A_LINE: (u64, usize) = (1000, 5);
const RULE_AFTER_A_BAR: (u64, usize) = (750, 3);
/// The parser makes a binary rule for each further symbol.
const FURTHER_PIECE: u64 = 450;
/// For the first use of a piece in quotes, and of any other.
const DISTINCT_WORD: u64 = 350;
const DISTINCT_NAME: u64 = 1200;
/// No byte of a text adds more than this to the estimate.
const MOST_FOR_A_BYTE: u64 = BYTE + LINE + FIRST_RULE_OF_A_LINE.0 + DISTINCT_NAME;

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
            let (bytes, included_pieces) = rate;
            self.add(bytes)?;
            self.add_pieces(rule, included_pieces)?;
            rate = RULE_AFTER_A_BAR;
        }
        Ok(())
    }

    fn add_pieces(&mut self, rule: &str, included: usize) -> Result<(), TooLarge> {
        let mut count = 0;
        for part in rule.split_inclusive(ends_a_piece) {
            let piece = part.strip_suffix(ends_a_piece).unwrap_or(part);
            if piece.is_empty() {
                continue;
            }
            count += 1;
            if count > included {
                self.add(FURTHER_PIECE)?;
            }
            let is_word = part.ends_with(QUOTES);
            let is_weight = !is_word && piece.contains('.') && piece.parse::<f64>().is_ok();
            if !is_weight && self.seen.insert(FxBuildHasher.hash_one((piece, is_word))) {
                self.add(if is_word {
                    DISTINCT_WORD
                } else {
                    DISTINCT_NAME
                })?;
            }
        }
        Ok(())
    }
}

fn ends_a_piece(character: char) -> bool {
    character.is_whitespace() || QUOTES.contains(&character) || ",;<>[](){}".contains(character)
}
