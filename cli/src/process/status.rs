//! How the process ends.

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Whoever read the output has had enough, which is no error.
    ClosedPipe = 0,
    Wrong = 1,
    Usage = 2,
    Limit = 3,
    /// What a shell reports for Ctrl-C.
    Interrupted = 130,
}
