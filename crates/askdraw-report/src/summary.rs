//! A run's results, in the order and the shape of `summary.json`. Every other output is made from them.

use std::collections::BTreeMap;

use askdraw_catalog::{Catalog, Entry, Figure};
use askdraw_eval::Outcome;
use askdraw_eval::statistics::{Rate, Tally};
use askdraw_store::{Cell, ModelRecord};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::aggregate::{CellCounts, Counts, ModelCounts, Texts, Usage};

/// The version of the shape of `summary.json`.
const FORMAT: u32 = 1;

/// The paper's strategies, which come before any other.
const STRATEGIES: [&str; 3] = ["standard", "steps", "icl"];

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    format: u32,
    pub(crate) settings: Value,
    pub(crate) tasks: Vec<Task>,
    /// Models, then baselines.
    pub(crate) models: Vec<ModelSummary>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Task {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) caveat: Option<String>,
    #[serde(skip)]
    pub(crate) figures: Vec<Figure>,
}

#[derive(Debug, Serialize)]
pub(crate) struct ModelSummary {
    #[serde(flatten)]
    pub(crate) model: ModelRecord,
    pub(crate) served_models: Texts,
    pub(crate) usage: Usage,
    pub(crate) notes: Texts,
    pub(crate) failures: Texts,
    pub(crate) rows: Vec<Row>,
}

/// One model's results in one cell.
#[derive(Debug, Serialize)]
pub(crate) struct Row {
    #[serde(flatten)]
    pub(crate) cell: Cell,
    #[serde(flatten)]
    pub(crate) results: Results,
    pub(crate) splits: BTreeMap<String, Results>,
    usage: Usage,
    /// By the figure's name.
    pub(crate) figures: BTreeMap<&'static str, Categories>,
    pub(crate) stated_in_paper: Option<Stated>,
}

/// The results of a set of questions. Only `outcomes` counts the failed ones.
#[derive(Debug, Serialize)]
pub(crate) struct Results {
    #[serde(flatten)]
    pub(crate) share: Share,
    graphs: usize,
    outcomes: BTreeMap<Outcome, u64>,
    classes: Texts,
    pub(crate) mean_score: Option<f64>,
    /// Of the wrong answers that are numbers.
    pub(crate) mean_error: Option<f64>,
    pub(crate) baselines: Baselines,
}

/// The baselines on the questions that the model replied to.
#[derive(Debug, Serialize)]
pub(crate) struct Baselines {
    pub(crate) constant: Share,
    pub(crate) random: Share,
}

#[derive(Debug, Serialize)]
pub(crate) struct Share {
    pub(crate) correct: u64,
    pub(crate) count: u64,
    pub(crate) rate: Option<f64>,
    /// At 95%.
    pub(crate) interval: Option<(f64, f64)>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Stated {
    pub(crate) rate: f64,
    pub(crate) mean_error: Option<f64>,
}

/// The replies in each category of a figure, in the figure's order.
#[derive(Debug)]
pub(crate) struct Categories(pub(crate) Vec<(&'static str, u64)>);

impl Summary {
    pub(crate) fn new(counts: Vec<ModelCounts>, settings: Value, catalog: &Catalog) -> Self {
        let mut names: Vec<_> = counts.iter().flat_map(|model| model.cells.keys()).map(|cell| &cell.task).collect();
        names.sort_by_key(|&name| task_order(name, catalog));
        names.dedup();
        let tasks = names.into_iter().map(|name| Task::new(name, catalog.get(name).ok())).collect();
        let mut models: Vec<_> = counts.into_iter().map(|counts| ModelSummary::new(counts, catalog)).collect();
        models.sort_by_key(|summary| summary.model.is_baseline);
        Summary { format: FORMAT, settings, tasks, models }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &Row> {
        self.models.iter().flat_map(|model| &model.rows)
    }
}

impl Task {
    fn new(name: &str, entry: Option<&Entry>) -> Self {
        Task {
            name: name.to_owned(),
            title: entry.map_or(name, Entry::title).to_owned(),
            caveat: entry.and_then(Entry::caveat).map(str::to_owned),
            figures: entry.map(Entry::figures).unwrap_or_default().to_vec(),
        }
    }
}

impl ModelSummary {
    fn new(counts: ModelCounts, catalog: &Catalog) -> Self {
        let ModelCounts { model, served, notes, failures, usage, cells } = counts;
        let mut rows: Vec<_> = cells.into_iter().map(|(cell, counts)| Row::new(cell, counts, catalog)).collect();
        // The sort is stable, so whatever has no set place stays in the order of names.
        rows.sort_by_cached_key(|Row { cell, .. }| {
            let strategy = STRATEGIES.iter().position(|&known| known == cell.strategy).unwrap_or(usize::MAX);
            (task_order(&cell.task, catalog), strategy)
        });
        ModelSummary { model, served_models: served, usage, notes, failures, rows }
    }
}

impl Row {
    fn new(cell: Cell, counts: CellCounts, catalog: &Catalog) -> Self {
        let stated = catalog.get(&cell.task).ok().and_then(|entry| entry.stated(&cell.strategy));
        let named = |(figure, counts): (Figure, Vec<u64>)| {
            (figure.name, Categories(figure.categories.iter().copied().zip(counts).collect()))
        };
        Row {
            cell,
            results: Results::new(counts.all),
            splits: counts.splits.into_iter().map(|(name, counts)| (name, Results::new(counts))).collect(),
            usage: counts.usage,
            figures: counts.figures.into_iter().map(named).collect(),
            stated_in_paper: stated.map(|stated| Stated { rate: stated.rate, mean_error: stated.mean_error }),
        }
    }
}

impl Results {
    fn new(counts: Counts) -> Self {
        let Counts { graphs, mut outcomes, classes, score, error } = counts;
        for &outcome in Outcome::ALL {
            outcomes.entry(outcome).or_default();
        }
        Results {
            share: Share::over(graphs.values().map(|graph| graph.model)),
            graphs: graphs.len(),
            outcomes,
            classes,
            mean_score: score.value(),
            mean_error: error.value(),
            baselines: Baselines {
                constant: Share::over(graphs.values().map(|graph| graph.constant)),
                random: Share::over(graphs.values().map(|graph| graph.random)),
            },
        }
    }

    pub(crate) fn count_of(&self, outcome: Outcome) -> u64 {
        self.outcomes.get(&outcome).copied().unwrap_or_default()
    }
}

impl Share {
    fn over(graphs: impl Iterator<Item = Tally> + Clone) -> Self {
        let rate = Rate::over(graphs.clone());
        Share {
            correct: graphs.clone().map(|tally| u64::from(tally.correct)).sum(),
            count: graphs.map(|tally| u64::from(tally.count)).sum(),
            rate: rate.map(|rate| rate.rate),
            interval: rate.map(|rate| (rounded(rate.low), rounded(rate.high))),
        }
    }
}

impl Serialize for Categories {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

/// The catalog's tasks in its order, then the others by name.
fn task_order(name: &str, catalog: &Catalog) -> (usize, String) {
    (catalog.entries().iter().position(|entry| entry.name() == name).unwrap_or(usize::MAX), name.to_owned())
}

/// To six places, because the last bits of an interval depend on the system's mathematics library.
fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}
