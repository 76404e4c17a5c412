//! From values to colours, widths and sizes.

use std::collections::BTreeMap;

use askdraw_graph::Value;

/// Okabe and Ito's colours, which colour-blind readers tell apart, made lighter to bear dark text.
const PALETTE: [u32; 8] = [0x9ad2f2, 0xf5c566, 0x6fcfb4, 0xe3b0cc, 0xf6ee8d, 0x5fa3d0, 0xe8956b, 0xb8b8b8];
/// From low to high.
const RAMP: [u32; 2] = [0xf3f8fd, 0x3b87c8];

/// The least and the greatest of some numbers.
#[derive(Clone, Copy)]
pub(crate) struct Span(f64, f64);

impl Span {
    pub(crate) fn of(numbers: impl Iterator<Item = f64>) -> Option<Span> {
        numbers.map(|number| Span(number, number)).reduce(|a, b| Span(a.0.min(b.0), a.1.max(b.1)))
    }

    /// Where `number` lies, from 0 to 1. Halving first keeps the difference finite.
    pub(crate) fn share(self, number: f64) -> f64 {
        if self.1 > self.0 { (number / 2.0 - self.0 / 2.0) / (self.1 / 2.0 - self.0 / 2.0) } else { 0.0 }
    }
}

/// A few of `numbers` for a legend, from the least to the greatest.
pub(crate) fn samples(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut distinct: Vec<_> = numbers.collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let count = distinct.len().min(4);
    (0..count).map(|rank| distinct[rank * (distinct.len() - 1) / (count - 1).max(1)]).collect()
}

/// A colour for each distinct value, or a ramp for more numbers than the palette has colours.
pub(crate) enum Colours {
    Each(BTreeMap<String, u32>),
    Ramp(Span),
}

impl Colours {
    pub(crate) fn of<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Colours {
        let mut each: BTreeMap<_, _> = values.clone().map(|value| (value.to_string(), 0)).collect();
        let numbers: Option<Vec<_>> = values.map(Value::as_number).collect();
        if let Some(span) = numbers.filter(|_| each.len() > PALETTE.len()).and_then(|all| Span::of(all.into_iter())) {
            return Colours::Ramp(span);
        }
        // Past the palette, hues go round by the golden angle.
        let further = |rank: usize| {
            let channel = |phase: f64| 185.0 + 65.0 * (std::f64::consts::TAU * (rank as f64 * 0.381_966 + phase)).cos();
            packed([0.0, 1.0 / 3.0, 2.0 / 3.0].map(|phase| channel(phase) - 20.0 * (rank / 8 % 3) as f64))
        };
        each.values_mut()
            .enumerate()
            .for_each(|(rank, colour)| *colour = PALETTE.get(rank).copied().unwrap_or_else(|| further(rank)));
        Colours::Each(each)
    }

    pub(crate) fn get(&self, value: &Value) -> Option<u32> {
        match self {
            Colours::Each(each) => each.get(&value.to_string()).copied(),
            Colours::Ramp(span) => {
                let (share, [low, high]) = (span.share(value.as_number()?), RAMP.map(u32::to_be_bytes));
                Some(packed(
                    [1, 2, 3].map(|at| f64::from(low[at]) + share * (f64::from(high[at]) - f64::from(low[at]))),
                ))
            }
        }
    }
}

fn packed([red, green, blue]: [f64; 3]) -> u32 {
    u32::from_be_bytes([0, red as u8, green as u8, blue as u8])
}
