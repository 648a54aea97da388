//! Signals that would otherwise end the process in the middle of its work.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

struct CtrlC {
    is_fatal: Arc<AtomicBool>,
    is_pressed: Arc<AtomicBool>,
}

static CTRL_C: LazyLock<CtrlC> = LazyLock::new(|| {
    let [is_fatal, is_pressed] = [true, false].map(|flag| Arc::new(AtomicBool::new(flag)));
    // If a handler cannot be set, Ctrl-C ends the process at once.
    let _ = flag::register_conditional_default(SIGINT, is_fatal.clone())
        .and_then(|_| flag::register(SIGINT, is_pressed.clone()));
    CtrlC { is_fatal, is_pressed }
});

/// While this lives, Ctrl-C is noted instead of ending the process.
pub(crate) struct Interruptible(());

impl Interruptible {
    pub(crate) fn new() -> Self {
        CTRL_C.is_pressed.store(false, SeqCst);
        CTRL_C.is_fatal.store(false, SeqCst);
        Self(())
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        CTRL_C.is_pressed.load(SeqCst)
    }
}

impl Drop for Interruptible {
    fn drop(&mut self) {
        CTRL_C.is_fatal.store(true, SeqCst);
    }
}

/// Makes a write past `ulimit -f` fail as one to a full disk does.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
