use std::cmp::Ordering;
use std::collections::HashSet;

use askdraw_graph::Layers;
use askdraw_layout::{count_crossings, medians};
use askdraw_task::Layered;

use crate::Verdict;

/// Correct is a median sweep with ties in any order. The class compares crossings with the input's, since a right
/// sweep can add some.
pub fn node_ordering(instance: &Layered, _: &Layers, answer: &[Vec<i64>]) -> Verdict {
    let Layered { layers: input, edges, .. } = instance;
    let before = count_crossings(input, edges);
    let reordered = match reordering(input, answer) {
        Ok(reordered) => reordered,
        Err(reason) => return Verdict::invalid(answer, reason).with_detail("crossings_before", before),
    };
    let medians = medians(input, edges);
    let median_of = |&node: &usize| input.place(node).map(|place| medians[place.layer][place.position]);
    let after = count_crossings(&reordered, edges);
    let class = match after.cmp(&before) {
        Ordering::Less => "fewer",
        Ordering::Equal => "same",
        Ordering::Greater => "more",
    };
    Verdict::judged(answer, reordered.iter().all(|row| row.iter().map(median_of).is_sorted()))
        .with_class(class)
        .with_detail("crossings_before", before)
        .with_detail("crossings_after", after)
}

/// The answer as layers, or why it is no reordering of `input`.
fn reordering(input: &Layers, answer: &[Vec<i64>]) -> Result<Layers, String> {
    let mut seen = HashSet::new();
    let mut rows = vec![Vec::new(); answer.len()];
    for (layer, given) in answer.iter().enumerate().flat_map(|(layer, row)| row.iter().map(move |&n| (layer, n))) {
        let known = usize::try_from(given).ok().and_then(|node| Some((node, input.place(node)?.layer)));
        let (node, home) = known.ok_or_else(|| format!("node {given} is not in the graph"))?;
        if !seen.insert(node) {
            return Err(format!("node {node} is given more than once"));
        }
        if home != layer {
            return Err(format!("node {node} was moved from layer {home} to layer {layer}"));
        }
        rows[layer].push(node);
    }
    match input.iter().flatten().find(|node| !seen.contains(node)) {
        Some(node) => Err(format!("node {node} is missing")),
        None => Ok(rows.into()),
    }
}
