//! An index that is built when it is first needed, and then shared among threads.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::control::{Budget, Footprint, Stop};

/// How long a thread waits for another that builds the index, before it looks at its own limits.
const PATIENCE: Duration = Duration::from_millis(2);

pub(crate) struct Lazy<T>(Mutex<Option<Arc<T>>>);

// The index is stored only when it is whole, so a panic leaves nothing half built.
impl<T> UnwindSafe for Lazy<T> {}
impl<T> RefUnwindSafe for Lazy<T> {}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Footprint> Lazy<T> {
    /// The index, which is charged to `budget` whoever built it. `build` must charge for its result. If it
    /// is stopped, the next caller starts afresh.
    pub(crate) fn get<E: From<Stop>>(
        &self,
        budget: &Budget<'_>,
        build: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        let mut slot = loop {
            match self.0.try_lock_for(PATIENCE) {
                Some(slot) => break slot,
                None => budget.poll()?,
            }
        };
        let Some(index) = slot.clone() else {
            return Ok(Arc::clone(slot.insert(Arc::new(build()?))));
        };
        drop(slot);
        budget.reserve(&*index)?;
        Ok(index)
    }
}
