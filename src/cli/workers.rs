//! Runs independent jobs on a few threads of their own.
//!
//! Not rayon's: these jobs block, on programs and on Polars' pool, and a rayon thread that waits
//! starts further jobs on top of its stack.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// The results in order. Once one `is_last`, no further job starts, so they may be fewer.
pub(super) fn map<Job: Sync, Out: Send>(
    jobs: &[Job],
    threads: usize,
    work: impl Fn(&Job) -> Out + Sync,
    is_last: impl Fn(&Out) -> bool + Sync,
) -> Vec<Out> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let serve = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else { break };
            let result = work(job);
            if is_last(&result) {
                next.store(jobs.len(), Ordering::Relaxed);
            }
            results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
        }
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        (1..threads.min(jobs.len()))
            .for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, serve)));
        serve();
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
