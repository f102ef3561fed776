//! Neither long use nor instances that come and go make the process grow.

use anyhow::Result;
use westfold_host::heap_bytes;

use super::{User, seeds};
use crate::support::alone::{is_alone, run_alone};
use crate::support::{KINDS, RATE_HZ};

/// An odd round leaves the heap up to 150 kB higher, and the next gives it back.
const SLACK_BYTES: usize = 256 * 1024;

#[test]
fn memory_does_not_grow() -> Result<()> {
    // The heap is the whole process's, so the test runs again in one where it is alone.
    if !is_alone() {
        // The allocator counts its cache of freed blocks as in use, and is slow to fill it.
        let no_cache = ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0");
        return run_alone("stress::memory::memory_does_not_grow", no_cache);
    }

    let mut residents = [User::new(KINDS[0], 0)?, User::new(KINDS[1], 0)?];
    let mut round = |seed: u64| -> Result<usize> {
        for (kind, resident) in KINDS.into_iter().zip(&mut residents) {
            resident.work(10)?;
            // Always the same layout and rate when measured, because buffers depend on them.
            resident.plugin.deactivate();
            resident.plugin.select_channels(2)?;
            resident.plugin.activate(RATE_HZ)?;
            for visitor in 0..8 {
                User::new(kind, 8 * seed + visitor)?.work(1)?;
            }
        }
        Ok(heap_bytes())
    };
    // The first rounds build the shared tables.
    round(0)?;
    let baseline = round(1)?;
    for seed in seeds(24) {
        let growth = round(seed)?.saturating_sub(baseline);
        assert!(growth < SLACK_BYTES, "{growth} bytes more by seed {seed}");
    }
    Ok(())
}
