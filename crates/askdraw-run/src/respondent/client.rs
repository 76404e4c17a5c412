//! A real model: a server, a command or one in this process.

use std::sync::Arc;

use askdraw_llm::{CommandModel, Connection, Model, ModelError, OpenAiModel, Reply, Request};
use askdraw_store::ModelRecord;
use async_trait::async_trait;
use serde_json::json;
use tokio::sync::OnceCell;

use super::{Respondent, record, unknown};
use crate::conversation::{Conversation, Due};
use crate::{ModelSettings, RunError};

/// Questions in flight, unless the user or the model says otherwise.
const CONCURRENCY: usize = 8;

pub(super) struct Client {
    settings: ModelSettings,
    /// Without any password.
    base_url: Option<String>,
    /// A `local:` model is loaded only once it is needed.
    model: OnceCell<Arc<dyn Model>>,
}

impl Client {
    pub(super) fn of(settings: &ModelSettings, model: Arc<dyn Model>) -> Client {
        Client { settings: settings.clone(), base_url: None, model: model.into() }
    }

    pub(super) fn open(kind: &str, name: &str, settings: &ModelSettings) -> Result<Client, RunError> {
        match kind {
            "openai" => {
                let mut connection = Connection::default();
                (connection.base_url, connection.timeout) = (settings.base_url.clone(), settings.timeout());
                let model = OpenAiModel::new(name, &connection);
                let model = model.map_err(|cause| RunError::Model { name: settings.name.clone(), cause })?;
                Ok(Client { base_url: Some(model.base_url().to_owned()), ..Client::of(settings, Arc::new(model)) })
            }
            "command" => Ok(Client::of(settings, Arc::new(CommandModel::new(name, settings.timeout())))),
            "local" => Ok(Client { settings: settings.clone(), base_url: None, model: OnceCell::new() }),
            _ => Err(unknown(settings)),
        }
    }

    async fn model(&self) -> Result<&Arc<dyn Model>, ModelError> {
        self.model.get_or_try_init(|| load_local(self.settings.name.trim_start_matches("local:"))).await
    }
}

#[cfg(feature = "local")]
async fn load_local(name: &str) -> Result<Arc<dyn Model>, ModelError> {
    Ok(Arc::new(askdraw_local::LocalModel::load(name).await.map_err(ModelError::model_failed)?))
}

#[cfg(not(feature = "local"))]
async fn load_local(_: &str) -> Result<Arc<dyn Model>, ModelError> {
    Err(ModelError::model_failed(
        "this askdraw was built without its `local` feature; name another --model, or install it with default features",
    ))
}

#[async_trait(?Send)]
impl Respondent for Client {
    fn record(&self) -> ModelRecord {
        let mut settings = json!(self.settings.sampling(0));
        if let Some(base_url) = &self.base_url {
            // Servers answer to any name with the model that they have loaded, so the address is part of the model.
            settings["base_url"] = json!(base_url);
        }
        record(&self.settings.name, false, settings)
    }

    fn is_costly(&self) -> bool {
        true
    }

    async fn prepare(&self) -> Result<usize, ModelError> {
        let most = self.model().await?.max_concurrency().unwrap_or(usize::MAX);
        Ok(self.settings.concurrency.unwrap_or(CONCURRENCY).min(most).max(1))
    }

    async fn respond(&self, conversation: &Conversation, due: &Due) -> Result<Reply, ModelError> {
        let sampling = self.settings.sampling(conversation.question.repeat);
        self.model().await?.reply(&Request::new(due.messages.clone(), sampling)).await
    }
}
