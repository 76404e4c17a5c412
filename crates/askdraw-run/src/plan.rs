//! From a suite and its graphs to the questions in the store.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use askdraw_catalog::{Entry, Instance};
use askdraw_dataset::{NamedGraph, seeded, shape_hash};
use askdraw_eval::Outcome;
use askdraw_prompt::{Subject, Templates};
use askdraw_store::{Cell, Guess, InstanceRecord, ModelId, QuestionId, Store};
use askdraw_task::{Making, Rng};

use crate::examples::{Examples, SolvedGraph};
use crate::graphs::Graphs;
use crate::{RunError, Suite};

/// Puts one task's questions into the store.
pub(crate) struct Planner<'a> {
    pub(crate) suite: &'a Suite,
    pub(crate) templates: &'a Templates,
    pub(crate) entry: &'a Entry,
    pub(crate) store: &'a Store,
}

/// A model, and the questions that this command has for it.
pub(crate) struct Agenda {
    pub(crate) model: ModelId,
    pub(crate) questions: Vec<QuestionId>,
}

/// The ways in which `suite` asks a task.
pub(crate) fn cells(suite: &Suite, task: &str) -> Vec<Cell> {
    let cell = |strategy: &String| {
        let mut cell = Cell::default();
        (cell.task, cell.strategy) = (task.to_owned(), strategy.clone());
        (cell.encoding, cell.variant) = ("edge-list".to_owned(), "original".to_owned());
        cell
    };
    suite.strategies.iter().map(cell).collect()
}

pub(crate) fn guess(instance: &Instance, reply: String) -> Guess {
    let mut guess = Guess::default();
    guess.is_correct = instance.grade(&reply, None).outcome == Outcome::Correct;
    guess.reply = reply;
    guess
}

impl Planner<'_> {
    /// Adds the questions about the first `samples` of `graphs`, the same for every model.
    pub(crate) fn plan(&self, graphs: &Graphs, samples: usize, agendas: &mut [Agenda]) -> Result<(), RunError> {
        let (task, asked) = (self.entry.name(), &graphs.sampled[..samples.min(graphs.sampled.len())]);
        let cells = cells(self.suite, task);
        let mut examples = Examples::default();
        if cells.iter().any(|cell| self.templates.shows_examples(task, &cell.strategy).is_ok_and(|shows| shows)) {
            examples.tiers = [self.solve(graphs.for_examples())?, self.solve(&graphs.spare)?];
        }
        let commonest = self.commonest(asked)?;
        for graph in asked {
            let shape = shape_hash(&graph.topology);
            for (part, instance) in self.instances(graph)?.iter().enumerate() {
                let record = self.record(graph, part, instance, commonest);
                let stored = self.store.add_instance(task, &record)?;
                let mut subject = Subject::new(&record.body);
                subject.examples = examples.choose(&record.body, shape, &mut self.rng("examples", graph, part));
                for cell in &cells {
                    let prompt = self.templates.render(task, &cell.strategy, &subject)?;
                    for agenda in agendas.iter_mut() {
                        agenda.questions.push(self.store.add_question(agenda.model, cell, stored, 0, &prompt)?);
                    }
                }
            }
        }
        Ok(())
    }

    fn rng(&self, purpose: &str, graph: &NamedGraph, part: usize) -> Rng {
        seeded(self.suite.seed, &[purpose, self.entry.name(), &graph.name, &part.to_string()])
    }

    fn instances(&self, graph: &NamedGraph) -> Result<Vec<Instance>, RunError> {
        let mut making = Making::new(self.rng("instances", graph, 0));
        making.shuffle_layers = self.suite.shuffle_layers;
        let unsolved = |cause| RunError::Instance { task: self.entry.name().into(), graph: graph.name.clone(), cause };
        self.entry.instances(&graph.topology, &mut making).map_err(unsolved)
    }

    fn solve(&self, graphs: &[NamedGraph]) -> Result<Vec<SolvedGraph>, RunError> {
        let solved = |graph: &NamedGraph| {
            let examples = self.instances(graph)?.iter().map(Instance::example).collect();
            Ok(SolvedGraph { shape: shape_hash(&graph.topology), examples })
        };
        graphs.iter().map(solved).collect()
    }

    /// The best constant guess in hindsight, so that beating it means something. Of equals, the smallest.
    fn commonest(&self, graphs: &[NamedGraph]) -> Result<u64, RunError> {
        let mut counts = BTreeMap::<u64, usize>::new();
        for graph in graphs {
            for number in self.instances(graph)?.iter().flat_map(Instance::guessable) {
                *counts.entry(number).or_default() += 1;
            }
        }
        Ok(counts.into_iter().min_by_key(|&(_, count)| Reverse(count)).map_or(0, |(number, _)| number))
    }

    fn record(&self, graph: &NamedGraph, part: usize, instance: &Instance, commonest: u64) -> InstanceRecord {
        let mut record = InstanceRecord::default();
        (record.graph, record.part) = (graph.name.clone(), part);
        (record.nodes, record.edges) = (graph.topology.node_count, graph.topology.edges.len());
        (record.split, record.body) = (instance.split().map(String::from), instance.json());
        record.constant = guess(instance, instance.constant(commonest));
        record.random = guess(instance, instance.random(&mut self.rng("random", graph, part)));
        record
    }
}
