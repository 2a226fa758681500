//! A concurrent map for work that many materials need and that should be done only once.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Computes each value once. Other threads that ask for it meanwhile wait.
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

/// Ignores poisoning: a build continues after a panic in one material, and no lock here is held
/// during a partial update.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
