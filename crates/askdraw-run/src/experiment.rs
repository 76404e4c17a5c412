//! A whole run, step by step.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use askdraw_catalog::{Catalog, Entry};
use askdraw_llm::Model;
use askdraw_prompt::Templates;
use askdraw_store::{QuestionId, Store};
use futures::future::try_join_all;
use serde_json::{Value, json};

use crate::ask::Asker;
use crate::conversation::Script;
use crate::graphs::{self, Graphs};
use crate::plan::{Agenda, Maker, Planner};
use crate::rescore::rescore_some;
use crate::respondent::{self, Respondent};
use crate::suite::listed;
use crate::{ModelSettings, Progress, RunError, Suite};

/// A suite, and the stages that carry it out. Each stage can be swapped.
pub struct Experiment {
    pub(crate) suite: Suite,
    pub(crate) catalog: Catalog,
    templates: Templates,
    own_models: HashMap<String, Arc<dyn Model>>,
    pub(crate) progress: Box<dyn Fn(Progress)>,
}

/// How a run ended. The results are in its folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finish {
    /// How many questions got their reply now.
    pub asked: usize,
    /// How many had it from before.
    pub reused: usize,
    /// A message for each graph file that could not be read, and for each model that left questions without a reply.
    pub problems: Vec<String>,
}

impl Experiment {
    /// An experiment with the built-in tasks and templates.
    pub fn new(suite: Suite) -> Self {
        let (catalog, templates) = (Catalog::builtin(), Templates::builtin());
        Experiment { suite, catalog, templates, own_models: HashMap::new(), progress: Box::new(|_| {}) }
    }

    /// Makes a task known, in place of any of the same name. The suite says whether it is asked.
    pub fn with_task(mut self, entry: Entry) -> Self {
        self.catalog.register(entry);
        self
    }

    /// Uses these templates. The suite's own folder of templates goes on top.
    pub fn with_templates(self, templates: Templates) -> Self {
        Experiment { templates, ..self }
    }

    /// Asks `model` too, under this name, with the suite's settings for that name if it has any.
    pub fn with_model(mut self, name: &str, model: impl Model + 'static) -> Self {
        if self.suite.models.iter().all(|known| known.name != name) {
            self.suite.models.push(ModelSettings::new(name));
        }
        self.own_models.insert(name.to_owned(), Arc::new(model));
        self
    }

    /// Tells `progress` of each step.
    pub fn with_progress(self, progress: impl Fn(Progress) + 'static) -> Self {
        Experiment { progress: Box::new(progress), ..self }
    }

    /// The tasks that it knows, which a report of its run needs.
    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    /// Asks whatever has no reply in the folder `out` yet. Dropping the future stops the run and loses no stored reply.
    pub async fn run(&self, out: &Path) -> Result<Finish, RunError> {
        let templates = self.checked_templates()?;
        listed("model", self.suite.models.iter().map(|model| &model.name))?;
        let script = Script { catalog: &self.catalog, rules: Some((&templates, self.suite.repair)) };
        let open = |model: &ModelSettings| respondent::open(model, self.own_models.get(&model.name).cloned(), out);
        let respondents = self.suite.models.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        let (graphs, unreadable) = graphs::sample(&self.suite, &self.progress)?;
        let store = Store::create(out)?;
        let agendas = store.transaction(|| self.plan(&store, &templates, &graphs, &respondents))?;

        let mut finish = Finish { problems: unreadable, ..Finish::default() };
        let mut askers = Vec::new();
        for (respondent, agenda) in respondents.iter().zip(&agendas) {
            let open = open_questions(&store, script, &**respondent, agenda)?;
            finish.reused += agenda.questions.len() - open.len();
            askers.push(Asker::prepare(&store, script, &**respondent, open).await);
        }
        (self.progress)(Progress::Asking { open: askers.iter().map(Asker::open).sum() });
        try_join_all(askers.iter().map(|asker| asker.ask_all(&self.progress))).await?;
        finish.asked = askers.iter().map(Asker::answered).sum();
        finish.problems.extend(askers.iter().filter_map(Asker::problem));
        Ok(finish)
    }

