//! Signals that would otherwise end the process in the middle of its work.
//!
//! A signal is first only noted, so that the work can stop by itself, give its figures and clean
//! up. Work that has not done so after a moment is cut short by a watchdog. Either way the process
//! then dies of the signal, which is what makes a shell's loop stop.

use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use tempfile::TempDir;

#[cfg(unix)]
const STOPPING: [c_int; 3] = [SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const STOPPING: [c_int; 2] = [SIGINT, SIGTERM];

/// The watchdog looks this often, and ends the process once it has seen a signal `PATIENCE` times.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
const PATIENCE: u32 = 5;
const WATCHDOG_STACK_BYTES: usize = 64 << 10;

/// The signal that has come and is not forgiven, or zero.
static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static SCRATCH_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn scratch_folders() -> MutexGuard<'static, Vec<PathBuf>> {
    SCRATCH_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on signals are noted. Until then, or without a watchdog, they end the process at once.
pub(crate) fn listen() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        if thread::Builder::new().stack_size(WATCHDOG_STACK_BYTES).spawn(watch).is_ok() {
            for signal in STOPPING.into_iter().filter(|&signal| !is_ignored(signal)) {
                let _ = flag::register_usize(signal, RECEIVED.clone(), signal as usize);
            }
        }
    });
}

fn watch() {
    let mut seen = 0;
    loop {
        thread::sleep(LOOK_INTERVAL);
        seen = if has_come() { seen + 1 } else { 0 };
        if seen >= PATIENCE {
            obey();
        }
    }
}

/// Whether whoever started the process, such as `nohup`, asked it to ignore the signal.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeroes are a valid `sigaction`, and without a new action the call only writes to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_signal: c_int) -> bool {
    false
}

/// Whether the work should stop.
pub(crate) fn has_come() -> bool {
    RECEIVED.load(SeqCst) != 0
}

/// Lets a dialogue go on after Ctrl-C has stopped one input, and tells whether it may.
pub(crate) fn forgive_ctrl_c() -> bool {
    matches!(RECEIVED.compare_exchange(SIGINT as usize, 0, SeqCst, SeqCst), Ok(_) | Err(0))
}

/// Dies of the signal that has come, if one has.
pub(crate) fn obey() {
    let signal @ 1.. = RECEIVED.load(SeqCst) else { return };
    // The lock is kept, so that no new folder is made.
    let folders = scratch_folders();
    folders.iter().for_each(|folder| drop(fs::remove_dir_all(folder)));
    #[cfg(unix)]
    let _ = low_level::emulate_default_handler(signal as c_int);
    low_level::exit(128 + signal as c_int);
}

/// A folder that is removed when this is dropped, or when a signal ends the process.
pub(crate) struct Scratch(TempDir);

impl Scratch {
    pub(crate) fn new(parent: &Path) -> io::Result<Self> {
        listen();
        let mut folders = scratch_folders();
        let folder = tempfile::Builder::new().prefix(".inet-").tempdir_in(parent)?;
        folders.push(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }
}

/// Makes a write past `ulimit -f` fail as one to a full disk does.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
