//! A hash of a graph's shape, whatever its nodes are called.

use askdraw_graph::Topology;

/// Refinement of a long path takes as many rounds as it has nodes; stopping early only makes the hash coarser.
const MAX_ROUNDS: usize = 64;

/// A hash that isomorphic graphs share, direction ignored, on every platform and in every release.
///
/// Different hashes prove that two graphs are not isomorphic. Equal hashes prove nothing: this is colour refinement
/// (Weisfeiler and Leman, 1968), which cannot tell regular graphs of one size and degree apart.
pub fn shape_hash(topology: &Topology) -> u64 {
    let mut colours = vec![1; topology.node_count];
    let mut classes = 1;
    for _ in 0..MAX_ROUNDS {
        // A sum hashes the neighbours' colours whatever their order.
        let mut around = vec![0_u64; colours.len()];
        for &(source, target) in &topology.edges {
            around[source] = around[source].wrapping_add(mix(colours[target]));
            around[target] = around[target].wrapping_add(mix(colours[source]));
        }
        for (colour, around) in colours.iter_mut().zip(around) {
            *colour = mix(*colour ^ mix(around));
        }
        let refined = count_distinct(&colours);
        if refined == classes {
            break;
        }
        classes = refined;
    }
    mix(colours.into_iter().fold(0, u64::wrapping_add))
}

fn count_distinct(colours: &[u64]) -> usize {
    let mut sorted = colours.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len()
}

/// One step of SplitMix64. The standard library's hashers may change between releases.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
