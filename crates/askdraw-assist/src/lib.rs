//! A language model's part in a drawing: it turns words into a spec, or runs a phase of the layout.
//!
//! What it says is always checked before it is used. This crate must never know about storage.

mod stage;
mod words;

pub use stage::{Ending, Performer, Phase, StageReport, Staged, Stages};
pub use words::{AssistError, Interpretation, interpret};
