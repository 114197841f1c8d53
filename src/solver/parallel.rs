//! Runs jobs in vector registers, and on every core.
//!
//! The pool is reached through `dyn` closures, so that its code is compiled once and not for each pass.

use std::sync::Mutex;

use rayon::prelude::*;

/// Runs an `#[inline(always)]` closure in the widest vector registers that the processor has.
///
/// The bound matters. Without it the closure is called through a shim, which is compiled without them.
pub(super) fn vectorised<Out>(work: impl FnOnce() -> Out) -> Out {
    pulp::Arch::new().dispatch(work)
}

/// The largest magnitude, or NaN if there is one. Magnitudes order as their bits do.
#[inline(always)]
pub(super) fn largest(values: &[f64]) -> f64 {
    f64::from_bits(values.iter().fold(0, |most, value| value.abs().to_bits().max(most)))
}

/// Runs numbered jobs in vector registers, on every core if they are `large` together.
pub(super) fn run<Job: Send, Out: Send>(
    large: bool,
    jobs: impl Iterator<Item = Job>,
    work: impl Fn(usize, Job) -> Out + Sync,
) -> Vec<Out> {
    let slots: Vec<_> = jobs.map(|job| Mutex::new((Some(job), None))).collect();
    for_each(large, slots.len(), &|index| {
        if let Ok(mut slot) = slots[index].lock()
            && let Some(job) = slot.0.take()
        {
            slot.1 = Some(vectorised(
                #[inline(always)]
                || work(index, job),
            ));
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

fn for_each(large: bool, count: usize, work: &(dyn Fn(usize) + Sync)) {
    if large { (0..count).into_par_iter().for_each(work) } else { (0..count).for_each(work) }
}

/// From inside the pool, each of a solve's many parallel passes starts without a hand-over.
pub(super) fn in_pool<Out: Send>(large: bool, work: impl FnOnce() -> Out + Send) -> Out {
    if large { rayon::scope(|_| work()) } else { work() }
}

/// Fewer nodes than this are not worth waking other threads for.
pub(super) const PARALLEL_FROM: usize = 1 << 16;
