//! Tells shared values apart by identity, without keeping them alive.

use std::sync::{Arc, Weak};

/// Equal for the same allocation, whose address it keeps from being used again.
pub struct Same<T>(Weak<T>);

impl<T> Same<T> {
    pub fn new(value: &Arc<T>) -> Self {
        Self(Arc::downgrade(value))
    }

    /// Whether the value has been dropped, so that nothing new can equal this.
    pub fn is_gone(&self) -> bool {
        self.0.strong_count() == 0
    }
}

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Weak::ptr_eq(&self.0, &other.0)
    }
}
