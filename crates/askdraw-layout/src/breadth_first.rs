//! The paper's layering: each node as deep as its distance from a source.

use askdraw_graph::{Layers, Topology};

/// Layers by distance from `source`, whatever the edges' direction, each in the order that the search finds its nodes.
///
/// Nodes that cannot be reached are left out.
pub fn breadth_first_layers(graph: &Topology, source: usize) -> Layers {
    if source >= graph.node_count {
        return Layers::default();
    }
    let neighbours = graph.neighbours();
    let mut found = vec![false; graph.node_count];
    found[source] = true;
    let mut rows = Vec::new();
    let mut row = vec![source];
    while !row.is_empty() {
        let reached = row.iter().flat_map(|&node| &neighbours[node]).copied();
        let next = reached.filter(|&node| !std::mem::replace(&mut found[node], true)).collect();
        rows.push(std::mem::replace(&mut row, next));
    }
    rows.into()
}
