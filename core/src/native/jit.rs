//! Makes a program's machine code, and keeps it alive.

use std::sync::atomic::Ordering::Release;
use std::sync::{Mutex, OnceLock};

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};

use super::budget::{FrameBytes, LARGEST_ENTRY_FRAME, check_room};
use super::compile::{Compiled, Job, Target, host, text};
use super::word::{WORD_BYTES, Word};
use super::worker::Worker;
use crate::code::{LARGEST_IN_ENTRY, MOST_INLINED};
use crate::plan::{Plan, Plans, Table, Tag};

/// Fires a pair, given its owner and the node that faces it.
pub(super) type Entry = for<'w, 't> unsafe extern "C" fn(&'w mut Worker<'t>, Word, Word);

/// More than Cranelift takes for each instruction of a plan.
const BYTES_PER_OP: usize = 4 << 10;

pub(super) struct Code<'a> {
    /// By tag.
    pub(super) entries: Vec<Entry>,
    whole_entries: Vec<OnceLock<Option<Entry>>>,
    pub(super) frame_bytes: FrameBytes,
    target: Target<'a>,
    memory: Mutex<Memory>,
}

struct Memory(Option<JITModule>);

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: workers borrow the `Code` that owns this, so none is running.
            unsafe { module.free_memory() };
        }
    }
}

unsafe extern "C" fn interpreted_entry(worker: &mut Worker, owner: Word, facing: Word) {
    // SAFETY: the caller of an entry owns both nodes.
    unsafe { worker.interpret(owner, facing) }
}

unsafe extern "C" fn waiting_entry(worker: &mut Worker, waiting: Word, word: Word) {
    // SAFETY: as above.
    unsafe { worker.wake(waiting, word) }
}

/// Its caller has counted the pair as fired.
extern "C" fn stacking_entry(worker: &mut Worker, owner: Word, facing: Word) {
    worker.traffic.pairs -= 1;
    worker.pairs.push([owner, facing]);
}

fn address(entry: Entry) -> usize {
    (entry as *const ()).expose_provenance()
}

fn check_room_for(ops: usize) -> Result<(), String> {
    check_room((2 * ops + MOST_INLINED) * BYTES_PER_OP)
}

fn install(module: &mut JITModule, functions: &[Compiled]) -> Result<(), String> {
    for Compiled { id, bytes, relocations, .. } in functions {
        module.define_function_bytes(*id, 32, bytes, relocations).map_err(text)?;
    }
    module.finalize_definitions().map_err(text)
}

/// # Safety
///
/// The function must be an entry.
unsafe fn entry(module: &JITModule, id: FuncId) -> Entry {
    // SAFETY: an entry is built with three word parameters and the host's convention.
    unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) }
}

impl<'a> Code<'a> {
    /// Compiling stops early, with an error, once `goes_on` says no.
    pub(super) fn new(
        plans: &'a Plans,
        threads: usize,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Self, String> {
        check_room_for(plans.all_plans().map(Plan::size).sum())?;
        let isa = host()?;
        let builder = JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names());
        let mut memory = Memory(None);
        let module = memory.0.insert(JITModule::new(builder));

        let jobs = plans.routines().map(Job::Routine).chain(plans.owners().map(Job::Entry));
        let declare = |job: Job| {
            Ok((module.declare_anonymous_function(&job.signature(&isa, plans)).map_err(text)?, job))
        };
        let jobs: Vec<_> = jobs.chain([Job::Serve]).map(declare).collect::<Result<_, String>>()?;
        let target = Target {
            isa,
            plans,
            routines: plans.routines().zip(jobs.iter().map(|&(id, _)| id)).collect(),
            serve: jobs[jobs.len() - 1].0,
            tables: plans.tables.iter().map(|table: &Table| table.words().collect()).collect(),
            nested_entries: (0..=plans.waiting_tag().0)
                .map(|_| address(stacking_entry).into())
                .collect(),
        };
        let functions = target.compile_all(&jobs, threads, goes_on)?;
        install(module, &functions)?;

        let mut entries = vec![interpreted_entry as Entry; plans.all_tags().count() + 1];
        entries.push(waiting_entry);
        for (id, job) in jobs {
            if let Job::Entry(tag) = job {
                // SAFETY: the job says so.
                entries[tag.0 as usize] = unsafe { entry(module, id) };
            }
        }
        let frames = || functions.iter().filter(|own| own.id < target.serve);
        let deepest = frames().map(|own| own.frame_bytes).max().unwrap_or(0);
        let nesting = || frames().filter(|own| own.unwinding_words.is_some());
        let shallowest_nest = nesting().map(|own| own.frame_bytes).min();
        // A call adds the return address, the frame pointer and, at worst, all its arguments.
        let widest = plans.routines().map(|tag| plans.kind(tag).arity()).max().unwrap_or(0);
        let frame_bytes = FrameBytes {
            least: shallowest_nest.unwrap_or(deepest) + 2 * WORD_BYTES,
            most: deepest + (6 + widest) * WORD_BYTES,
            built: frames().filter_map(|own| own.unwinding_words).max().unwrap_or(0) * WORD_BYTES,
        };
        let whole_entries = vec![OnceLock::new(); entries.len()];
        Ok(Self { entries, whole_entries, frame_bytes, target, memory: Mutex::new(memory) })
    }

    /// A faster entry, which takes as long to compile as the routine. A run can do without it.
    #[cold]
    pub(super) fn whole_entry(&self, tag: Tag) -> Option<Entry> {
        let Target { isa, plans, routines, .. } = &self.target;
        *self.whole_entries[tag.0 as usize].get_or_init(|| {
            routines.get(&tag).filter(|_| tag != plans.waiting_tag())?;
            check_room_for(LARGEST_IN_ENTRY).ok()?;
            let (job, mut memory) = (Job::WholeEntry(tag), self.memory.lock().ok()?);
            let module = memory.0.as_mut()?;
            let id = module.declare_anonymous_function(&job.signature(isa, plans)).ok()?;
            let function = self.target.compile_apart((id, job));
            install(module, &[function.filter(|own| own.frame_bytes <= LARGEST_ENTRY_FRAME)?])
                .ok()?;
            // SAFETY: the job says so.
            let entry = unsafe { entry(module, id) };
            self.target.nested_entries[tag.0 as usize].store(address(entry), Release);
            Some(entry)
        })
    }
}
