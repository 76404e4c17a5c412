//! JSON: node-link, Cytoscape.js, JSON Graph Format, ELK, graphology, vis-network and trees are read; node-link is written.

mod build;
mod dialects;
mod document;
mod elk;
mod record;
mod tree;
mod write;

use askdraw_graph::Graph;

use crate::error::Fault;
use crate::warnings::Warnings;
pub(crate) use write::write;

pub(crate) fn recognises(start: &str) -> bool {
    let mut marks = start.chars().filter(|mark| !mark.is_whitespace());
    match (marks.next(), marks.next(), marks.next()) {
        (Some('{'), Some('"'), _) | (Some('['), Some('{'), Some('"')) => true,
        (Some('{'), Some('}'), rest) | (Some('['), Some(']'), rest) => rest.is_none(),
        _ => false,
    }
}

pub(crate) fn read(text: &str, warnings: &mut Warnings) -> Result<Graph, Fault> {
    dialects::read(document::Document::parse(text)?.root(), warnings)
}
