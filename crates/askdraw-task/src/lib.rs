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

mod bare_graph;
mod crossing_count;
mod cycle_removal;
mod drawing_request;
mod edge_length;
mod error;
mod explain;
mod format_conversion;
mod full_layout;
mod graph_generation;
mod layer_assignment;
mod layered;
mod node_ordering;
mod plain_graph;
mod positioning;
mod property;
mod rule;
mod scene;
mod story;
mod task;

pub use bare_graph::BareGraph;
pub use crossing_count::CrossingCount;
pub use cycle_removal::{CycleRemoval, Reversals};
pub use drawing_request::{Commission, DrawingRequest};
pub use edge_length::EdgeLength;
pub use error::InstanceError;
pub use explain::{Explain, Genre, Lesson};
pub use format_conversion::{Conversion, FormatConversion};
pub use full_layout::{EngineDrawing, FullLayout, Sketch, SvgDrawing};
pub use graph_generation::{Constraints, GraphGeneration};
pub use layer_assignment::{LayerAssignment, Rooted};
pub use layered::Layered;
pub use node_ordering::NodeOrdering;
pub use plain_graph::PlainGraph;
pub use positioning::{Positioning, Positions};
pub use property::{Candidate, Property};
pub use rule::{Quantity, Relation, Rule, repeated_edges};
pub use scene::{Cast, Episode, GraphToScene, SceneKind, SceneToGraph};
pub use story::encounter;
pub use task::{Making, Rng, Task};
