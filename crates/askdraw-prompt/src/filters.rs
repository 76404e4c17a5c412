//! The filters that write parts of an instance as text.

use minijinja::value::Serde;
use minijinja::{Environment, Error, Value};

pub(crate) fn register(environment: &mut Environment) {
    environment.add_filter("graph", graph);
    environment.add_filter("edges", edges);
    environment.add_filter("layers", layers);
}

/// The instance's graph, with a heading that says how to read it.
fn graph(instance: &Value) -> Result<String, Error> {
    let list = instance.get_attr("edges")?;
    Ok(format!("Edges: {}", edges(minijinja::value::from_args::<(Serde<_>,)>(&[list])?.0)))
}

fn edges(Serde(edges): Serde<Vec<(usize, usize)>>) -> String {
    format!("{edges:?}")
}

fn layers(Serde(rows): Serde<Vec<Vec<usize>>>) -> String {
    let lines: Vec<_> = rows.iter().enumerate().map(|(layer, row)| format!("Layer {layer}: {row:?}")).collect();
    lines.join("\n")
}
