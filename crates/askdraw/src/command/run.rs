//! `askdraw run`

use std::path::{Path, PathBuf};

use anyhow::Result;
use askdraw_run::{Encoding, Experiment, ModelSettings, SizeRange, Suite, TaskSettings, Variant};
use askdraw_store::Store;

use super::{Status, Usage, report};
use crate::console;

/// Needs no key, server or money.
const DEFAULT_MODEL: &str = "local:google/flan-t5-small";

const AFTER_DEFAULT_MODEL: &str = "\
The default model is far too weak to solve these tasks: it only shows that everything works.
Next, measure a capable one:
  OPENAI_API_KEY=... askdraw run paper --model openai:gpt-4o
  askdraw run paper --model openai:NAME --base-url http://localhost:8080/v1";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// quick, paper, extended, ladder, or a TOML file. The flags below override it
    #[arg(default_value = "quick")]
    suite: String,
    /// openai:NAME, local:HUB-ID-OR-PATH, command:SHELL-COMMAND, replay:RUN, or baseline:solver|constant|random.
    /// May be repeated [default: the suite's, or ASKDRAW_MODEL, or local:google/flan-t5-small]
    #[arg(long = "model", value_name = "M")]
    models: Vec<String>,
    /// Ask only this task. May be repeated
    #[arg(long = "task", value_name = "T", value_delimiter = ',')]
    tasks: Vec<String>,
    /// standard, steps, icl, or one from --templates. May be repeated
    #[arg(long = "strategy", value_name = "S", value_delimiter = ',')]
    strategies: Vec<String>,
    /// How graphs are written: edge-list, adjacency-list, dot, graphml or json. May be repeated
    #[arg(long = "encoding", value_name = "E", value_delimiter = ',')]
    encodings: Vec<Encoding>,
    /// How instances are told: original, relabelled or shuffled. May be repeated
    #[arg(long = "variant", value_name = "V", value_delimiter = ',')]
    variants: Vec<Variant>,
    /// Ask each prompt N times; set --temperature too
    #[arg(long, value_name = "N")]
    repeats: Option<u32>,
    /// Send an invalid or faulty answer back with the checker's complaint, up to N times
    #[arg(long, value_name = "N")]
    repair: Option<usize>,
    /// Give the solved examples of a prompt different truths
    #[arg(long)]
    balance_examples: bool,
    /// The temperature of every model [default: 0]
    #[arg(long, value_name = "T")]
    temperature: Option<f64>,
    /// The output limit of every model, thoughts included
    #[arg(long, value_name = "N")]
    max_tokens: Option<u32>,
    /// generated, rome, north, a graph file or a folder of them
    #[arg(long, value_name = "SOURCE")]
    graphs: Option<String>,
    /// The size of the graphs, such as 20, 10-11 or any. May be repeated
    #[arg(long, value_name = "SIZE", value_delimiter = ',')]
    nodes: Vec<SizeRange>,
    /// Graphs for each task and size
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Decides the sample, the instances and the solved examples
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Questions in flight to each model [default: 8]
    #[arg(long, value_name = "N")]
    concurrency: Option<usize>,
    /// The address of an OpenAI-compatible server, such as http://localhost:8080/v1
    #[arg(long, value_name = "URL")]
    #[allow(rustdoc::bare_urls, reason = "this is help text")]
    base_url: Option<String>,
    /// How long one request or command may take [default: 600]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<f64>,
    /// A folder of TASK/STRATEGY.jinja files, which add to the built-in prompts or replace them
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// The run's folder. The same command on the same folder resumes it [default: runs/SUITE-MODEL]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<Status> {
    let suite = args.resolve()?;
    let out = args.out.unwrap_or_else(|| default_folder(&args.suite, &suite));
    let is_default_model = suite.models.iter().any(|model| model.name == DEFAULT_MODEL);
    let experiment = Experiment::new(suite).with_progress(console::show);

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let finish = runtime.block_on(async {
        tokio::select! {
            finish = experiment.run(&out) => Some(finish),
            Ok(()) = tokio::signal::ctrl_c() => None,
        }
    });
    runtime.shutdown_background();
    console::end_bar();
    let Some(finish) = finish.transpose()? else {
        console::note(format_args!("Stopped. The replies so far are in {}; the same command resumes.", out.display()));
        return Ok(Status::SomeFailed);
    };

    if finish.reused > 0 {
        console::note(format_args!("Asked {} questions; {} had a stored reply.", finish.asked, finish.reused));
    }
    let has_replies = finish.asked + finish.reused > 0;
    let shown = report::publish(&Store::open(&out)?, experiment.catalog(), &out, has_replies);
    finish.problems.iter().for_each(console::error);
    if is_default_model && has_replies {
        console::note(format_args!("\n{AFTER_DEFAULT_MODEL}"));
    }
    if finish.problems.is_empty() { shown } else { Ok(shown.unwrap_or_else(crate::explain).max(Status::SomeFailed)) }
}

