//! Why an instance has no truth.

/// Node numbers stay below this, so that a stray number cannot exhaust memory.
pub(crate) const MAX_NODES: usize = 100_000;

/// Why an instance has no truth.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// The JSON does not have the task's shape.
    #[error("{0}")]
    Shape(String),
    /// A node number is past the limit.
    #[error("nodes must be numbered below {MAX_NODES}")]
    TooLarge,
    /// No path leads from the source to this node.
    #[error("node {0} cannot be reached from the source, so it has no layer")]
    Unreachable(usize),
    /// An edge ends at a node that is on no layer.
    #[error("node {0} has an edge but is on no layer")]
    Unplaced(usize),
    /// A node is on the layers twice.
    #[error("node {0} is on the layers more than once")]
    Repeated(usize),
    /// An edge spans more than one layer where crossings are counted.
    #[error("edge ({0}, {1}) skips a layer, so its crossings are not defined")]
    LongEdge(usize, usize),
}
