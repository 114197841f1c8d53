//! Refuses a grid that would not fit, and allocates and fetches the arrays of one that does.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use super::SolveError;

/// Smaller needs are not worth asking the system about.
const SURELY_FITS: f64 = 32e6;

pub(crate) fn require(needed: f64) -> Result<(), SolveError> {
    if needed <= SURELY_FITS {
        return Ok(());
    }
    let available = available();
    if needed <= available { Ok(()) } else { Err(SolveError::TooLarge { needed, available }) }
}

/// An array of zeros. A large one asks for huge pages, since faulting in small ones can take as
/// long as the solve.
pub(crate) fn zeros(len: usize) -> Vec<f64> {
    let values = vec![0.0; len];
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = values.as_ptr().cast::<u8>();
        let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let bytes = size_of_val(&values[..]).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies within the allocation, and this advice changes no contents.
            unsafe {
                libc::madvise(start.add(skipped).cast_mut().cast(), bytes, libc::MADV_HUGEPAGE)
            };
        }
    }
    values
}

/// The values that are fetched from memory together.
pub(crate) const CACHE_LINE: usize = 8;

/// Starts to bring a value into the cache, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch(values: &[f64], index: usize) {
    let address = values.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch neither faults nor changes anything at any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

fn available() -> f64 {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    // A system that does not report its memory gives 0.
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    [machine, container, address_space_left()]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(isize::MAX as u64) as f64
}

/// What `ulimit -v` still allows.
#[cfg(target_os = "linux")]
fn address_space_left() -> Option<u64> {
    let first_number_after = |file: &str, label: &str| -> Option<u64> {
        std::fs::read_to_string(file)
            .ok()?
            .split_once(label)?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let limit = first_number_after("/proc/self/limits", "Max address space")?;
    Some(limit.saturating_sub(1024 * first_number_after("/proc/self/status", "VmSize:")?))
}

#[cfg(not(target_os = "linux"))]
fn address_space_left() -> Option<u64> {
    None
}
