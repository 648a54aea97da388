//! Turns functions into machine code, on several threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{fmt, thread};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Signature, UserFuncName};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{FuncId, ModuleReloc};
use rustc_hash::FxHashMap;

use super::body::emit_body;
use super::budget::check_room;
use super::clif::{Emitter, preserving_signature, routine_signature, signature};
use super::prefetch::replace_placeholders;
use super::worker::Worker;
use crate::code::Code;
use crate::plan::{Plans, Tag};

/// More than a thread of Cranelift needs.
const COMPILER_STACK_BYTES: usize = 2 << 20;

/// A thread of its own pays only for this many functions.
const FUNCTIONS_PER_THREAD: usize = 4;

/// A function to compile.
#[derive(Clone, Copy)]
pub(super) enum Job {
    Routine(Tag),
    Entry(Tag),
    WholeEntry(Tag),
    Serve,
}

/// What all the jobs share.
pub(super) struct Target<'a> {
    pub(super) isa: OwnedTargetIsa,
    pub(super) plans: &'a Plans,
    pub(super) routines: FxHashMap<Tag, FuncId>,
    pub(super) serve: FuncId,
    /// The words for the tags in the plans' tables.
    pub(super) tables: Vec<Vec<u32>>,
    /// By tag, the address that a whole entry calls for a pair that it has made: the owner's whole entry once
    /// there is one. Till then the pair goes on the stack, where it counts towards that.
    pub(super) nested_entries: Vec<AtomicUsize>,
}

pub(super) struct Compiled {
    pub(super) id: FuncId,
    pub(super) bytes: Vec<u8>,
    pub(super) relocations: Vec<ModuleReloc>,
    pub(super) frame_bytes: usize,
    /// If it is a routine that waits for a call, the most words that it builds once its slice has ended.
    pub(super) unwinding_words: Option<usize>,
}

pub(super) fn text(error: impl fmt::Display) -> String {
    error.to_string()
}

impl Job {
    pub(super) fn signature(self, isa: &OwnedTargetIsa, plans: &Plans) -> Signature {
        match self {
            Job::Routine(tag) => routine_signature(plans.kind(tag)),
            Job::Entry(_) | Job::WholeEntry(_) => signature(isa.default_call_conv(), 3),
            Job::Serve => preserving_signature(),
        }
    }
}

pub(super) fn host() -> Result<OwnedTargetIsa, String> {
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

/// Starts a thread whose stack suits Cranelift, if the system has room for it.
fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<impl FnOnce() -> T> {
    check_room(2 * COMPILER_STACK_BYTES).ok()?;
    let thread =
        thread::Builder::new().stack_size(COMPILER_STACK_BYTES).spawn_scoped(scope, work).ok()?;
    Some(|| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

impl Target<'_> {
    /// It stops early, with an error, once `goes_on` says no.
    pub(super) fn compile_all(
        &self,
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
                self.compile(job, &mut context, &mut scratch)
            });
            compiled.collect::<Vec<_>>()
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let mut all = thread::scope(|scope| {
            let helpers: Vec<_> = (1..threads.min(cores).min(jobs.len() / FUNCTIONS_PER_THREAD))
                .map_while(|_| spawn(scope, || compile_some(&mut || true)))
                .collect();
            let mut all = compile_some(goes_on);
            all.extend(helpers.into_iter().flat_map(|join| join()));
            all.into_iter().collect::<Result<Vec<_>, _>>()
        })?;
        all.sort_by_key(|function| function.id);
        Ok(all)
    }

    /// For a caller whose own stack may be small.
    pub(super) fn compile_apart(&self, job: (FuncId, Job)) -> Option<Compiled> {
        let compile = || self.compile(job, &mut Context::new(), &mut FunctionBuilderContext::new());
        thread::scope(|scope| spawn(scope, compile)?().ok())
    }

    fn compile(
        &self,
        (id, job): (FuncId, Job),
        context: &mut Context,
        scratch: &mut FunctionBuilderContext,
    ) -> Result<Compiled, String> {
        let Self { isa, plans, .. } = self;
        let code = match job {
            Job::Routine(tag) => Some(Code::routine(plans, tag)),
            Job::Entry(tag) => Some(Code::entry(plans, tag)),
            Job::WholeEntry(tag) => Some(Code::whole_entry(plans, tag).ok_or("it is too large")?),
            Job::Serve => None,
        };
        let unwinding_words = match (job, &code) {
            (Job::Routine(tag), Some(code)) if code.nests => {
                Some(code.most_words_while_unwinding(plans, tag))
            }
            _ => None,
        };
        context.clear();
        let name = UserFuncName::user(0, id.as_u32());
        context.func = Function::with_name_signature(name, job.signature(isa, plans));
        let builder = FunctionBuilder::new(&mut context.func, scratch);
        let (mut out, parameters) = Emitter::new(builder, self, job);
        match job {
            Job::Routine(_) => out.enter_routine(parameters[0], unwinding_words.is_some()),
            Job::Entry(_) | Job::WholeEntry(_) => out.enter_from_runtime(parameters[0]),
            Job::Serve => out.pass_to_runtime(Worker::serve as *const (), &parameters),
        }
        code.iter().for_each(|code| emit_body(self, code, &mut out, &parameters[1..]));
        out.builder.seal_all_blocks();
        out.builder.finalize(isa.frontend_config());

        context.compile(&**isa, &mut ControlPlane::default()).map_err(|error| text(error.inner))?;
        let compiled = context.compiled_code().ok_or("Cranelift gave no code")?;
        let relocation = |reloc| ModuleReloc::from_mach_reloc(reloc, &context.func, id);
        let frame = compiled.buffer.frame_layout().ok_or("Cranelift gave no frame size")?;
        let mut bytes = compiled.code_buffer().to_vec();
        replace_placeholders(&mut bytes, compiled.buffer.traps())?;
        Ok(Compiled {
            id,
            bytes,
            relocations: compiled.buffer.relocs().iter().map(relocation).collect(),
            frame_bytes: frame.frame_to_fp_offset as usize,
            unwinding_words,
        })
    }
}
