//! Perceptual colour maps.

use std::f64::consts::{PI, TAU};

use crate::axis::{Axis, Tick};

/// How values become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColorScale {
    /// From dark to light between two values.
    Sequential(f64, f64),
    /// From blue through white to red, between a value's negative and the value.
    Diverging(f64),
    /// Once around a ring of colours, from −π to π.
    Phase,
}

impl ColorScale {
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Self::Sequential(low, high) if high > low => [low, high],
            Self::Sequential(low, _) => [low, low + 1.0],
            Self::Diverging(limit) if limit > 0.0 => [-limit, limit],
            Self::Diverging(_) => [-1.0, 1.0],
            Self::Phase => [-PI, PI],
        }
    }

    /// `count` colours at equal steps from the lowest value to the highest.
    pub(crate) fn colors(self, count: usize) -> Vec<[u8; 3]> {
        let color = |index: usize| {
            let fraction = index as f64 / (count - 1) as f64;
            match self {
                Self::Sequential(..) => colorous::VIRIDIS.eval_continuous(fraction).into_array(),
                Self::Diverging(_) => {
                    colorous::RED_BLUE.eval_continuous(1.0 - fraction).into_array()
                }
                Self::Phase => ring(TAU * fraction - PI),
            }
        };
        (0..count).map(color).collect()
    }

    pub(crate) fn ticks(self, length: f32) -> Vec<Tick> {
        let [low, high] = self.range();
        if self != Self::Phase {
            return Axis::linear(low, high).vertical_ticks(length);
        }
        let labels = ["−π", "−π/2", "0", "π/2", "π"].into_iter().zip([0.0, 0.25, 0.5, 0.75, 1.0]);
        labels.map(|(label, fraction)| Tick { fraction, label: Some(label.into()) }).collect()
    }
}

/// A circle in the Oklab space: light at 0, red at π/2, dark at ±π and blue at −π/2.
fn ring(phase: f64) -> [u8; 3] {
    let (side, light) = phase.sin_cos();
    let (lightness, a, b) = (0.6 + 0.3 * light, 0.06 * side + 0.03 * (1.0 - light), 0.095 * side);
    let [l, m, s] = [[0.396_338, 0.215_804], [-0.105_561, -0.063_854], [-0.089_484, -1.291_486]]
        .map(|[by_a, by_b]: [f64; 2]| (lightness + by_a * a + by_b * b).powi(3));
    let linear = [
        4.076_742 * l - 3.307_712 * m + 0.230_970 * s,
        -1.268_438 * l + 2.609_757 * m - 0.341_319 * s,
        -0.004_196 * l - 0.703_419 * m + 1.707_615 * s,
    ];
    let encoded =
        |c: f64| if c < 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    linear.map(|c| (255.0 * encoded(c)).round() as u8)
}
