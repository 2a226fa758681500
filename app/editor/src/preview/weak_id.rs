//! Compares shared values by identity, without keeping them alive.

use std::sync::{Arc, Weak};

/// Equal for the same allocation. The weak reference keeps the address from being reused.
pub struct WeakId<T>(Weak<T>);

impl<T> WeakId<T> {
    pub fn new(value: &Arc<T>) -> Self {
        Self(Arc::downgrade(value))
    }

    /// Whether the value has been dropped, so that nothing new can equal this.
    pub fn is_gone(&self) -> bool {
        self.0.strong_count() == 0
    }
}

impl<T> Clone for WeakId<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for WeakId<T> {
    fn eq(&self, other: &Self) -> bool {
        Weak::ptr_eq(&self.0, &other.0)
    }
}
