//! Layered graph layout: askdraw's drawing engine, and the truth of its tasks.
//!
//! It must never know about files, fonts, models or async.
//!
//! ```
//! use askdraw_graph::Topology;
//! use askdraw_layout::{Diagram, Engine, LongestPath, Size};
//!
//! let graph = Topology::new(5, vec![(0, 1), (0, 2), (1, 3), (1, 4), (2, 3)]);
//! let diagram = Diagram::of(&graph, Size::new(30.0, 30.0));
//! let drawing = Engine::default().with_layering(LongestPath).draw(&diagram)?;
//! assert_eq!(drawing.layers, [0, 1, 1, 2, 2]);
//! assert_eq!(drawing.crossings, 0);
//! # Ok::<(), askdraw_layout::LayoutError>(())
//! ```

mod adjacency;
mod bands;
mod breadth_first;
mod components;
mod cycles;
mod diagram;
mod drawing;
mod engine;
mod error;
mod frame;
mod geometry;
mod inspection;
mod layering;
mod levels;
mod median;
mod metrics;
mod ordering;
mod outline;
mod packing;
mod path;
mod positioning;
mod prepare;
mod rings;
mod routing;
mod sequence;
mod simplex;
mod spacing;

pub use breadth_first::breadth_first_layers;
pub use cycles::{CycleRemoval, DepthFirst, Greedy, Natural, fewest_reversals, topological_order};
pub use diagram::{Constraint, Diagram, Direction, Edge, End, Group, Node, Port};
pub use drawing::Drawing;
pub use engine::Engine;
pub use error::LayoutError;
pub use geometry::{Point, Rect, Size};
pub use inspection::Inspection;
pub use layering::{Arrow, BreadthFirst, Dag, Layering, LongestPath, NetworkSimplex};
pub use levels::Levels;
pub use median::{median_sweep, medians, next_layer_positions};
pub use metrics::{count_crossings, crossing_pairs, edge_length};
pub use ordering::{Barycentre, Effort, Exact, Median, Order, Ordering, Sifting, fewest_crossings};
pub use outline::Outline;
pub use path::{Path, Piece};
pub use positioning::{Centered, Compact, Positioning, shortest_positions};
pub use routing::{Curves, Polyline, Routing};
pub use spacing::Spacing;
