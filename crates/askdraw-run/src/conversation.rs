//! One question's turns: what is due next, and the verdict on each reply.

use std::time::Duration;

use askdraw_catalog::{Catalog, Instance};
use askdraw_llm::{Message, Reply};
use askdraw_store::{Exchange, Question, QuestionId, Store, StoreError, Turn};

use crate::RunError;

pub(crate) struct Conversation {
    id: QuestionId,
    pub(crate) question: Question,
    pub(crate) instance: Instance,
    turns: Vec<Turn>,
    /// What the store holds, so that only changes are written.
    stored_turns: Vec<Turn>,
    stored_failure: Option<String>,
}

/// What must be asked next.
pub(crate) struct Due {
    pub(crate) messages: Vec<Message>,
    /// The name under which the reply is stored.
    pub(crate) conversation: String,
}

impl Conversation {
    /// The question before its first reply.
    pub(crate) fn load(store: &Store, catalog: &Catalog, id: QuestionId) -> Result<Conversation, RunError> {
        let record = store.record(id)?;
        let question = record.question;
        let instance = catalog.get(&question.cell.task)?.instance(&question.instance.body).map_err(|cause| {
            RunError::Instance { task: question.cell.task.clone(), graph: question.instance.graph.clone(), cause }
        })?;
        let (stored_turns, stored_failure) = (record.turns, record.failure);
        Ok(Conversation { id, question, instance, turns: Vec::new(), stored_turns, stored_failure })
    }

    pub(crate) fn due(&self) -> Option<Due> {
        let first = || Due { messages: vec![Message::user(&self.question.prompt)], conversation: String::new() };
        self.turns.is_empty().then(first)
    }

    /// Goes on as far as stored replies lead, grading each anew. Says whether a verdict changed.
    pub(crate) fn recall(&mut self, store: &Store) -> Result<bool, StoreError> {
        if self.stored_turns.is_empty() {
            return Ok(false);
        }
        while let Some(exchange) = self.due().map_or(Ok(None), |due| store.exchange(self.id, &due.conversation))? {
            self.take(store, exchange)?;
        }
        let judgement = |turn: &Turn| (turn.verdict.outcome, turn.verdict.score, turn.verdict.answer.clone());
        Ok(self.turns.last().map(judgement) != self.stored_turns.last().map(judgement))
    }

    /// Grades and stores the reply to what was `due`.
    pub(crate) fn hear(
        &mut self,
        store: &Store,
        due: Due,
        reply: Reply,
        took: Option<Duration>,
    ) -> Result<(), StoreError> {
        let mut exchange = Exchange::default();
        (exchange.conversation, exchange.reply, exchange.reasoning) = (due.conversation, reply.text, reply.reasoning);
        (exchange.finish_reason, exchange.served_model) = (reply.finish_reason, reply.served_model);
        (exchange.prompt_tokens, exchange.completion_tokens) = (reply.prompt_tokens, reply.completion_tokens);
        (exchange.latency_ms, exchange.notes) = (took.map(|took| took.as_millis() as u64), reply.notes);
        self.take(store, exchange)
    }

    fn take(&mut self, store: &Store, exchange: Exchange) -> Result<(), StoreError> {
        let verdict = self.instance.grade(&exchange.reply, exchange.finish_reason.as_deref());
        let turn = Turn { exchange, verdict };
        if self.stored_turns.get(self.turns.len()) != Some(&turn) {
            store.add_turn(self.id, self.turns.len(), &turn.exchange, &turn.verdict)?;
        }
        self.turns.push(turn);
        Ok(())
    }

    /// Records why what is due has no reply, or that nothing is due.
    pub(crate) fn close(&self, store: &Store, failure: Option<&str>) -> Result<(), StoreError> {
        let failure = self.due().and(failure.or(self.stored_failure.as_deref()));
        if failure != self.stored_failure.as_deref() { store.set_failure(self.id, failure) } else { Ok(()) }
    }
}
