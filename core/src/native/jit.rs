//! Compiles the routines and keeps their machine code alive.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{fmt, thread};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, InstBuilder, UserFuncName};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc};
use rustc_hash::FxHashMap;

use super::body::{Routines, emit_body};
use super::budget::{FrameBytes, check_room};
use super::clif::{Emitter, refill_signature, routine_signature, signature};
use super::word::{WORD_BYTES, Word};
use super::worker::Worker;
use crate::code::{self, MOST_INLINED};
use crate::plan::{Plan, Plans, Table, Tag};

/// Fires a pair, given its owner and the node that faces it.
type Entry = for<'w, 't> unsafe extern "C" fn(&'w mut Worker<'t>, Word, Word);

/// More than Cranelift takes for each instruction of a plan, and than a thread of it needs.
const BYTES_PER_OP: usize = 4 << 10;
const COMPILER_STACK_BYTES: usize = 2 << 20;

/// A thread of its own pays only for this many functions.
const FUNCTIONS_PER_THREAD: usize = 4;

pub(super) struct Code {
    entries: Vec<Entry>,
    pub(super) frame_bytes: FrameBytes,
    _tables: Vec<Vec<u32>>,
    _memory: Memory,
}

struct Memory(Option<JITModule>);

// SAFETY: a shared `Memory` offers nothing; only its drop touches the module.
unsafe impl Sync for Memory {}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: workers borrow the `Code` that owns this, so none is running.
            unsafe { module.free_memory() };
        }
    }
}

/// A function to compile.
#[derive(Clone, Copy)]
enum Job {
    Routine(Tag),
    Entry(Tag),
    Refill,
}

/// What all the jobs share.
#[derive(Clone, Copy)]
struct Target<'a> {
    isa: &'a dyn TargetIsa,
    routines: Routines<'a>,
    refill: FuncId,
}

struct Compiled {
    id: FuncId,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    frame_bytes: usize,
    nests: bool,
}

fn text(error: impl fmt::Display) -> String {
    error.to_string()
}

unsafe extern "C" fn interpreted_entry(worker: &mut Worker, owner: Word, facing: Word) {
    // SAFETY: the caller of an entry owns both nodes.
    unsafe { worker.interpret(owner, facing) }
}

unsafe extern "C" fn waiting_entry(worker: &mut Worker, waiting: Word, word: Word) {
    // SAFETY: as above.
    unsafe { worker.wake(waiting, word) }
}

impl Code {
    /// Compiling stops early, with an error, once `goes_on` says no.
    pub(super) fn new(
        plans: &Plans,
        threads: usize,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Self, String> {
        let ops = plans.all_plans().map(Plan::size).sum::<usize>();
        check_room((2 * ops + MOST_INLINED) * BYTES_PER_OP)?;
        let isa = host()?;
        let builder = JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names());
        let mut memory = Memory(None);
        let module = memory.0.insert(JITModule::new(builder));

        let mut declare = |signature| module.declare_anonymous_function(&signature).map_err(text);
        let (mut ids, mut entry_ids) = (FxHashMap::default(), Vec::new());
        for tag in plans.routines() {
            ids.insert(tag, declare(routine_signature(plans.kind(tag)))?);
        }
        for tag in plans.owners() {
            entry_ids.push((tag, declare(signature(isa.default_call_conv(), 3))?));
        }
        let refill = declare(refill_signature())?;
        let words =
            |table: &Table| table.tags.iter().map(|&tag| Emitter::bits(tag) as u32).collect();
        let tables: Vec<Vec<u32>> = plans.tables.iter().map(words).collect();
        let routines = Routines { plans, ids: &ids, tables: &tables };
        let mut jobs: Vec<(FuncId, Job)> =
            plans.routines().map(|tag| (ids[&tag], Job::Routine(tag))).collect();
        jobs.extend(entry_ids.iter().map(|&(tag, id)| (id, Job::Entry(tag))));
        jobs.push((refill, Job::Refill));

        let (mut deepest_frame, mut shallowest_nest) = (0, usize::MAX);
        for function in
            compile_all(Target { isa: &*isa, routines, refill }, &jobs, threads, goes_on)?
        {
            deepest_frame =
                deepest_frame.max(if function.id == refill { 0 } else { function.frame_bytes });
            if function.nests {
                shallowest_nest = shallowest_nest.min(function.frame_bytes);
            }
            module
                .define_function_bytes(function.id, 32, &function.bytes, &function.relocations)
                .map_err(text)?;
        }
        module.finalize_definitions().map_err(text)?;

        let mut entries = vec![interpreted_entry as Entry; plans.all_tags().count() + 1];
        entries.push(waiting_entry);
        for (tag, id) in entry_ids {
            let address = module.get_finalized_function(id);
            // SAFETY: the function was built with three word parameters and the host's convention.
            entries[tag.0 as usize] = unsafe { std::mem::transmute::<*const u8, Entry>(address) };
        }
        // A call adds the return address, the frame pointer and, at worst, all its arguments.
        let widest = plans.routines().map(|tag| plans.kind(tag).arity()).max().unwrap_or(0);
        let frame_bytes = FrameBytes {
            least: shallowest_nest.min(deepest_frame) + 2 * WORD_BYTES,
            most: deepest_frame + (6 + widest) * WORD_BYTES,
        };
        Ok(Self { entries, frame_bytes, _tables: tables, _memory: memory })
    }

