//! Reads the answer out of a model's reply, with the span that it came from, or says why there is none.
//!
//! This crate must never know the truth, or about clients.
//!
//! ```
//! use askdraw_answer::{Malformed, integer};
//!
//! let reply = "The total is 18. Wait, I missed an edge: it is **20**.";
//! let reading = integer(reply)?;
//! assert_eq!((reading.answer, &reply[reading.span]), (20, "20"));
//! assert_eq!(integer("It is either 18 or 20."), Err(Malformed::Hedged));
//! # Ok::<(), Malformed>(())
//! ```

mod claims;
mod cues;
mod doubt;
mod files;
mod heading;
mod languages;
mod lexer;
mod listing;
mod numeral;
mod passage;
mod programs;
mod reading;
mod rows;
mod scope;
mod shape;
mod svg;
mod table;
mod thoughts;
mod token;

pub use reading::{Count, Malformed, Reading};
pub use shape::coordinates::{Coordinates, coordinates, positions};
pub use shape::edges::edges_to_reverse;
pub use shape::graph::{WrittenGraph, graph};
pub use shape::spec::spec;
pub use shape::steps_named::steps_named;
pub use shape::story::{Story, story};
pub use shape::yes_or_no::yes_or_no;
pub use svg::{Label, SvgContent, Trace, svg};
pub use thoughts::without_thoughts;

/// Nodes, each with the layer given for it.
pub type NodeMap = Vec<(i64, Option<i64>)>;

/// Reads one whole number.
pub fn integer(reply: &str) -> Result<Reading<i64>, Malformed> {
    scope::read(reply, shape::integer::read)
}

/// Reads a number of crossings: stated, or the number of distinct pairs of edges listed.
pub fn count(reply: &str) -> Result<Reading<Count>, Malformed> {
    scope::read(reply, shape::count::read)
}

/// Reads the layer of each node, as given: repeats are kept, and a layer that is no whole number is `None`.
pub fn node_map(reply: &str) -> Result<Reading<NodeMap>, Malformed> {
    scope::read(reply, shape::node_map::read)
}

/// Reads the nodes of each layer, in the order of the layers' numbers.
pub fn layers(reply: &str) -> Result<Reading<Vec<Vec<i64>>>, Malformed> {
    scope::read(reply, shape::layers::read)
}
