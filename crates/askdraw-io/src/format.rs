//! The list of formats, and how each is recognised.

use std::path::Path;

use askdraw_graph::Graph;

use crate::error::Fault;
use crate::warnings::Warnings;
use crate::{decode, graphml};

#[derive(Clone, Copy)]
pub(crate) enum Format {
    GraphMl,
}

impl Format {
    /// All formats, as messages list them.
    pub(crate) const NAMES: &str = "GraphML";

    pub(crate) fn of_extension(path: &Path) -> Option<Format> {
        path.extension()?.eq_ignore_ascii_case("graphml").then_some(Format::GraphMl)
    }

    pub(crate) fn of_content(bytes: &[u8]) -> Option<Format> {
        graphml::recognises(&decode::preview(bytes)).then_some(Format::GraphMl)
    }

    /// The name of the encoding that the file claims for itself.
    pub(crate) fn declared_encoding(self, bytes: &[u8]) -> Option<String> {
        match self {
            Format::GraphMl => graphml::declared_encoding(&decode::preview(bytes)),
        }
    }

    pub(crate) fn read(self, text: &str, warnings: &mut Warnings) -> Result<Graph, Fault> {
        match self {
            Format::GraphMl => graphml::read(text, warnings),
        }
    }
}
