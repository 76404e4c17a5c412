//! The loop that grows a reply token by token, for any engine.

use askdraw_llm::{Reply, Request};

use crate::engine::{Abandoned, Engine, EngineError, stop_if};
use crate::sampler::Sampler;

/// Small models tend to loop, so a reply is short unless more is asked for.
const DEFAULT_OUTPUT_TOKENS: usize = 64;

/// The longest reply, whatever is asked for.
pub(crate) const MAX_OUTPUT_TOKENS: usize = 4096;

pub(crate) fn generate(
    engine: &dyn Engine,
    request: &Request,
    mut sampler: Sampler,
    abandoned: Abandoned,
) -> Result<Reply, EngineError> {
    let asked_limit = request.sampling.max_tokens.map_or(DEFAULT_OUTPUT_TOKENS, |limit| limit as usize);
    let prompt = engine.tokenize(request)?;
    let mut continuation = engine.begin(&prompt, abandoned)?;

    let mut tokens = Vec::new();
    let mut ended = false;
    while !ended && tokens.len() < asked_limit.min(MAX_OUTPUT_TOKENS) {
        stop_if(abandoned)?;
        let token = sampler.pick(&continuation.next_logits(tokens.last().copied())?)?;
        ended = engine.ends_reply(token);
        if !ended {
            tokens.push(token);
        }
    }

    let mut reply = Reply::new(engine.spell(&tokens)?);
    reply.finish_reason = Some(if ended { "stop" } else { "length" }.to_owned());
    reply.prompt_tokens = Some(prompt.len() as u64);
    reply.completion_tokens = Some(tokens.len() as u64 + u64::from(ended));
    if !ended && asked_limit > MAX_OUTPUT_TOKENS {
        reply.notes.push(format!("a local model writes at most {MAX_OUTPUT_TOKENS} tokens, whatever the output limit"));
    }
    Ok(reply)
}
