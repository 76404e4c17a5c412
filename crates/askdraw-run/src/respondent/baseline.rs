//! Replies written by algorithm.

use askdraw_llm::{ModelError, Reply};
use askdraw_store::ModelRecord;
use async_trait::async_trait;

use super::{Respondent, record};
use crate::conversation::{Conversation, Due};

#[derive(Clone, Copy)]
pub(super) enum Baseline {
    Solver,
    Constant,
    Random,
}

impl Baseline {
    pub(super) fn named(name: &str) -> Option<Baseline> {
        [Baseline::Solver, Baseline::Constant, Baseline::Random].into_iter().find(|baseline| baseline.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Baseline::Solver => "solver",
            Baseline::Constant => "constant",
            Baseline::Random => "random",
        }
    }
}

#[async_trait(?Send)]
impl Respondent for Baseline {
    fn record(&self) -> ModelRecord {
        record(&format!("baseline:{}", self.name()), true, serde_json::json!({}))
    }

    async fn respond(&self, conversation: &Conversation, _: &Due) -> Result<Reply, ModelError> {
        let question = &conversation.question;
        // The guesses were made with the plan, since every report shows them.
        Ok(Reply::new(match self {
            Baseline::Solver => conversation.instance.solve(&question.cell.strategy),
            Baseline::Constant => question.instance.constant.reply.clone(),
            Baseline::Random => question.instance.random.reply.clone(),
        }))
    }
}
