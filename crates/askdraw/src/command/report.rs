//! `askdraw report` and `askdraw rescore`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use askdraw_catalog::Catalog;
use askdraw_report::Report;
use askdraw_store::Store;

use super::Status;
use crate::console;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The run's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn report(args: &Args) -> Result<Status> {
    publish(&Store::open(&args.folder)?, &Catalog::builtin(), &args.folder, true)
}

pub(crate) fn rescore(args: &Args) -> Result<Status> {
    let (store, catalog) = (Store::edit(&args.folder)?, Catalog::builtin());
    let rescored = askdraw_run::rescore(&store, &catalog)?;
    console::note(format_args!("{} of {} verdicts changed.", rescored.changed, rescored.questions));
    publish(&store, &catalog, &args.folder, true)
}

/// Writes the report into the run's folder, and prints the table and the report's path if they are `worth_showing`.
pub(super) fn publish(store: &Store, catalog: &Catalog, folder: &Path, worth_showing: bool) -> Result<Status> {
    let report = Report::read(store, catalog)?;
    let page = report.write(folder)?;
    if worth_showing {
        writeln!(io::stdout(), "{}\n\nReport: {}", report.table().trim_end(), page.display())?;
    }
    Ok(Status::Done)
}
