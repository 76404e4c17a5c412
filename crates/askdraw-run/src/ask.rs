//! Asking one model its open questions.

use std::cell::{Cell, RefCell};
use std::time::Instant;

use askdraw_llm::ModelError;
use askdraw_store::{QuestionId, Store};
use futures::{StreamExt, TryStreamExt, future, stream};
use tracing::Instrument;

use crate::conversation::{Conversation, Script};
use crate::respondent::Respondent;
use crate::{Progress, RunError};

pub(crate) struct Asker<'a> {
    store: &'a Store,
    script: Script<'a>,
    respondent: &'a dyn Respondent,
    open: Vec<QuestionId>,
    concurrency: usize,
    answered: Cell<usize>,
    /// The error that ended the model's part, or else the first that a question met.
    error: RefCell<Option<ModelError>>,
}

impl<'a> Asker<'a> {
    /// Gets the respondent ready, if there is something to ask.
    pub(crate) async fn prepare(
        store: &'a Store,
        script: Script<'a>,
        respondent: &'a dyn Respondent,
        open: Vec<QuestionId>,
    ) -> Asker<'a> {
        let ready = if open.is_empty() { Ok(1) } else { respondent.prepare().await };
        let (concurrency, error) = (*ready.as_ref().unwrap_or(&1), RefCell::new(ready.err()));
        Asker { store, script, respondent, open, concurrency, answered: Cell::new(0), error }
    }

    pub(crate) fn open(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn answered(&self) -> usize {
        self.answered.get()
    }

    /// Asks until each question has a verdict or the model's part ends. Questions in flight are always heard out.
    pub(crate) async fn ask_all(&self, progress: &dyn Fn(Progress)) -> Result<(), RunError> {
        stream::iter(&self.open)
            .take_while(|_| future::ready(!self.has_ended()))
            .map(|&id| self.ask(id))
            .buffer_unordered(self.concurrency)
            .try_for_each(|()| {
                progress(Progress::Answered);
                future::ok(())
            })
            .await
    }

    /// Why some questions have no reply.
    pub(crate) fn problem(&self) -> Option<String> {
        let (name, failed) = (self.respondent.record().name, self.open() - self.answered());
        let error = self.error.borrow();
        error.as_ref().map(|error| format!("{name}: {failed} of {} questions have no reply: {error}", self.open()))
    }

    fn has_ended(&self) -> bool {
        self.error.borrow().as_ref().is_some_and(ModelError::ends_model)
    }

    async fn ask(&self, id: QuestionId) -> Result<(), RunError> {
        let mut conversation = Conversation::load(self.store, self.script, id)?;
        let question = &conversation.question;
        let span = tracing::info_span!("question", model = question.model.name, slot = question.slot());
        if self.respondent.is_costly() {
            conversation.recall(self.store)?;
        }
        while let Some(due) = &conversation.due {
            let started = Instant::now();
            match self.respondent.respond(&conversation, due).instrument(span.clone()).await {
                Ok(reply) => {
                    let took = self.respondent.is_costly().then(|| started.elapsed());
                    tracing::info!(parent: &span, ?took, "replied");
                    tracing::debug!(parent: &span, reply = ?reply.text);
                    conversation.hear(self.store, reply, took)?;
                }
                Err(error) => {
                    tracing::info!(parent: &span, %error, "failed");
                    conversation.close(self.store, Some(&error.to_string()))?;
                    self.note(error);
                    return Ok(());
                }
            }
        }
        self.answered.update(|count| count + 1);
        Ok(())
    }

    fn note(&self, error: ModelError) {
        if self.error.borrow().as_ref().is_none_or(|known| error.ends_model() && !known.ends_model()) {
            self.error.replace(Some(error));
        }
    }
}
