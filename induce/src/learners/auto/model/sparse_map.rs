//! A map that is cleared in constant time, for the small changes that are measured millions of times.

/// Each key has a small number of its own, its slot, which the caller passes along with it.
///
/// A key is in the map just if `entries[positions[slot]]` exists and has that key. So stale positions do no harm, and
/// clearing need not touch them.
#[derive(Clone, Debug)]
pub(crate) struct SparseMap<Key, Value> {
    entries: Vec<(Key, Value)>,
    /// For each slot, where its entry was last put.
    positions: Vec<u32>,
}

impl<Key, Value> Default for SparseMap<Key, Value> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            positions: Vec::new(),
        }
    }
}

impl<Key: Copy + Eq, Value: Copy> SparseMap<Key, Value> {
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }

    fn position(&self, key: Key, slot: usize) -> Option<usize> {
        let position = *self.positions.get(slot)? as usize;
        let (key_there, _) = self.entries.get(position)?;
        (*key_there == key).then_some(position)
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
            *slot_mut(&mut self.positions, slot) = self.entries.len() as u32;
            self.entries.push((key, initial()));
            self.entries.len() - 1
        });
        &mut self.entries[position].1
    }

    /// In the order of their insertion.
    pub(crate) fn entries(&self) -> &[(Key, Value)] {
        &self.entries
    }
}

/// A slot of a table that grows as needed.
pub(crate) fn slot_mut<T: Default>(table: &mut Vec<T>, slot: usize) -> &mut T {
    if table.len() <= slot {
        table.resize_with(slot + 1, T::default);
    }
    &mut table[slot]
}
