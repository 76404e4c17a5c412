//! The HTML page: one file, without a script or a request.

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior};
use serde::Serialize;
use serde_json::Value;

use crate::aggregate::{Texts, Usage};
use crate::facts::Share;
use crate::figure::Drawing;
use crate::lines::{Line, Ways, model_label, served_as};
use crate::summary::{ModelSummary, Results, Row, Stated, Summary, Task};
use crate::text::{decimal, percent, printable};

const TEMPLATE: &str = include_str!("../templates/report.html");

#[derive(Serialize)]
struct Page<'a> {
    way_heading: String,
    tasks: &'a [Task],
    models: Vec<Model<'a>>,
    figures: &'a [Drawing],
    settings: Vec<(String, String)>,
}

#[derive(Serialize)]
struct Model<'a> {
    label: String,
    served_as: Option<String>,
    tasks: Vec<TaskRows<'a>>,
    usage: Usage,
    notes: Vec<(String, u64)>,
    failures: Vec<(String, u64)>,
    settings: Vec<(String, String)>,
}

#[derive(Serialize)]
struct TaskRows<'a> {
    title: String,
    rows: Vec<PageRow<'a>>,
}

#[derive(Serialize)]
struct PageRow<'a> {
    label: String,
    is_split: bool,
    line: Line,
    share: &'a Share,
    mean_score: Option<String>,
    mean_error: Option<String>,
    stated: Option<String>,
}

pub(crate) fn render(summary: &Summary, figures: &[Drawing]) -> Result<String, minijinja::Error> {
    let ways = Ways::of(summary);
    let page = Page {
        way_heading: ways.heading(),
        tasks: &summary.tasks,
        models: summary.models.iter().map(|model| Model::new(model, &summary.tasks, ways)).collect(),
        figures,
        settings: settings(&summary.settings),
    };
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.render_str(TEMPLATE, Serde(&page))
}

impl<'a> Model<'a> {
    fn new(summary: &'a ModelSummary, tasks: &[Task], ways: Ways) -> Self {
        let task_rows = |task: &Task| {
            let rows = summary.rows.iter().filter(|row| row.cell.task == task.name);
            TaskRows { title: printable(&task.title), rows: rows.flat_map(|row| with_splits(row, ways)).collect() }
        };
        let counted = |texts: &Texts| texts.0.iter().map(|(text, &count)| (printable(text), count)).collect();
        Model {
            label: model_label(summary, usize::MAX),
            served_as: served_as(summary).as_deref().map(printable),
            tasks: tasks.iter().map(task_rows).filter(|task| !task.rows.is_empty()).collect(),
            usage: summary.usage,
            notes: counted(&summary.notes),
            failures: counted(&summary.failures),
            settings: settings(&summary.model.settings),
        }
    }
}

impl<'a> PageRow<'a> {
    fn new(label: &str, results: &'a Results) -> Self {
        PageRow {
            label: printable(label),
            is_split: false,
            line: Line::new(results),
            share: &results.share,
            mean_score: results.mean_score.map(decimal),
            mean_error: results.mean_error.map(decimal),
            stated: None,
        }
    }
}

fn with_splits(row: &Row, ways: Ways) -> impl Iterator<Item = PageRow<'_>> {
    let stated = row.stated_in_paper.as_ref().map(stated);
    let whole = PageRow { stated, ..PageRow::new(&ways.name(&row.cell), &row.results) };
    let splits = row.splits.iter().map(|(name, results)| PageRow { is_split: true, ..PageRow::new(name, results) });
    std::iter::once(whole).chain(splits)
}

fn stated(stated: &Stated) -> String {
    let error = stated.mean_error.map(|error| format!(", error {}", decimal(error)));
    percent(stated.rate) + &error.unwrap_or_default()
}

/// Each setting's name, with its value as text or as JSON.
fn settings(settings: &Value) -> Vec<(String, String)> {
    let shown = |value: &Value| value.as_str().map_or_else(|| value.to_string(), printable);
    match settings {
        Value::Null => Vec::new(),
        Value::Object(settings) => settings.iter().map(|(name, value)| (printable(name), shown(value))).collect(),
        other => vec![("settings".to_owned(), shown(other))],
    }
}
