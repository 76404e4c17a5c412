//! A model of a suite.

use std::time::Duration;

use askdraw_llm::Sampling;
use serde::{Deserialize, Serialize};

use super::{MAX_CONCURRENCY, within};
use crate::RunError;

/// A week, in seconds.
const MAX_TIMEOUT: f64 = 604_800.0;

/// A model and how to ask it. In TOML its name alone will do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelSettings {
    /// `KIND:NAME`, such as `openai:gpt-4o` or `baseline:solver`.
    pub name: String,
    /// The address of an OpenAI-compatible server. It may hold a password, so it is never written out as given.
    #[serde(skip_serializing)]
    pub base_url: Option<String>,
    /// 0 unless set, so that replies repeat as far as the model lets them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temperature: Option<f64>,
    /// The output limit, thoughts included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_tokens: Option<u32>,
    /// The seed of the model's own sampling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// How many seconds one attempt may take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<f64>,
    /// How many questions are in flight at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub concurrency: Option<usize>,
}

impl ModelSettings {
    /// A model with the defaults of its kind.
    pub fn new(name: &str) -> Self {
        ModelSettings { name: name.to_owned(), ..ModelSettings::default() }
    }

    /// The settings of one asking. Each repeat has its own seed, or a seeded model would only say the same again.
    pub(crate) fn sampling(&self, repeat: u32) -> Sampling {
        let mut sampling = Sampling::default();
        sampling.temperature = self.temperature.or(Some(0.0));
        sampling.max_tokens = self.max_tokens;
        sampling.seed = self.seed.map(|seed| seed.wrapping_add(repeat.into()));
        sampling
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }

    pub(crate) fn check(&self) -> Result<(), RunError> {
        within("temperature", self.temperature.unwrap_or(0.0), 0.0, 100.0)?;
        within("max_tokens", self.max_tokens.unwrap_or(1), 1, u32::MAX)?;
        within("timeout", self.timeout.unwrap_or(1.0), 0.001, MAX_TIMEOUT)?;
        within("concurrency", self.concurrency.unwrap_or(1), 1, MAX_CONCURRENCY)
    }
}
