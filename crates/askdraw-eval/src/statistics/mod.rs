//! Rates and their intervals. Questions from one graph are not independent, so the graph is the unit.

mod rate;

pub use rate::{Rate, Tally};