    /// By tag.
    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }
}

fn host() -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
    let wanted = [
        ("opt_level", "speed"),
        ("enable_verifier", verifies),
        ("unwind_info", "false"),
        ("enable_pinned_reg", "true"),
        // Tail calls need them.
        ("preserve_frame_pointers", "true"),
    ];
    for (name, value) in wanted {
        flags.set(name, value).map_err(text)?;
    }
    cranelift_native::builder().map_err(text)?.finish(settings::Flags::new(flags)).map_err(text)
}

fn compile_all(
    target: Target,
    jobs: &[(FuncId, Job)],
    threads: usize,
    goes_on: &mut dyn FnMut() -> bool,
) -> Result<Vec<Compiled>, String> {
    let next = AtomicUsize::new(0);
    let compile_some = |goes_on: &mut dyn FnMut() -> bool| {
        let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
        let mine = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Relaxed)));
        let compiled = mine.map(|&job| {
            if !goes_on() {
                next.store(jobs.len(), Relaxed);
                return Err("it was interrupted".to_owned());
            }
            compile(target, job, &mut context, &mut scratch)
        });
        compiled.collect::<Vec<_>>()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut all = thread::scope(|scope| {
        let spawn = |_| {
            check_room(2 * COMPILER_STACK_BYTES).ok()?;
            let builder = thread::Builder::new().stack_size(COMPILER_STACK_BYTES);
            builder.spawn_scoped(scope, || compile_some(&mut || true)).ok()
        };
        let helpers: Vec<_> = (1..threads.min(cores).min(jobs.len() / FUNCTIONS_PER_THREAD))
            .map_while(spawn)
            .collect();
        let mut all = compile_some(goes_on);
        for helper in helpers {
            all.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        all.into_iter().collect::<Result<Vec<_>, _>>()
    })?;
    all.sort_by_key(|function| function.id);
    Ok(all)
}

fn compile(
    Target { isa, routines, refill }: Target,
    (id, job): (FuncId, Job),
    context: &mut Context,
    scratch: &mut FunctionBuilderContext,
) -> Result<Compiled, String> {
    let plans = routines.plans;
    let signature = match job {
        Job::Routine(tag) => routine_signature(plans.kind(tag)),
        Job::Entry(_) => signature(isa.default_call_conv(), 3),
        Job::Refill => refill_signature(),
    };
    context.clear();
    context.func = Function::with_name_signature(UserFuncName::user(0, id.as_u32()), signature);
    let builder = FunctionBuilder::new(&mut context.func, scratch);
    let (mut out, parameters) = Emitter::new(builder, isa.default_call_conv(), refill, plans);
    let mut nests = false;
    match job {
        Job::Routine(tag) => {
            let code = code::Code::routine(plans, tag);
            nests = code.nests();
            out.builder.def_var(out.counter, parameters[0]);
            emit_body(routines, &code, &mut out, &parameters[1..]);
        }
        Job::Entry(tag) => {
            out.enter_from_runtime(parameters[0]);
            emit_body(routines, &code::Code::entry(plans, tag), &mut out, &parameters[1..]);
        }
        Job::Refill => {
            out.call_runtime(Worker::refill as *const (), &parameters);
            out.builder.ins().return_(&[]);
        }
    }
    out.builder.seal_all_blocks();
    out.builder.finalize(isa.frontend_config());

    context.compile(isa, &mut ControlPlane::default()).map_err(|error| text(error.inner))?;
    let code = context.compiled_code().ok_or("Cranelift gave no code")?;
    let relocation = |reloc| ModuleReloc::from_mach_reloc(reloc, &context.func, id);
    let frame = code.buffer.frame_layout().ok_or("Cranelift gave no frame size")?;
    Ok(Compiled {
        id,
        bytes: code.code_buffer().to_vec(),
        relocations: code.buffer.relocs().iter().map(relocation).collect(),
        frame_bytes: frame.frame_to_fp_offset as usize,
        nests,
    })
}
