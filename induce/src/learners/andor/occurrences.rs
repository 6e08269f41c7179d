//! An index of the shapes in memory, which finds where a fragment would apply and in what contexts.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fragment::Leaves;
use super::memory::Shape;
use crate::learners::common::symbols::Sym;

// Any two numbers would serve for the empty prefix and the empty suffix, and any rotation that is not 0.
const KEY_OF_EMPTY_PREFIX: u64 = 1;
const KEY_OF_EMPTY_SUFFIX: u64 = 2;
/// Keeps a prefix and a suffix from cancelling, or from changing places, in the key of their context.
const SUFFIX_ROTATION: u32 = 29;

/// A position in a shape. Places are ordered by shape, and then from left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    shape: u32,
    position: u32,
}

impl Place {
    /// The place so many symbols to the right.
    #[inline]
    pub(super) fn after(self, symbols: usize) -> Self {
        Self {
            shape: self.shape,
            position: self.position + symbols as u32,
        }
    }

    /// The place so many symbols to the left, if there is one.
    #[inline]
    pub(super) fn before(self, symbols: usize) -> Option<Self> {
        Some(Self {
            shape: self.shape,
            position: self.position.checked_sub(symbols as u32)?,
        })
    }
}

/// Hashes of one shape's prefixes and suffixes, each by the position at which it ends or begins.
struct Keys {
    prefixes: Vec<u64>,
    suffixes: Vec<u64>,
}

impl Keys {
    fn of(symbols: &[Sym]) -> Self {
        let mut prefixes = vec![KEY_OF_EMPTY_PREFIX; symbols.len() + 1];
        for (position, symbol) in symbols.iter().enumerate() {
            prefixes[position + 1] = FxBuildHasher.hash_one((prefixes[position], symbol));
        }
        let mut suffixes = vec![KEY_OF_EMPTY_SUFFIX; symbols.len() + 1];
        for (position, symbol) in symbols.iter().enumerate().rev() {
            suffixes[position] = FxBuildHasher.hash_one((suffixes[position + 1], symbol));
        }
        Self { prefixes, suffixes }
    }
}

pub(super) struct Occurrences<'a> {
    shapes: Vec<Shape<'a>>,
    keys: Vec<Keys>,
    places_of: FxHashMap<Sym, Vec<Place>>,
    /// Every place that has a symbol after it.
    bigrams: Vec<Place>,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(shapes: Vec<Shape<'a>>) -> Self {
        let mut places_of: FxHashMap<Sym, Vec<Place>> = FxHashMap::default();
        let mut bigrams = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            for (position, &symbol) in shape.symbols.iter().enumerate() {
                let place = Place {
                    shape: index as u32,
                    position: position as u32,
                };
                places_of.entry(symbol).or_default().push(place);
                if position + 1 < shape.symbols.len() {
                    bigrams.push(place);
                }
            }
        }
        Self {
            keys: shapes.iter().map(|shape| Keys::of(shape.symbols)).collect(),
            shapes,
            places_of,
            bigrams,
        }
    }

    pub(super) fn bigrams(&self) -> &[Place] {
        &self.bigrams
    }

    #[inline]
    pub(super) fn shape_at(&self, place: Place) -> Shape<'a> {
        self.shapes[place.shape as usize]
    }

    /// The symbols from a place to the end of its shape.
    #[inline]
    pub(super) fn symbols_from(&self, place: Place) -> &'a [Sym] {
        &self.shape_at(place).symbols[place.position as usize..]
    }

    /// A hash of the context of `length` symbols from a place, which is the whole rest of the shape. Two
    /// contexts with the same key are taken to be the same. A collision would only misjudge one gain.
    #[inline]
    pub(super) fn context_key(&self, place: Place, length: usize) -> u64 {
        let keys = &self.keys[place.shape as usize];
        let start = place.position as usize;
        keys.prefixes[start] ^ keys.suffixes[start + length].rotate_left(SUFFIX_ROTATION)
    }

    /// The places where a configuration of these Or symbols begins, in order. They may overlap. Any symbol
    /// may stand at the `open` offset, if there is one.
    pub(super) fn matches(&self, ors: &[Leaves], open: Option<usize>) -> Vec<Place> {
        let fixed = || {
            ors.iter()
                .enumerate()
                .filter(|&(offset, _)| Some(offset) != open)
        };
        let fits = |symbols: &[Sym]| {
            symbols.len() >= ors.len()
                && fixed().all(|(offset, leaves)| leaves.contains(&symbols[offset]))
        };
        // Every match holds a leaf of the rarest Or symbol, so only the places of those need be tried.
        let Some((offset, rarest)) = fixed().min_by_key(|(_, leaves)| self.place_count(leaves))
        else {
            return Vec::new();
        };
        let mut matches = Vec::new();
        for leaf in rarest {
            for place in &self.places_of[leaf] {
                if let Some(start) = place.before(offset)
                    && fits(self.symbols_from(start))
                {
                    matches.push(start);
                }
            }
        }
        matches.sort_unstable();
        matches
    }

    fn place_count(&self, leaves: &[Sym]) -> usize {
        leaves.iter().map(|leaf| self.places_of[leaf].len()).sum()
    }
}
