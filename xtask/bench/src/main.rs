//! Benchmarks. They are apart from xtask, since they link our crates and need an optimised build.

mod cost;
mod layout;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;

/// Runs the release binary beside Graphviz dot, and prints crossings, area, time and memory.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench", args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(flatten)]
    layout: layout::Args,
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    let askdraw = PathBuf::from(std::env::var_os("ASKDRAW_BINARY").context("run this through `cargo xtask bench`")?);
    layout::run(&askdraw, &cli.layout)
}
