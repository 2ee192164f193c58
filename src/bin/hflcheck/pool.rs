//! The memory limit, shared among the properties that are checked at once.
//!
//! Each may use all that the others leave. Equal parts would make a result depend on the number of cores.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

pub struct Pool {
    limit: usize,
    /// The bytes of the shared system. Every call counts them, but they exist only once.
    common: usize,
    leased: Mutex<u128>,
}

/// A part of the pool, which is given back when it is dropped.
pub struct Lease {
    pool: Arc<Pool>,
    bytes: AtomicUsize,
}

impl Pool {
    pub fn new(limit: usize, common: usize) -> Arc<Self> {
        Arc::new(Self { limit, common, leased: Mutex::new(0) })
    }

    /// Leases bytes that are allocated already, so it succeeds even if they do not fit.
    pub fn lease(self: &Arc<Self>, bytes: usize) -> Lease {
        *self.leased.lock() += bytes as u128;
        Lease { pool: Arc::clone(self), bytes: bytes.into() }
    }

    /// The limit for work that takes no lease, and runs alone.
    pub fn unleased(&self) -> usize {
        (self.limit as u128).saturating_sub(*self.leased.lock()) as usize
    }
}

impl Lease {
    /// The part of a call's `memory` that is not the shared system.
    pub fn own_part(&self, memory: usize) -> usize {
        memory.saturating_sub(self.pool.common)
    }

    /// Returns false if the lease would grow past what the other leases leave. If those are empty it
    /// always succeeds, since the call's own memory limit then applies.
    pub fn resize(&self, bytes: usize) -> bool {
        let (mut leased, before) = (self.pool.leased.lock(), self.bytes.load(Relaxed));
        let others = *leased - before as u128;
        let room = self.pool.limit.saturating_sub(self.pool.common) as u128;
        let fits = bytes <= before || others == 0 || others + bytes as u128 <= room;
        if fits {
            *leased = others + bytes as u128;
            self.bytes.store(bytes, Relaxed);
        }
        fits
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.resize(0);
    }
}

#[cfg(test)]
mod tests {
    use super::Pool;

    #[test]
    fn a_lease_grows_only_into_what_the_others_leave() {
        let pool = Pool::new(110, 10);
        let (one, other) = (pool.lease(0), pool.lease(0));
        assert!(one.resize(500) && !other.resize(1));
        assert!(one.resize(70) && other.resize(30) && !other.resize(31));
        assert_eq!(pool.unleased(), 10);
        drop(one);
        assert!(other.resize(100));
    }
}
