//! The graph that every askdraw stage shares: ids, attributes, groups and the order as written.
//!
//! It must never know about files or models.
//!
//! ```
//! use askdraw_graph::Graph;
//!
//! let mut graph = Graph::new(true);
//! let (source, target) = (graph.ensure_node("parse"), graph.ensure_node("draw"));
//! graph.add_edge(source, target).attributes.set("weight", 2.5);
//! assert_eq!(graph.topology().edges, [(0, 1)]);
//! ```

mod attributes;
mod graph;
mod ids;
mod layers;
mod topology;

pub use attributes::{Attributes, Value};
pub use graph::{Edge, Graph, Group, Node, Subgraph};
pub use layers::{Layers, Place};
pub use topology::{Link, Topology};
