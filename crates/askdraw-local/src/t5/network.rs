//! The encoder, which reads the prompt once, and the decoder, which adds one token at a time.

use candle_core::{Device, Result, Tensor};

use super::attention::{Attention, Memory};
use super::config::Config;
use super::layers::{FeedForward, Linear, Norm};
use super::position::{PositionBias, Stack};
use super::weights::Weights;
use crate::engine::{Abandoned, Continuation, EngineError, Token, stop_if};

struct EncoderBlock {
    attention: Attention,
    feed_forward: FeedForward,
}

struct DecoderBlock {
    attention: Attention,
    prompt_attention: Attention,
    feed_forward: FeedForward,
}

pub(super) struct Network {
    embedding: Tensor,
    encoder: Vec<EncoderBlock>,
    encoder_bias: PositionBias,
    encoder_norm: Norm,
    decoder: Vec<DecoderBlock>,
    decoder_bias: PositionBias,
    decoder_norm: Norm,
    output: Linear,
    output_scale: f64,
    start_token: Token,
}

impl Network {
    pub(super) fn load(config: &Config, weights: &Weights) -> Result<Self> {
        let encoder_block = |block| {
            let layer = |index| format!("encoder.block.{block}.layer.{index}");
            Ok(EncoderBlock {
                attention: Attention::load(config, weights, &layer(0), "SelfAttention")?,
                feed_forward: FeedForward::load(config, weights, &layer(1))?,
            })
        };
        let decoder_block = |block| {
            let layer = |index| format!("decoder.block.{block}.layer.{index}");
            Ok(DecoderBlock {
                attention: Attention::load(config, weights, &layer(0), "SelfAttention")?,
                prompt_attention: Attention::load(config, weights, &layer(1), "EncDecAttention")?,
                feed_forward: FeedForward::load(config, weights, &layer(2))?,
            })
        };
        let embedding = weights.get("shared", &[config.vocabulary(), config.width()])?;
        let (output, output_scale) = if config.embedding_is_output() {
            (Linear(embedding.clone()), (config.width() as f64).sqrt().recip())
        } else {
            (Linear::load(weights, "lm_head", config.width(), config.vocabulary())?, 1.0)
        };
        Ok(Self {
            embedding,
            encoder: (0..config.encoder_blocks()).map(encoder_block).collect::<Result<_>>()?,
            encoder_bias: PositionBias::load(config, weights, Stack::Encoder)?,
            encoder_norm: Norm::load(config, weights, "encoder.final_layer_norm")?,
            decoder: (0..config.decoder_blocks()).map(decoder_block).collect::<Result<_>>()?,
            decoder_bias: PositionBias::load(config, weights, Stack::Decoder)?,
            decoder_norm: Norm::load(config, weights, "decoder.final_layer_norm")?,
            output,
            output_scale,
            start_token: config.decoder_start_token_id,
        })
    }

    pub(super) fn begin(
        &self,
        prompt: &[Token],
        abandoned: Abandoned,
    ) -> std::result::Result<Decoding<'_>, EngineError> {
        let mut states = self.embed(prompt)?;
        for block in &self.encoder {
            stop_if(abandoned)?;
            states = block.attention.attend_to_self(&states, &mut None, &self.encoder_bias)?;
            states = block.feed_forward.apply(&states)?;
        }
        let encoded = self.encoder_norm.apply(&states)?;
        let memorize =
            |block: &DecoderBlock| Ok(BlockMemory { prompt: block.prompt_attention.memorize(&encoded)?, reply: None });
        Ok(Decoding { network: self, memories: self.decoder.iter().map(memorize).collect::<Result<_>>()? })
    }

    fn embed(&self, tokens: &[Token]) -> Result<Tensor> {
        self.embedding.index_select(&Tensor::new(tokens, &Device::Cpu)?, 0)
    }
}

/// What one decoder block has seen, so that no token is computed twice.
struct BlockMemory {
    prompt: Memory,
    reply: Option<Memory>,
}

pub(super) struct Decoding<'a> {
    network: &'a Network,
    memories: Vec<BlockMemory>,
}

impl Continuation for Decoding<'_> {
    fn next_logits(&mut self, previous: Option<Token>) -> std::result::Result<Vec<f32>, EngineError> {
        let network = self.network;
        let mut state = network.embed(&[previous.unwrap_or(network.start_token)])?;
        for (block, memory) in network.decoder.iter().zip(&mut self.memories) {
            state = block.attention.attend_to_self(&state, &mut memory.reply, &network.decoder_bias)?;
            state = block.prompt_attention.attend_to_prompt(&state, &memory.prompt)?;
            state = block.feed_forward.apply(&state)?;
        }
        let state = (network.decoder_norm.apply(&state)? * network.output_scale)?;
        Ok(network.output.apply(&state)?.flatten_all()?.to_vec1()?)
    }
}
