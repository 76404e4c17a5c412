//! Layered graph layout: the algorithms that are the truth of askdraw's tasks.
//!
//! It must never know about files, fonts, models or async.
//!
//! ```
//! use askdraw_graph::Topology;
//! use askdraw_layout::{breadth_first_layers, count_crossings, median_sweep};
//!
//! let graph = Topology::new(5, vec![(0, 1), (0, 2), (1, 3), (1, 4), (2, 3)]);
//! let layers = breadth_first_layers(&graph, 0);
//! assert_eq!(count_crossings(&layers, &graph.edges), 1);
//! assert_eq!(count_crossings(&median_sweep(&layers, &graph.edges), &graph.edges), 0);
//! ```

mod breadth_first;
mod median;
mod metrics;

pub use breadth_first::breadth_first_layers;
pub use median::{median_sweep, medians, next_layer_positions};
pub use metrics::{count_crossings, crossing_pairs, edge_length};
