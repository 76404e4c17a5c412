//! Reads the answer out of a model's reply. The readers are not written yet: each refuses.

mod reading;

pub use reading::{Count, Malformed, Reading};

/// Reads one whole number.
pub fn integer(_reply: &str) -> Result<Reading<i64>, Malformed> {
    Err(Malformed::NoAnswer)
}

/// Reads a number of crossings.
pub fn count(_reply: &str) -> Result<Reading<Count>, Malformed> {
    Err(Malformed::NoAnswer)
}

/// Reads the layer of each node.
pub fn node_map(_reply: &str) -> Result<Reading<Vec<(i64, Option<i64>)>>, Malformed> {
    Err(Malformed::NoAnswer)
}

/// Reads the nodes of each layer.
pub fn layers(_reply: &str) -> Result<Reading<Vec<Vec<i64>>>, Malformed> {
    Err(Malformed::NoAnswer)
}

/// The part of a reply that follows the model's thoughts.
pub fn without_thoughts(_reply: &str) -> Result<Reading<&str>, Malformed> {
    Err(Malformed::NoAnswer)
}
