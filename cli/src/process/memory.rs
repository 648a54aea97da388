//! How much memory there is, and how much of it a net may take.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::LazyLock;

use inet_core::limits::{Limit, NODES};
use sysinfo::{MemoryRefreshKind, System};

use super::cgroups;

/// For systems that do not tell.
const ASSUMED_BYTES: u64 = 4 << 30;

/// What a thread reserves for its stack and for its arena in the system's allocator.
const THREAD_ADDRESS_SPACE: u64 = 192 << 20;

/// What the machine or the container had free at the start.
struct Free {
    memory: u64,
    with_swap: u64,
}

static FREE: LazyLock<Free> = LazyLock::new(|| {
    let Ok(mut system) = System::new() else {
        return Free { memory: ASSUMED_BYTES, with_swap: u64::MAX };
    };
    system.refresh_memory_specifics(MemoryRefreshKind::everything());
    let machine =
        Some(system.available_memory()).filter(|&bytes| bytes > 0).unwrap_or(ASSUMED_BYTES);
    let memory = cgroups::headroom(Path::new("/")).map_or(machine, |bytes| bytes.min(machine));
    // A container may be denied the machine's swap, and other systems grow theirs on demand.
    let swap = match cfg!(target_os = "linux") {
        true if memory < machine => 0,
        true => system.free_swap(),
        false => u64::MAX,
    };
    Free { memory, with_swap: memory.saturating_add(swap) }
});

/// The most that the process may hold, which is a little less than would get it killed.
pub(crate) fn ceiling() -> u64 {
    FREE.with_swap / 8 * 7
}

/// What `ulimit -v` and `ulimit -d` allow. They also count address space that is never touched.
#[cfg(unix)]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

/// The limit for a net: what was asked for, and never more than can be had. The default is half of
/// what is free, which leaves room for the result as it is read back and for
/// everything else that runs.
pub(crate) fn limit(asked: Option<u64>) -> u64 {
    let mappable = address_space().map_or(u64::MAX, |bytes| bytes / 4);
    asked.unwrap_or(FREE.memory / 2).min(ceiling()).min(mappable)
}

/// The threads to use: as asked, but only as many as leave the net its share of the address space.
pub(crate) fn threads(asked: Option<NonZeroUsize>) -> Option<NonZeroUsize> {
    let Some(bytes) = address_space() else { return asked };
    let affordable =
        NonZeroUsize::new((bytes / 2 / THREAD_ADDRESS_SPACE) as usize).unwrap_or(NonZeroUsize::MIN);
    asked.or_else(|| std::thread::available_parallelism().ok()).map(|wanted| wanted.min(affordable))
}

/// The most nodes that a program may write: fewer than usual where memory is short.
pub(crate) fn node_limit() -> Limit {
    const BYTES_PER_NODE: u64 = 200;
    match (limit(None) / BYTES_PER_NODE) as usize {
        max if max < NODES.max => Limit { max, unit: "nodes that fit in the free memory", ..NODES },
        _ => NODES,
    }
}
