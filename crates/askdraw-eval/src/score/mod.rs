//! The scorers: each takes an instance, its truth and an answer, and gives a verdict.

mod layer_assignment;
mod node_ordering;
mod numbers;

pub use layer_assignment::layer_assignment;
pub use node_ordering::node_ordering;
pub use numbers::{crossing_count, edge_length, number};
