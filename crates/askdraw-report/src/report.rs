//! From a run to its files.

use std::path::{Path, PathBuf};

use askdraw_catalog::Catalog;
use askdraw_store::Store;

use crate::summary::Summary;
use crate::{ReportError, aggregate, figure, files, page, terminal};

const SUMMARY: &str = "summary.json";
const PAGE: &str = "report.html";

/// The results of a run.
#[derive(Debug)]
pub struct Report {
    summary: Summary,
}

impl Report {
    /// Counts the run's verdicts in one pass, keeping no prompt or reply. A task that `catalog` lacks gets its rows,
    /// but no figure.
    pub fn read(store: &Store, catalog: &Catalog) -> Result<Report, ReportError> {
        Ok(Report { summary: Summary::new(aggregate::count(store, catalog)?, store.settings()?, catalog) })
    }

    /// The closing table for a terminal. It ends with a newline.
    pub fn table(&self) -> String {
        terminal::render(&self.summary)
    }

    /// Writes `summary.json`, `figures/*.svg` and `report.html`, and gives the path of the last.
    ///
    /// Each file is replaced whole or not at all. Figures of an earlier report that this one lacks are removed.
    pub fn write(&self, folder: &Path) -> Result<PathBuf, ReportError> {
        let figures = figure::draw_all(&self.summary);
        let summary = serde_json::to_string_pretty(&self.summary).map_err(|cause| unrendered(SUMMARY, cause))?;
        let page = page::render(&self.summary, &figures).map_err(|cause| unrendered(PAGE, cause))?;
        files::replace(folder, SUMMARY, &(summary + "\n"))?;
        files::replace_figures(&folder.join("figures"), &figures)?;
        files::replace(folder, PAGE, &page)
    }
}

fn unrendered(file: &'static str, cause: impl ToString) -> ReportError {
    ReportError::Render { file, cause: cause.to_string() }
}
