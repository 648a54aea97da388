//! Threads that link the ends of the same wires at once.

use loom::cell::UnsafeCell;
use loom::sync::Arc;
use loom::sync::atomic::AtomicU64;
use loom::thread;

use crate::cell::Cells;

/// Words below this are wires, from 1.
const FIRST_NODE: u64 = 10;

#[derive(Default)]
struct Heap {
    cells: [AtomicU64; 4],
    /// Written before a node is linked and read once it has met, with no ordering of their own.
    fields: [UnsafeCell<()>; 2],
}

struct View {
    heap: Arc<Heap>,
    freed: Vec<u64>,
}

impl Cells for View {
    fn is_wire(word: u64) -> bool {
        word < FIRST_NODE
    }

    fn is_solitary(&self) -> bool {
        false
    }

    unsafe fn cell(&self, wire: u64) -> &AtomicU64 {
        &self.heap.cells[wire as usize]
    }

    unsafe fn free_cell(&mut self, wire: u64) {
        // A free list writes here without an atomic operation, so no other thread may still look.
        // SAFETY: if another does, loom reports it.
        unsafe { self.heap.cells[wire as usize].unsync_load() };
        self.freed.push(wire);
    }
}

/// Makes each link on a thread of its own, and hands on the pairs that met and the freed cells.
fn model(links: &'static [[u64; 2]], check: fn(&[[u64; 2]], &[u64])) {
    loom::model(move || {
        let heap = Arc::new(Heap::default());
        let spawn = |&[a, b]: &[u64; 2]| {
            let mut view = View { heap: heap.clone(), freed: Vec::new() };
            thread::spawn(move || {
                let nodes = |words: [u64; 2]| {
                    words.into_iter().filter_map(|word| word.checked_sub(FIRST_NODE))
                };
                nodes([a, b]).for_each(|node| view.heap.fields[node as usize].with_mut(|_| ()));
                // SAFETY: the links name each node once and each wire twice.
                let pair = unsafe { view.connect(a, b) };
                pair.into_iter()
                    .flat_map(nodes)
                    .for_each(|node| view.heap.fields[node as usize].with(|_| ()));
                (pair, view.freed)
            })
        };
        let (mut pairs, mut freed) = (Vec::new(), Vec::new());
        for thread in links.iter().map(spawn).collect::<Vec<_>>() {
            let (pair, own) = thread.join().expect("a thread ends normally");
            pairs.extend(pair.map(|[a, b]| [a.min(b), a.max(b)]));
            freed.extend(own);
        }
        freed.sort_unstable();
        check(&pairs, &freed);
    });
}

#[test]
fn two_nodes_on_one_wire_meet_once() {
    model(&[[1, 10], [11, 1]], |pairs, freed| {
        assert_eq!((pairs, freed), (&[[10, 11]][..], &[1][..]))
    });
}

#[test]
fn two_nodes_meet_once_across_wires_that_are_being_joined() {
    model(&[[1, 10], [1, 2], [2, 11]], |pairs, freed| {
        assert_eq!((pairs, freed), (&[[10, 11]][..], &[1, 2][..]))
    });
}

#[test]
fn a_loop_that_two_threads_close_frees_no_cell_twice() {
    model(&[[1, 2], [2, 1]], |pairs, freed| {
        assert!(pairs.is_empty() && matches!(freed, [] | [1, 2]))
    });
}
