//! The parts of T5 that treat each token alone. States have one row per token.

use candle_core::{Result, Tensor};

use super::config::{Config, FeedForwardKind};
use super::weights::Weights;

/// A matrix of the shape (outputs, inputs).
pub(super) struct Linear(pub(super) Tensor);

impl Linear {
    pub(super) fn load(weights: &Weights, part: &str, inputs: usize, outputs: usize) -> Result<Self> {
        weights.get(part, &[outputs, inputs]).map(Self)
    }

    pub(super) fn apply(&self, states: &Tensor) -> Result<Tensor> {
        states.matmul(&self.0.t()?)
    }
}

/// Scales each row by its root mean square.
pub(super) struct Norm {
    scale: Tensor,
    epsilon: f64,
}

impl Norm {
    pub(super) fn load(config: &Config, weights: &Weights, part: &str) -> Result<Self> {
        Ok(Self { scale: weights.get(part, &[config.width()])?, epsilon: config.epsilon() })
    }

    pub(super) fn apply(&self, states: &Tensor) -> Result<Tensor> {
        let size = (states.sqr()?.mean_keepdim(1)? + self.epsilon)?.sqrt()?;
        states.broadcast_div(&size)?.broadcast_mul(&self.scale)
    }
}

enum Expansion {
    Relu(Linear),
    GatedGelu { gate: Linear, value: Linear },
}

/// The feed-forward layer, with its norm and its residual connection.
pub(super) struct FeedForward {
    norm: Norm,
    expansion: Expansion,
    output: Linear,
}

impl FeedForward {
    pub(super) fn load(config: &Config, weights: &Weights, layer: &str) -> Result<Self> {
        let (narrow, wide) = (config.width(), config.feed_forward_width());
        let linear = |name, from, to| Linear::load(weights, &format!("{layer}.DenseReluDense.{name}"), from, to);
        let expansion = match config.feed_forward_proj {
            FeedForwardKind::Relu => Expansion::Relu(linear("wi", narrow, wide)?),
            FeedForwardKind::GatedGelu => {
                Expansion::GatedGelu { gate: linear("wi_0", narrow, wide)?, value: linear("wi_1", narrow, wide)? }
            }
        };
        let norm = Norm::load(config, weights, &format!("{layer}.layer_norm"))?;
        Ok(Self { norm, expansion, output: linear("wo", wide, narrow)? })
    }

    pub(super) fn apply(&self, states: &Tensor) -> Result<Tensor> {
        let normed = self.norm.apply(states)?;
        let expanded = match &self.expansion {
            Expansion::Relu(linear) => linear.apply(&normed)?.relu()?,
            Expansion::GatedGelu { gate, value } => (gate.apply(&normed)?.gelu()? * value.apply(&normed)?)?,
        };
        states + self.output.apply(&expanded)?
    }
}
