//! Where graphs come from (a generator, Rome-Lib, North, a file or a folder), and how they are sampled.
//!
//! It must never know about tasks.
//!
//! ```
//! use askdraw_dataset::{Dataset, SizeRange, Source};
//!
//! let dataset = Dataset::open(&Source::Generated, &|_| {})?;
//! let (few, many) = (dataset.sample(SizeRange::new(10, 11), 3, 7), dataset.sample(SizeRange::new(10, 11), 50, 7));
//! assert_eq!(few.graphs, many.graphs[..3]);
//! # Ok::<(), askdraw_dataset::DatasetError>(())
//! ```

mod error;
mod generator;
mod sample;
mod seed;
mod shape;
mod size;
mod source;

pub use error::DatasetError;
pub use sample::{NamedGraph, Sample, Skipped};
pub use seed::seeded;
pub use shape::shape_hash;
pub use size::{ParseSizeError, SizeRange};
pub use source::Source;

/// How far a download has come, in bytes. It starts again from 0 when the next address is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Download {
    /// What has arrived.
    pub received: u64,
    /// What the server announced.
    pub total: Option<u64>,
}

/// A source that is ready to be sampled.
#[derive(Clone, Debug)]
pub struct Dataset(());

impl Dataset {
    /// Opens `source`.
    pub fn open(source: &Source, _progress: &dyn Fn(Download)) -> Result<Dataset, DatasetError> {
        match source {
            Source::Generated => Ok(Dataset(())),
            other => Err(DatasetError::Unsupported(other.clone())),
        }
    }

    /// Up to `count` distinct graphs of this size.
    pub fn sample(&self, size: SizeRange, count: usize, seed: u64) -> Sample {
        generator::sample(size, count, seed)
    }
}
