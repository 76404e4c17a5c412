//! The solved examples that a prompt shows.

use askdraw_prompt::Example;
use askdraw_task::Rng;
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

/// Examples come from this many of the source's first graphs, and so do not depend on the sample's size.
pub(crate) const EXAMPLE_GRAPHS: usize = 40;

/// As in the paper.
const FEWEST: usize = 3;
const MOST: usize = 5;

/// One task's solved instances, by graph.
#[derive(Default)]
pub(crate) struct Examples {
    /// Of the source's own graphs, then of generated ones for a source that has too few.
    pub(crate) tiers: [Vec<SolvedGraph>; 2],
}

pub(crate) struct SolvedGraph {
    pub(crate) shape: u64,
    pub(crate) examples: Vec<Example>,
}

impl Examples {
    /// Examples for the instance `asked` of a graph of this `shape`. No two graphs among them all are isomorphic.
    pub(crate) fn choose(&self, asked: &Value, shape: u64, rng: &mut Rng) -> Vec<&Example> {
        let count = rng.random_range(FEWEST..=MOST);
        let (mut shapes, mut chosen) = (vec![shape], Vec::<&Example>::new());
        for tier in &self.tiers {
            for graph in tier.sample(rng, tier.len()) {
                let is_new = |example: &&Example| {
                    example.instance != *asked && chosen.iter().all(|other| other.instance != example.instance)
                };
                if let Some(example) = graph.examples.choose(rng).filter(is_new)
                    && !shapes.contains(&graph.shape)
                {
                    shapes.push(graph.shape);
                    chosen.push(example);
                }
                if chosen.len() == count {
                    return chosen;
                }
            }
        }
        chosen
    }
}
