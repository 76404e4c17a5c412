//! Replies to askdraw's questions, written by algorithm: the solver's, a constant guess and a random one.
//!
//! They are text, and go through the same parser as a model's. This crate must never know about clients.
//!
//! ```
//! use askdraw_baseline::{Baselines, Style};
//! use askdraw_task::{EdgeLength, Layered};
//!
//! let instance = Layered::new(vec![(0, 1)], vec![vec![0], vec![], vec![1]].into());
//! assert!(EdgeLength::Random.solve(&instance, &2, Style::Steps).contains("|0 - 2| = 2"));
//! ```

mod crossing_count;
mod cycle_removal;
mod drawing_request;
mod edge_length;
mod explain;
mod format_conversion;
mod full_layout;
mod graph_generation;
mod graph_text;
mod layer_assignment;
mod node_ordering;
mod positioning;
mod property;
mod scene;
mod text;

use askdraw_task::{Rng, Task};

/// The form of reply that a strategy asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// What the `standard` prompt asks for.
    Standard,
    /// The working that the `steps` prompt asks for, then the result.
    Steps,
    /// The result alone, as solved examples show it.
    Example,
}

impl Style {
    /// The style of a strategy. Those that users add get the result alone.
    pub fn of_strategy(strategy: &str) -> Style {
        match strategy {
            "standard" => Style::Standard,
            "steps" => Style::Steps,
            _ => Style::Example,
        }
    }
}

/// The replies of a task's three baselines.
pub trait Baselines: Task {
    /// A right reply.
    fn solve(&self, instance: &Self::Instance, truth: &Self::Truth, style: Style) -> String;

    /// The numbers in a truth that the constant guess could repeat.
    fn guessable(&self, _truth: &Self::Truth) -> Vec<u64> {
        Vec::new()
    }

    /// The reply of someone who does no work: the input unchanged, or the `commonest` of the sample's
    /// [`guessable`](Self::guessable) numbers.
    fn constant(&self, instance: &Self::Instance, commonest: u64) -> String;

    /// A well-formed reply, chosen by chance.
    fn random(&self, instance: &Self::Instance, rng: &mut Rng) -> String;
}
