//! Tests on a tiny T5 with random weights, read from a folder and from a loopback hub.

mod loading;
mod replies;
pub(crate) mod tiny;
