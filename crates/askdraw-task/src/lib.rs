//! Instances of askdraw's tasks, and their truth.
//!
//! It must never know how a prompt is worded, or about models.
//!
//! ```
//! use askdraw_graph::Topology;
//! use askdraw_task::{EdgeLength, Making, Task};
//! use rand::SeedableRng;
//!
//! let path = Topology::new(3, vec![(0, 1), (1, 2)]);
//! let mut making = Making::new(askdraw_task::Rng::seed_from_u64(1));
//! let instances = EdgeLength::Unit.instances(&path, &mut making);
//! assert_eq!(EdgeLength::Unit.truth(&instances[0])?, 2);
//! # Ok::<(), askdraw_task::InstanceError>(())
//! ```

mod crossing_count;
mod edge_length;
mod error;
mod layer_assignment;
mod layered;
mod node_ordering;
mod task;

pub use crossing_count::CrossingCount;
pub use edge_length::EdgeLength;
pub use error::InstanceError;
pub use layer_assignment::{LayerAssignment, Rooted};
pub use layered::Layered;
pub use node_ordering::NodeOrdering;
pub use task::{Making, Rng, Task};