impl Args {
    /// The suite with the flags laid over it.
    fn resolve(&self) -> Result<Suite> {
        let mut suite = Suite::load(&self.suite)?;
        suite.tasks = narrow(suite.tasks, &self.tasks, |task| &task.name, TaskSettings::new);
        suite.strategies = narrow(suite.strategies, &self.strategies, |name| name, str::to_owned);
        suite.models = narrow(suite.models, &self.models, |model| &model.name, ModelSettings::new);
        if suite.models.is_empty() {
            let chosen = std::env::var("ASKDRAW_MODEL").ok().filter(|name| !name.trim().is_empty());
            suite.models.push(ModelSettings::new(chosen.as_deref().unwrap_or(DEFAULT_MODEL)));
        }
        if self.base_url.is_some() && !suite.models.iter().any(|model| model.name.starts_with("openai:")) {
            return Err(Usage("--base-url is the address of a server; add --model openai:NAME".to_owned()).into());
        }
        for model in &mut suite.models {
            model.base_url = self.base_url.clone().or(model.base_url.take());
            model.temperature = self.temperature.or(model.temperature);
            model.max_tokens = self.max_tokens.or(model.max_tokens);
            model.timeout = self.timeout.or(model.timeout);
            model.concurrency = self.concurrency.or(model.concurrency);
        }
        if let Some(samples) = self.samples {
            suite.samples = samples;
            suite.tasks.iter_mut().for_each(|task| task.samples = None);
        }
        replace(&mut suite.nodes, &self.nodes);
        replace(&mut suite.encodings, &self.encodings);
        replace(&mut suite.variants, &self.variants);
        suite.repeats = self.repeats.unwrap_or(suite.repeats);
        suite.repair = self.repair.unwrap_or(suite.repair);
        suite.balance_examples |= self.balance_examples;
        let is_cold = |model: &&ModelSettings| !model.name.starts_with("baseline:") && model.temperature.is_none();
        if let Some(model) = suite.models.iter().find(is_cold).filter(|_| suite.repeats > 1) {
            tracing::warn!(
                "{} is asked at temperature 0, so its repeats will hardly differ; set --temperature",
                model.name
            );
        }
        suite.graphs = self.graphs.clone().unwrap_or(suite.graphs);
        suite.seed = self.seed.unwrap_or(suite.seed);
        suite.templates = self.templates.clone().or(suite.templates);
        Ok(suite)
    }
}

fn replace<T: Clone>(listed: &mut Vec<T>, flags: &[T]) {
    if !flags.is_empty() {
        *listed = flags.to_vec();
    }
}

/// What the flags name, each once and with the suite's settings for it; without flags, what the suite lists.
fn narrow<T: Clone>(listed: Vec<T>, flags: &[String], name_of: fn(&T) -> &String, new: fn(&str) -> T) -> Vec<T> {
    if flags.is_empty() {
        return listed;
    }
    let distinct = flags.iter().enumerate().filter(|(index, name)| !flags[..*index].contains(name));
    let settings = |name: &String| listed.iter().find(|item| name_of(item) == name).map_or_else(|| new(name), T::clone);
    distinct.map(|(_, name)| settings(name)).collect()
}

fn default_folder(suite_name: &str, suite: &Suite) -> PathBuf {
    let stem = Path::new(suite_name).file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{stem}-{}", suite.models.first().map_or("", |model| &model.name));
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let slug: String = words.collect::<Vec<_>>().join("-").chars().take(80).collect();
    Path::new("runs").join(slug.trim_end_matches(['.', '-']))
}
