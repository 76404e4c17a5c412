//! Graph files to graphs. Each format is a module; decoding, errors, warnings and limits are shared.
//!
//! It must never know about layout or models, and it never opens anything that a file refers to.
//!
//! ```
//! let text = r#"<graphml><graph><node id="a"/><node id="b"/><edge source="b" target="a"/></graph></graphml>"#;
//! let loaded = askdraw_io::read_bytes(text.as_bytes(), "pair.graphml")?;
//! assert_eq!(loaded.graph.topology().edges, [(1, 0)]);
//! assert!(loaded.warnings.is_empty());
//! # Ok::<(), askdraw_io::ReadError>(())
//! ```

mod decode;
mod error;
mod format;
mod graphml;
mod limits;
mod location;
mod warnings;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use askdraw_graph::Graph;

pub use error::ReadError;
pub use location::Location;

use format::Format;
use warnings::Warnings;

/// A graph as read from its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph.
    pub graph: Graph,
    /// What was skipped or assumed: one message for each kind, led by the file and its first line of that kind.
    pub warnings: Vec<String>,
}

/// Reads the graph in a file, as [`read_bytes`] does.
pub fn read_file(path: impl AsRef<Path>) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    let name = path.display().to_string();
    if path.metadata().is_ok_and(|metadata| metadata.len() > limits::FILE_BYTES) {
        return Err(ReadError::TooLarge { name });
    }
    // A pipe does not tell its size, so the reading is bounded too.
    match read_start(path, limits::FILE_BYTES + 1) {
        Ok(bytes) => read_bytes(&bytes, &name),
        Err(cause) => Err(ReadError::Io { name, cause }),
    }
}

/// Reads a graph. The content decides the format, and failing that the extension of `name`, which messages show.
pub fn read_bytes(bytes: &[u8], name: &str) -> Result<Loaded, ReadError> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(ReadError::TooLarge { name: name.to_owned() });
    }
    let format = Format::of_content(bytes).or_else(|| Format::of_extension(Path::new(name)));
    let mut warnings = Warnings::default();
    let text = decode::decode(bytes, format.and_then(|format| format.declared_encoding(bytes)), name, &mut warnings)?;
    if text.trim_start().is_empty() {
        return Err(ReadError::Empty { name: name.to_owned() });
    }
    let format = format.ok_or_else(|| ReadError::UnknownFormat { name: name.to_owned() })?;
    let graph = format.read(&text, &mut warnings).map_err(|fault| fault.locate(name, &text))?;
    Ok(Loaded { graph, warnings: warnings.into_messages(name, &text) })
}

/// Whether a file's extension or first bytes are those of a format that [`read_file`] knows.
pub fn is_graph_file(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    Format::of_extension(path).is_some()
        || read_start(path, limits::SNIFFED_BYTES as u64).is_ok_and(|start| Format::of_content(&start).is_some())
}

fn read_start(path: &Path, most_bytes: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most_bytes) as usize);
    file.take(most_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
