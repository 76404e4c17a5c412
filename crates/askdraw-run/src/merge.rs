//! Joining runs, such as the shards of one.

use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use askdraw_store::{ModelId, ModelRecord, Record, Store};
use serde_json::Value;

use crate::settings::{keep_models, other_instances};
use crate::{RunError, Shard};

/// Adds the questions and replies of the runs in `folders` to the run in `out`, or else changes nothing.
///
/// Where several hold a reply to one question, the first stays. One model may have had another address in each run.
pub fn merge(folders: &[impl AsRef<Path>], out: &Path) -> Result<(), RunError> {
    let is_out =
        |folder: &&Path| folder.canonicalize().is_ok_and(|folder| out.canonicalize().is_ok_and(|out| out == folder));
    let sources: Vec<_> = folders.iter().map(AsRef::as_ref).filter(|folder| !is_out(folder)).collect();
    // Opened one at a time, since there may be thousands; but a mistyped name must leave no empty run behind.
    sources.iter().try_for_each(|folder| Store::open(folder).map(drop))?;
    let store = Store::create(out)?;
    let mut merger =
        Merger { store: &store, models: HashMap::new(), prompts: HashMap::new(), hasher: RandomState::new() };
    store.transaction(|| {
        let (mut settings, mut shards) = (store.settings()?, Vec::new());
        let is_new = settings.is_null();
        store.records()?.try_for_each(|record| merger.add(record?, out))?;
        for folder in sources {
            let source = Store::open(folder)?;
            let theirs = source.settings()?;
            if settings.is_null() {
                settings = theirs.clone();
            } else if let Some(key) = other_instances(&settings, &theirs) {
                return Err(clash(folder, &format!("its `{key}`")));
            }
            keep_models(&mut settings, &theirs);
            shards.extend(theirs["shard"].as_str().and_then(|shard| shard.parse::<Shard>().ok()));
            source.records()?.try_for_each(|record| merger.add(record?, folder))?;
        }
        let present: BTreeSet<_> = shards.iter().map(|shard| shard.index).collect();
        if let Some(shard) = shards.first().filter(|_| is_new)
            && let Some(missing) = (1..=shard.count).find(|index| !present.contains(index))
        {
            tracing::warn!("only {} of {} shards are merged; shard {missing} is missing", present.len(), shard.count);
        }
        settings.as_object_mut().and_then(|settings| settings.shift_remove("shard"));
        Ok(store.set_settings(&settings)?)
    })
}

struct Merger<'a> {
    store: &'a Store,
    /// By name, with the settings that must agree.
    models: HashMap<String, (ModelId, Value)>,
    /// A hash of the prompt of each question so far.
    prompts: HashMap<String, u64>,
    hasher: RandomState,
}

impl Merger<'_> {
    fn add(&mut self, record: Record, folder: &Path) -> Result<(), RunError> {
        let Record { question, turns, failure, .. } = record;
        let (store, model) = (self.store, self.model(&question.model, folder)?);
        let prompt = self.hasher.hash_one(&question.prompt);
        if *self.prompts.entry(question.name()).or_insert(prompt) != prompt {
            return Err(clash(folder, &format!("its prompt for {}", question.slot())));
        }
        let instance = store.add_instance(&question.cell.task, &question.instance)?;
        let id = store.add_question(model, &question.cell, instance, question.repeat, &question.prompt)?;
        let known = store.record(id)?;
        let is_open = known.turns.is_empty() || known.failure.is_some();
        if is_open && turns.len() >= known.turns.len() && (failure.is_some() || !turns.is_empty()) {
            for (number, turn) in turns.iter().enumerate() {
                store.retire_turns(id, number)?;
                store.add_turn(id, number, &turn.exchange, &turn.verdict)?;
            }
            store.set_failure(id, failure.as_deref())?;
        }
        Ok(())
    }

    fn model(&mut self, model: &ModelRecord, folder: &Path) -> Result<ModelId, RunError> {
        let mut sampling = model.settings.clone();
        sampling.as_object_mut().and_then(|settings| settings.shift_remove("base_url"));
        match self.models.get(&model.name) {
            Some((id, known)) if *known == sampling => Ok(*id),
            Some(_) => Err(clash(folder, &format!("the settings of {}", model.name))),
            None => Ok(self.models.entry(model.name.clone()).or_insert((self.store.add_model(model)?, sampling)).0),
        }
    }
}

fn clash(folder: &Path, what: &str) -> RunError {
    RunError::Clash { folder: folder.to_owned(), what: what.to_owned() }
}
