//! Work that many materials need, and that one of them does for all.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// A table in which each value is worked out once. Whoever wants it meanwhile waits.
pub struct OnceMap<K, V>(Mutex<HashMap<K, Arc<OnceLock<V>>>>);

impl<K: Eq + Hash, V: Clone> OnceMap<K, V> {
    pub fn get(&self, key: K, work: impl FnOnce() -> V) -> V {
        let cell = lock(&self.0).entry(key).or_default().clone();
        cell.get_or_init(work).clone()
    }

    pub fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        let cells = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        cells.into_iter().filter_map(|(key, cell)| Some((key, cell.get()?.clone())))
    }
}

impl<K, V> Default for OnceMap<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// A build outlives a panic in one material, and no lock here guards a half-made change.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
