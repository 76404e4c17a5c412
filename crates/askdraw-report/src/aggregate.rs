//! One pass over a run, which counts by model, cell and graph.

use std::collections::{BTreeMap, HashMap};

use askdraw_catalog::{Catalog, Entry, Figure};
use askdraw_eval::statistics::Tally;
use askdraw_eval::{Outcome, Verdict};
use askdraw_store::{Cell, Exchange, InstanceRecord, ModelRecord, Record, Store, StoreError};
use serde::Serialize;

/// Stands for a graph's name. It is the same for every model and cell, so that tallies can be paired.
pub(crate) type GraphId = usize;

/// What is counted of one model.
#[derive(Debug, Default)]
pub(crate) struct ModelCounts {
    pub(crate) model: ModelRecord,
    pub(crate) served: Texts,
    pub(crate) notes: Texts,
    pub(crate) failures: Texts,
    pub(crate) usage: Usage,
    pub(crate) cells: BTreeMap<Cell, CellCounts>,
}

/// What is counted of one model in one cell.
#[derive(Debug, Default)]
pub(crate) struct CellCounts {
    pub(crate) all: Counts,
    pub(crate) splits: BTreeMap<String, Counts>,
    pub(crate) usage: Usage,
    /// For each of the task's figures, the replies in each category.
    pub(crate) figures: Vec<(Figure, Vec<u64>)>,
}

/// What is counted of any set of questions.
#[derive(Debug, Default)]
pub(crate) struct Counts {
    pub(crate) graphs: BTreeMap<GraphId, GraphTallies>,
    pub(crate) outcomes: BTreeMap<Outcome, u64>,
    pub(crate) classes: Texts,
    pub(crate) score: Mean,
    /// How far the wrong numbers are from the truth.
    pub(crate) error: Mean,
}

/// One graph's questions that have a reply, and how the baselines do on the very same ones.
#[derive(Debug, Default)]
pub(crate) struct GraphTallies {
    pub(crate) model: Tally,
    pub(crate) constant: Tally,
    pub(crate) random: Tally,
}

/// Tokens over all turns. `None` where the model never said.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Usage {
    pub(crate) prompt_tokens: Option<u64>,
    pub(crate) completion_tokens: Option<u64>,
}

#[derive(Debug, Default)]
pub(crate) struct Mean {
    sum: f64,
    count: u64,
}

/// How often each text occurs. Texts may differ with every reply, so only the first kinds are told apart.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Texts(pub(crate) BTreeMap<String, u64>);

pub(crate) fn count(store: &Store, catalog: &Catalog) -> Result<Vec<ModelCounts>, StoreError> {
    let uncounted = |model| ModelCounts { model, ..ModelCounts::default() };
    let mut models: Vec<_> = store.models()?.into_iter().map(uncounted).collect();
    let mut graphs: HashMap<String, GraphId> = HashMap::new();
    for record in store.records()? {
        let record = record?;
        let next = graphs.len();
        let graph = *graphs.entry(record.question.instance.graph.clone()).or_insert(next);
        let index = models.iter().position(|counts| counts.model == record.question.model).unwrap_or_else(|| {
            models.push(uncounted(record.question.model.clone()));
            models.len() - 1
        });
        models[index].add(record, graph, catalog);
    }
    Ok(models)
}

impl ModelCounts {
    fn add(&mut self, record: Record, graph: GraphId, catalog: &Catalog) {
        let verdict = record.verdict();
        let cell = self.cells.entry(record.question.cell).or_insert_with_key(|cell| {
            CellCounts::with_figures(catalog.get(&cell.task).map(Entry::figures).unwrap_or_default())
        });
        cell.add(graph, &record.question.instance, &verdict);
        for exchange in record.turns.iter().map(|turn| &turn.exchange) {
            cell.usage.add(exchange);
            self.usage.add(exchange);
            self.served.add(&exchange.served_model);
            self.notes.add(&exchange.notes);
        }
        if verdict.outcome == Outcome::Failed {
            self.failures.add(&verdict.reason);
        }
    }
}

impl CellCounts {
    fn with_figures(figures: &[Figure]) -> Self {
        let figures = figures.iter().map(|figure| (figure.clone(), vec![0; figure.categories.len()])).collect();
        CellCounts { figures, ..CellCounts::default() }
    }

    fn add(&mut self, graph: GraphId, instance: &InstanceRecord, verdict: &Verdict) {
        self.all.add(graph, instance, verdict);
        if let Some(split) = &instance.split {
            self.splits.entry(split.clone()).or_default().add(graph, instance, verdict);
        }
        if verdict.outcome != Outcome::Failed {
            for (figure, categories) in &mut self.figures {
                if let Some(count) = categories.get_mut((figure.classify)(verdict)) {
                    *count += 1;
                }
            }
        }
    }
}

impl Counts {
    fn add(&mut self, graph: GraphId, instance: &InstanceRecord, verdict: &Verdict) {
        *self.outcomes.entry(verdict.outcome).or_default() += 1;
        if verdict.outcome == Outcome::Failed {
            return;
        }
        let GraphTallies { model, constant, random } = self.graphs.entry(graph).or_default();
        for (tally, is_correct) in [
            (model, verdict.outcome == Outcome::Correct),
            (constant, instance.constant.is_correct),
            (random, instance.random.is_correct),
        ] {
            tally.count += 1;
            tally.correct += u32::from(is_correct);
        }
        self.classes.add(&verdict.class);
        self.score.add(verdict.score);
        if let (Outcome::Wrong, Some(answer), Some(truth)) =
            (verdict.outcome, verdict.answer.as_f64(), verdict.truth.as_f64())
        {
            self.error.add((answer - truth).abs());
        }
    }
}

impl Usage {
    fn add(&mut self, exchange: &Exchange) {
        let sum = |total: Option<u64>, more: Option<u64>| total.into_iter().chain(more).reduce(u64::saturating_add);
        self.prompt_tokens = sum(self.prompt_tokens, exchange.prompt_tokens);
        self.completion_tokens = sum(self.completion_tokens, exchange.completion_tokens);
    }
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    pub(crate) fn value(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl Texts {
    const MOST_KINDS: usize = 32;

    fn add<'a>(&mut self, texts: impl IntoIterator<Item = &'a String>) {
        for text in texts {
            let has_room = self.0.len() < Self::MOST_KINDS || self.0.contains_key(text);
            *self.0.entry(if has_room { text.clone() } else { "(others)".to_owned() }).or_default() += 1;
        }
    }
}
