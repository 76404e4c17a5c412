//! A model client of one's own: `cargo run --example client`

mod support;

use askdraw_llm::{Model, ModelError, Reply, Request, async_trait};
use askdraw_run::Experiment;

/// No model, but it stands where a call to one would: it counts the edges in the prompt's list.
struct EdgeCounter;

#[async_trait]
impl Model for EdgeCounter {
    async fn reply(&self, request: &Request) -> Result<Reply, ModelError> {
        let prompt = request.plain_text();
        let list = prompt.lines().find(|line| line.starts_with("Edges:"));
        let list = list.ok_or_else(|| ModelError::question_failed("the prompt lists no edges"))?;
        Ok(Reply::new(list.matches('(').count().to_string()))
    }
}

fn main() -> anyhow::Result<()> {
    let suite = support::suite("edge-length-unit", "standard", &[]);
    support::run(Experiment::new(suite).with_model("scripted edge counter", EdgeCounter))
}
