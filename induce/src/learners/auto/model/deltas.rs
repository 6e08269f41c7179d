//! A table of small changes, which takes as long to clear as it took to fill.

/// Sums by key. Each key has a small number, its slot.
#[derive(Clone, Debug)]
pub(crate) struct Deltas<Key, Value> {
    entries: Vec<(Key, Value)>,
    /// For each slot, where its entry was last put. The entry there says whether that still holds.
    positions: Vec<u32>,
}

impl<Key, Value> Default for Deltas<Key, Value> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            positions: Vec::new(),
        }
    }
}

impl<Key: Copy + Eq, Value: Copy> Deltas<Key, Value> {
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }

    fn position(&self, key: Key, slot: usize) -> Option<usize> {
        let position = *self.positions.get(slot)? as usize;
        (self.entries.get(position)?.0 == key).then_some(position)
    }

    pub(crate) fn get(&self, key: Key, slot: usize) -> Option<Value> {
        self.position(key, slot)
            .map(|position| self.entries[position].1)
    }

    pub(crate) fn entry(
        &mut self,
        key: Key,
        slot: usize,
        initial: impl FnOnce() -> Value,
    ) -> &mut Value {
        let position = self.position(key, slot).unwrap_or_else(|| {
            *grown(&mut self.positions, slot) = self.entries.len() as u32;
            self.entries.push((key, initial()));
            self.entries.len() - 1
        });
        &mut self.entries[position].1
    }

    /// In the order of their first change.
    pub(crate) fn entries(&self) -> &[(Key, Value)] {
        &self.entries
    }
}

/// A slot of a table that grows as needed.
pub(crate) fn grown<T: Default>(table: &mut Vec<T>, slot: usize) -> &mut T {
    if table.len() <= slot {
        table.resize_with(slot + 1, T::default);
    }
    &mut table[slot]
}
