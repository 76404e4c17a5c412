//! What a run tells its caller while it works.

/// A step of a run, for a progress bar. Warnings go to `tracing`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A collection of graphs is being fetched.
    #[non_exhaustive]
    Download {
        /// Bytes so far.
        received: u64,
        /// Bytes in all, if the server says.
        total: Option<u64>,
    },
    /// The asking begins.
    #[non_exhaustive]
    Asking {
        /// How many questions have no reply yet.
        open: usize,
    },
    /// One more question has its verdict, or has failed.
    Answered,
}
