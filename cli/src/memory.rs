//! How much memory a net may take when the user does not say.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use inet_core::limits::{Limit, NODES};
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// For systems that do not tell.
const ASSUMED_BYTES: u64 = 4 << 30;

/// What a thread reserves for its stack and for its arena in the system's allocator.
const THREAD_ADDRESS_SPACE: u64 = 192 << 20;

/// Half of what the machine or the container has free. The rest is for the result as it is read
/// back, for lists that double as they grow, and for everything else that runs.
fn default_limit() -> u64 {
    let Ok(mut system) = System::new() else { return ASSUMED_BYTES / 2 };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let machine =
        Some(system.available_memory()).filter(|&bytes| bytes > 0).unwrap_or(ASSUMED_BYTES);
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only_this = ProcessesToUpdate::Some(&[pid]);
        system.refresh_processes_specifics(
            only_this,
            false,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        system.process(pid)?.cgroup_limits()
    });
    let groups = own_group.into_iter().chain(system.cgroup_limits());
    groups.map(|group| group.total_memory.saturating_sub(group.rss)).fold(machine, u64::min) / 2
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

/// The limit for a net: what was asked for, or the default, and never more than can be mapped.
pub(crate) fn limit(asked: Option<u64>) -> u64 {
    static DEFAULT: LazyLock<u64> = LazyLock::new(default_limit);
    asked.unwrap_or_else(|| *DEFAULT).min(address_space().map_or(u64::MAX, |bytes| bytes / 4))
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
