//! The closing table for a terminal.

use askdraw_eval::Outcome;

use crate::lines::{Line, Ways, model_label, served_as};
use crate::summary::{ModelSummary, Summary};
use crate::text::shortened;

/// Lines stay within this, unless the names of tasks and ways are very long.
const WIDTH: usize = 110;

/// Two columns of names, then five of numbers.
const COLUMNS: usize = 7;
const NAME_COLUMNS: usize = 2;
const GAP: &str = "  ";

struct TableRow {
    columns: [String; COLUMNS],
    /// What follows the columns, on as many lines as it needs.
    rest: Vec<String>,
}

pub(crate) fn render(summary: &Summary) -> String {
    if summary.models.is_empty() {
        return "The run has no questions.\n".to_owned();
    }
    let ways = Ways::of(summary);
    let blocks: Vec<_> = summary.models.iter().map(|model| rows(model, ways)).collect();
    let widths = std::array::from_fn(|column| {
        blocks.iter().flatten().map(|row| row.columns[column].chars().count()).max().unwrap_or_default()
    });
    let mut lines = Vec::new();
    for (model, rows) in summary.models.iter().zip(&blocks) {
        lines.push(model_label(model, WIDTH));
        lines.extend(served_as(model).map(|served| shortened(&served, WIDTH)));
        lines.extend(rows.iter().flat_map(|row| row.lines(&widths)));
        lines.push(String::new());
    }
    lines.extend(footnotes(summary));
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn rows(model: &ModelSummary, ways: Ways) -> Vec<TableRow> {
    let heading = |columns: [&str; COLUMNS]| TableRow { columns: columns.map(str::to_owned), rest: Vec::new() };
    let mut rows = vec![
        heading(["", "", "", "", "95%", "constant", "random"]),
        heading(["task", &ways.heading(), "correct", "rate", "interval", "baseline", "baseline"]),
    ];
    for row in &model.rows {
        rows.push(TableRow::new(&row.cell.task, ways.name(&row.cell), Line::new(&row.results)));
        for (split, results) in &row.splits {
            let line = Line { others: Vec::new(), ..Line::new(results) };
            rows.push(TableRow::new(&format!("  {split}"), String::new(), line));
        }
    }
    rows
}

fn footnotes(summary: &Summary) -> Vec<String> {
    let mut notes =
        vec!["Baselines are guesses by algorithm on the same instances. Intervals are by graph.".to_owned()];
    let failed: u64 = summary.rows().map(|row| row.results.count_of(Outcome::Failed)).sum();
    if failed > 0 {
        notes.push(format!("Failed questions ({failed}) have no reply, and are left out of every count and rate."));
    }
    notes.extend(summary.tasks.iter().filter_map(|task| Some(format!("{}: {}", task.name, task.caveat.as_ref()?))));
    notes
}

impl TableRow {
    fn new(name: &str, way: String, line: Line) -> Self {
        let Line { correct, rate, interval, constant, random, others } = line;
        TableRow { columns: [shortened(name, 28), way, correct, rate, interval, constant, random], rest: others }
    }

    fn lines(&self, widths: &[usize; COLUMNS]) -> Vec<String> {
        let padded = self.columns.iter().zip(widths).enumerate().map(|(column, (text, &width))| {
            if column < NAME_COLUMNS { format!("{GAP}{text:width$}") } else { format!("{GAP}{text:>width$}") }
        });
        let mut line: String = padded.collect();
        let indent = " ".repeat(line.chars().count());
        let mut lines = Vec::new();
        for (index, item) in self.rest.iter().enumerate() {
            if index > 0 && line.chars().count() + GAP.len() + item.len() > WIDTH {
                lines.push(std::mem::replace(&mut line, indent.clone()));
            }
            line.extend([GAP, item]);
        }
        lines.push(line);
        lines
    }
}
