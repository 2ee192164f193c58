//! Does numbered jobs on several threads, and hands their results over in order on the calling one.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use parking_lot::{Condvar, Mutex};

use crate::progress;

pub struct Workers {
    pub threads: usize,
    /// No job begins while the results that wait for their turn take more bytes than this.
    pub most_waiting: usize,
}

#[derive(Default)]
struct Queue {
    next_job: usize,
    waiting_bytes: usize,
}

impl Workers {
    /// `work` gives a result and its size in bytes, and must not panic. `idle` is called now and then
    /// while no result comes, with the number of jobs that are done.
    pub fn run<T: Send>(
        &self,
        jobs: usize,
        work: impl Fn(usize) -> (T, usize) + Sync,
        mut hand_over: impl FnMut(usize, T),
        idle: impl Fn(usize),
    ) {
        let (queue, drained) = (Mutex::new(Queue::default()), Condvar::new());
        // This cannot block for ever: jobs begin in order, so if a result waits, the job that it waits
        // for is running.
        let take_job = || {
            let mut queue = queue.lock();
            drained.wait_while(&mut queue, |queue| queue.waiting_bytes > self.most_waiting);
            queue.next_job += 1;
            Some(queue.next_job - 1).filter(|&job| job < jobs)
        };
        let (sender, results) = mpsc::channel();
        let worker = || {
            while let Some(job) = take_job() {
                let (result, bytes) = work(job);
                queue.lock().waiting_bytes += bytes;
                sender.send((job, (result, bytes))).expect("the receiver outlives the workers");
            }
        };
        thread::scope(|scope| {
            let start = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
            if (0..self.threads).map_while(start).count() == 0 {
                // No thread could be started, so this one does the jobs.
                return (0..jobs).for_each(|job| hand_over(job, work(job).0));
            }
            let (mut turn, mut waiting) = (0, BTreeMap::new());
            while turn < jobs {
                match results.recv_timeout(progress::INTERVAL) {
                    Ok(done) => waiting.extend([done]),
                    Err(RecvTimeoutError::Timeout) => idle(turn + waiting.len()),
                    Err(RecvTimeoutError::Disconnected) => unreachable!("the sender is still here"),
                }
                while let Some((result, bytes)) = waiting.remove(&turn) {
                    hand_over(turn, result);
                    queue.lock().waiting_bytes -= bytes;
                    drained.notify_all();
                    turn += 1;
                }
            }
        });
    }
}
