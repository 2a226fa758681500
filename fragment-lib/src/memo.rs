//! A table of results that threads share, and that cannot grow without end.

use std::fmt;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// A full table starts afresh. An editor that runs for days sees ever new constants.
const CAPACITY: usize = 4096;

pub(crate) struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// The result for `key`. The table is not locked while `compute` runs.
    pub fn get_or_insert<Q>(&self, key: &Q, compute: impl FnOnce() -> V) -> V
    where
        K: std::borrow::Borrow<Q>,
        Q: ToOwned<Owned = K> + Eq + Hash + ?Sized,
    {
        if let Some(value) = self.table().get(key) {
            return value.clone();
        }
        let value = compute();
        let mut table = self.table();
        if table.len() >= CAPACITY {
            table.clear();
        }
        table.entry(key.to_owned()).or_insert(value).clone()
    }

    fn table(&self) -> MutexGuard<'_, FxHashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K, V> fmt::Debug for Memo<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memo")
    }
}
