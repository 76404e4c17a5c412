//! `askdraw draw`

mod phases;
mod targets;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use askdraw_render::{Picture, Scene};
use rayon::prelude::*;

use super::Status;
use crate::input::Reading;
use crate::{console, output};
use phases::Phases;
use targets::{Format, Targets};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  askdraw draw modules.dot -o modules.png
  terraform graph | askdraw draw - > plan.svg
  askdraw draw graphs/*.graphml --out-dir drawn --effort best")]
pub(crate) struct Args {
    /// Graph files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    phases: Phases,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn draw(args: &Args) -> Result<Status> {
    let format = args.targets.format()?;
    let targets = args.targets.prepare(&args.files, format)?;
    let draw_one = |(file, target): (&PathBuf, &Option<PathBuf>)| {
        let mut messages = Vec::new();
        let drawn = draw_file(args, file, format, &mut messages);
        (drawn.and_then(|bytes| output::write(target.as_deref(), &bytes)), messages)
    };
    let outcomes: Vec<_> = args.files.par_iter().zip(&targets).map(draw_one).collect();

    let mut status = Status::Done;
    for (outcome, messages) in outcomes {
        messages.iter().for_each(console::note);
        match outcome {
            Ok(()) => {}
            // `main` tells a closed pipe from a fault.
            Err(error) if args.files.len() == 1 => return Err(error),
            Err(error) => {
                console::error(error);
                status = Status::SomeFailed;
            }
        }
    }
    Ok(status)
}

/// The drawing of `file`. Lines for standard error go to `messages`, since other files are being drawn too.
fn draw_file(args: &Args, file: &Path, format: Format, messages: &mut Vec<String>) -> Result<Vec<u8>> {
    let name = if file == "-" { "standard input".into() } else { file.to_string_lossy() };
    let named = |warning: &String| format!("warning: {name}: {warning}");
    let loaded = args.reading.read(file)?;
    messages.extend(loaded.warnings.iter().map(|warning| format!("warning: {warning}")));

    let scene = Scene::of(&loaded.graph);
    messages.extend(scene.warnings().iter().map(named));
    let engine = args.phases.engine(scene.wants_straight_lines());
    let drawing = engine.draw(scene.diagram()).map_err(|error| anyhow!("{name}: {error}"))?;
    messages.extend(args.phases.proof(&drawing).map(|proof| format!("{name}: {proof}")));

    let picture = Picture::new(&scene, drawing);
    let (bytes, warnings) = encode(&picture, format).map_err(|error| anyhow!("{name}: {error}"))?;
    messages.extend(warnings.iter().map(named));
    Ok(bytes)
}

/// The file's content, and warnings.
fn encode(picture: &Picture, format: Format) -> Result<(Vec<u8>, Vec<String>)> {
    Ok(match format {
        Format::Svg => (picture.svg().into(), Vec::new()),
        Format::Json => (picture.json(&[]).into(), Vec::new()),
        Format::Png => picture.png().map(|png| (png.bytes, png.warnings))?,
        Format::Dot => {
            let written = askdraw_io::write(&picture.positioned_graph(), askdraw_io::Format::Dot)?;
            (written.text.into(), written.warnings)
        }
    })
}
