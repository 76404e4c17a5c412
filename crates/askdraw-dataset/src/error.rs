//! Why a source cannot be opened.

/// Why a source cannot be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DatasetError {
    /// Only the generator is a source so far.
    #[error("`{0}` cannot be read yet; use `generated`")]
    Unsupported(crate::Source),
}