    /// The templates to use, once the suite is known to name only tasks and strategies that exist.
    pub(crate) fn checked_templates(&self) -> Result<Templates, RunError> {
        self.suite.check()?;
        let mut templates = self.templates.clone();
        if let Some(folder) = &self.suite.templates {
            templates.add_folder(folder)?;
            if let Some(unknown) = templates.tasks().find_map(|task| self.catalog.get(task).err()) {
                return Err(RunError::Settings(format!("{} has a folder for no task: {unknown}", folder.display())));
            }
        }
        for task in &self.suite.tasks {
            self.catalog.get(&task.name)?;
            for strategy in &self.suite.strategies {
                templates.shows_examples(&task.name, strategy)?;
            }
        }
        Ok(templates)
    }

    /// Replaces the questions of each model and cell that the suite names. What earlier commands added stays in the
    /// run, as long as it is about the same instances.
    fn plan(
        &self,
        store: &Store,
        templates: &Templates,
        graphs: &[Graphs],
        respondents: &[Box<dyn Respondent>],
    ) -> Result<Vec<Agenda>, RunError> {
        let suite = &self.suite;
        self.record_settings(store)?;
        let mut planners = Vec::new();
        for task in &suite.tasks {
            let maker = Maker { suite, entry: self.catalog.get(&task.name)?, seed: suite.seed };
            planners.push((Planner::new(maker, templates, store)?, suite.samples_of(task)));
        }
        let cells: Vec<_> = planners.iter().flat_map(|(planner, _)| planner.cells()).collect();
        let mut agendas = Vec::new();
        for record in respondents.iter().map(|respondent| respondent.record()) {
            let model = store.add_model(&record)?;
            if store.retire_namesakes(model)? > 0 {
                let name = &record.name;
                tracing::warn!("{name} has another address or setting now; its earlier replies are kept, but not used");
            }
            store.retire(&record.name, &cells)?;
            agendas.push(Agenda { model, questions: Vec::new() });
        }
        for (planner, samples) in &planners {
            graphs.iter().try_for_each(|graphs| planner.plan(graphs, *samples, &mut agendas))?;
        }
        Ok(agendas)
    }

    fn record_settings(&self, store: &Store) -> Result<(), RunError> {
        let (before, mut settings) = (store.settings()?, json!(self.suite));
        settings["nodes"] = json!(self.suite.sizes());
        settings["version"] = json!(env!("CARGO_PKG_VERSION"));
        // One folder may be spelt in several ways.
        let place = |settings: &Value| Path::new(settings["graphs"].as_str()?).canonicalize().ok();
        let is_same = |key: &&str| {
            before[key] == settings[key]
                || (*key == "graphs" && place(&before).is_some_and(|p| Some(p) == place(&settings)))
        };
        if let Some(key) = ["graphs", "nodes", "seed", "shuffle_layers"].into_iter().find(|key| !is_same(key))
            && store.retire_all()? > 0
        {
            tracing::warn!(
                "`{key}` differs from this folder's last run; its replies are kept, and used where they fit"
            );
        }
        Ok(store.set_settings(&settings)?)
    }
}

/// The questions that must be asked. The others are graded again, in case a parser or scorer has changed.
fn open_questions(
    store: &Store,
    script: Script,
    respondent: &dyn Respondent,
    agenda: &Agenda,
) -> Result<Vec<QuestionId>, RunError> {
    if !respondent.is_costly() {
        return Ok(agenda.questions.clone());
    }
    let partition = || -> Result<(Vec<_>, Vec<_>), RunError> {
        let open: HashSet<_> = store.open_question_ids(agenda.model)?.into_iter().collect();
        Ok(agenda.questions.iter().partition(|id| open.contains(id)))
    };
    rescore_some(store, script, &partition()?.1)?;
    Ok(partition()?.0)
}
