//! One module for each shape of answer.

pub(crate) mod count;
pub(crate) mod integer;
pub(crate) mod layers;
pub(crate) mod node_map;
