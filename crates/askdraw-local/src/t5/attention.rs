//! Multi-head attention over keys and values that are computed once and kept.

use candle_core::{CpuStorage, InplaceOp1, Layout, Result, Tensor, bail};

use super::config::Config;
use super::layers::{Linear, Norm};
use super::position::PositionBias;
use super::weights::Weights;

/// Queries are scored this many at a time, so that memory does not grow with the square of the prompt.
const QUERIES_AT_ONCE: usize = 128;

/// A key this far below the best score has no weight worth keeping, and subnormal numbers are very slow to multiply.
const NEGLIGIBLE_SCORE: f32 = -30.0;

/// What can be attended to, each of the shape (heads, tokens, head width).
pub(super) struct Memory {
    keys: Tensor,
    values: Tensor,
}

impl Memory {
    fn followed_by(&self, later: &Self) -> Result<Self> {
        Ok(Self {
            keys: Tensor::cat(&[&self.keys, &later.keys], 1)?,
            values: Tensor::cat(&[&self.values, &later.values], 1)?,
        })
    }
}

/// An attention layer, with its norm and its residual connection.
pub(super) struct Attention {
    norm: Norm,
    query: Linear,
    key: Linear,
    value: Linear,
    output: Linear,
    heads: usize,
}

impl Attention {
    pub(super) fn load(config: &Config, weights: &Weights, layer: &str, kind: &str) -> Result<Self> {
        let (outer, inner) = (config.width(), config.attention_width());
        let linear = |name, from, to| Linear::load(weights, &format!("{layer}.{kind}.{name}"), from, to);
        Ok(Self {
            norm: Norm::load(config, weights, &format!("{layer}.layer_norm"))?,
            query: linear("q", outer, inner)?,
            key: linear("k", outer, inner)?,
            value: linear("v", outer, inner)?,
            output: linear("o", inner, outer)?,
            heads: config.heads(),
        })
    }

    pub(super) fn memorize(&self, states: &Tensor) -> Result<Memory> {
        Ok(Memory { keys: self.project(&self.key, states)?, values: self.project(&self.value, states)? })
    }

    /// Lets the tokens attend to each other and to the `past` ones, which they then join.
    pub(super) fn attend_to_self(
        &self,
        states: &Tensor,
        past: &mut Option<Memory>,
        bias: &PositionBias,
    ) -> Result<Tensor> {
        let normed = self.norm.apply(states)?;
        let present = self.memorize(&normed)?;
        let (memory, position) = match past.take() {
            Some(past) => (past.followed_by(&present)?, past.keys.dim(1)?),
            None => (present, 0),
        };
        states + self.attend(&normed, past.insert(memory), Some(bias), position)?
    }

    pub(super) fn attend_to_prompt(&self, states: &Tensor, prompt: &Memory) -> Result<Tensor> {
        states + self.attend(&self.norm.apply(states)?, prompt, None, 0)?
    }

    fn attend(&self, normed: &Tensor, memory: &Memory, bias: Option<&PositionBias>, position: usize) -> Result<Tensor> {
        let tokens = normed.dim(0)?;
        let queries = self.project(&self.query, normed)?;
        let keys = memory.keys.t()?;
        let mut parts = Vec::new();
        for start in (0..tokens).step_by(QUERIES_AT_ONCE) {
            let scores = queries.narrow(1, start, QUERIES_AT_ONCE.min(tokens - start))?.matmul(&keys)?;
            scores.inplace_op1(&BiasedSoftmax { bias, first_position: position + start })?;
            parts.push(scores.matmul(&memory.values)?);
        }
        self.output.apply(&Tensor::cat(&parts, 1)?.transpose(0, 1)?.reshape((tokens, ()))?)
    }

    fn project(&self, linear: &Linear, states: &Tensor) -> Result<Tensor> {
        linear.apply(states)?.reshape((states.dim(0)?, self.heads, ()))?.transpose(0, 1)?.contiguous()
    }
}

/// Turns scores of the shape (heads, queries, keys) into weights in place, without a tensor of biases.
struct BiasedSoftmax<'a> {
    bias: Option<&'a PositionBias>,
    first_position: usize,
}

impl InplaceOp1 for BiasedSoftmax<'_> {
    fn name(&self) -> &'static str {
        "biased-softmax"
    }

    fn cpu_fwd(&self, storage: &mut CpuStorage, layout: &Layout) -> Result<()> {
        let (_, queries, keys) = layout.shape().dims3()?;
        let (CpuStorage::F32(scores), Some((start, end))) = (storage, layout.contiguous_offsets()) else {
            bail!("attention scores must be contiguous f32");
        };
        for (index, row) in scores[start..end].chunks_exact_mut(keys).enumerate() {
            if let Some(bias) = self.bias {
                let biases = bias.for_query(index / queries, self.first_position + index % queries);
                row.iter_mut().zip(biases).for_each(|(score, bias)| *score += bias);
            }
            softmax(row);
        }
        Ok(())
    }
}

fn softmax(row: &mut [f32]) {
    let best = row.iter().copied().fold(f32::NEG_INFINITY, f32::max);
    let mut total = 0.0;
    for score in row.iter_mut() {
        let below_best = *score - best;
        *score = if below_best < NEGLIGIBLE_SCORE { 0.0 } else { below_best.exp() };
        total += *score;
    }
    row.iter_mut().for_each(|weight| *weight /= total);
}

#[cfg(test)]
mod tests {
    use candle_core::Device;
    use serde_json::json;

    use super::*;
    use crate::t5::position::Stack;
    use crate::tests::tiny::tiny_t5;

    /// The last token sees every key either way, so batches of queries and the kept keys must agree on it.
    #[test]
    fn a_token_at_a_time_ends_as_all_at_once_does() -> Result<()> {
        let folder = tiny_t5(&json!({}));
        let config: Config =
            serde_json::from_slice(&std::fs::read(folder.path().join("config.json"))?).expect("a config");
        let bytes = std::fs::read(folder.path().join("model.safetensors"))?;
        let weights = Weights::new(&bytes)?;
        let attention = Attention::load(&config, &weights, "encoder.block.0.layer.0", "SelfAttention")?;
        let bias = PositionBias::load(&config, &weights, Stack::Encoder)?;

        let tokens = QUERIES_AT_ONCE + 3;
        let states = Tensor::arange(0.0, (tokens * config.width()) as f32, &Device::Cpu)?.sqr()?.sin()?;
        let states = states.reshape((tokens, ()))?;
        let mut past = None;
        for token in 0..tokens {
            let stepwise = attention.attend_to_self(&states.narrow(0, token, 1)?, &mut past, &bias)?;
            if [0, 1, 20, tokens - 1].contains(&token) {
                let at_once = attention.attend_to_self(&states.narrow(0, 0, token + 1)?, &mut None, &bias)?;
                let gap = (at_once.narrow(0, token, 1)? - stepwise)?.abs()?.sum_all()?.to_scalar::<f32>()?;
                assert!(gap < 1e-4, "token {token}: {gap}");
            }
        }
        Ok(())
    }
}
