//! The last guard on memory: for reading, writing and printing, and for a net that outgrows the
//! machine between two looks at its own limit.
//!
//! Rust aborts when the system refuses memory, and Linux kills a process that it has promised too
//! much. Stable Rust has no other place than the allocator to end with a message instead.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::process::status::Status;

/// About what the system's allocator adds to a block.
const OVERHEAD_BYTES: usize = 16;

static HELD: AtomicUsize = AtomicUsize::new(0);
static CEILING: AtomicUsize = AtomicUsize::new(usize::MAX);
static INTERACTIONS: AtomicU64 = AtomicU64::new(0);

/// The system's allocator, except that running out of memory ends the process with status 3.
#[derive(Debug)]
pub struct Allocator;

pub(crate) fn set_ceiling(bytes: u64) {
    CEILING.store(bytes.try_into().unwrap_or(usize::MAX), Relaxed);
}

/// Records how far the current run has come, for the last message. Zero means that none is on.
pub(crate) fn set_interactions(count: u64) {
    INTERACTIONS.store(count, Relaxed);
}

fn granted(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let bytes = bytes + OVERHEAD_BYTES;
    let wanted = HELD.fetch_add(bytes, Relaxed).saturating_add(bytes);
    match (wanted <= CEILING.load(Relaxed)).then(allocate) {
        Some(block) if !block.is_null() => {
            #[cfg(target_os = "linux")]
            prefer_huge_pages(block, bytes - OVERHEAD_BYTES);
            block
        }
        _ => give_up(wanted),
    }
}

/// Touching a large result's memory page by page would take longer than filling it.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(block: *mut u8, bytes: usize) {
    const PAGE: usize = 4 << 10;
    if bytes >= 4 << 20 {
        // Advice for only a part of a mapping would split it, and it could no longer be grown in place.
        let before = block.addr() % PAGE;
        // SAFETY: the advice changes no contents, and a range that is not whole pages is refused.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
        };
    }
}

fn release(layout: Layout) {
    HELD.fetch_sub(layout.size() + OVERHEAD_BYTES, Relaxed);
}

/// This must not allocate, so it spells out what a diagnostic would look like.
#[cold]
fn give_up(wanted: usize) -> ! {
    let (mut out, megabytes) = (io::stderr(), wanted / 1_000_000);
    let _ = write!(out, "error[limit]\n  × out of memory: the program needs over {megabytes} MB");
    if let count @ 1.. = INTERACTIONS.load(Relaxed) {
        let _ = write!(out, " after at least {count} interactions");
    }
    let _ = out.write_all(
        b"\n  help: the limit is the free memory of the machine or container, or `ulimit -v`\n\n",
    );
    signal_hook::low_level::exit(Status::Limit as i32)
}

// SAFETY: every call goes to `System` unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        release(layout);
        // SAFETY: as above.
        granted(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        release(layout);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
