//! The colour of a pixel, from samples on a grid that may be coarser or finer than the pixels.

use std::f64::consts::TAU;

use crate::colors::ColorScale;

const LEVELS: usize = 512;
const MISSING: [u8; 3] = [160; 3];

pub(crate) struct Raster<'a> {
    values: &'a [f64],
    shape: [usize; 2],
    range: [f64; 2],
    is_cyclic: bool,
    colors: Vec<[u8; 3]>,
}

impl<'a> Raster<'a> {
    pub(crate) fn new(values: &'a [f64], shape: [usize; 2], scale: ColorScale) -> Self {
        let is_cyclic = scale == ColorScale::Phase;
        Self { values, shape, range: scale.range(), is_cyclic, colors: scale.colors(LEVELS) }
    }

    /// The colour at a fraction of the way up the scale.
    pub(crate) fn level(&self, fraction: f64) -> [u8; 3] {
        self.colors[(fraction.clamp(0.0, 1.0) * (LEVELS - 1) as f64).round() as usize]
    }

    /// A pixel that covers several samples takes their mean colour, which keeps moiré away.
    pub(crate) fn pixel(&self, centre: [f64; 2], size: [f64; 2]) -> [u8; 3] {
        let counts =
            [0, 1].map(|axis| (size[axis] * (self.shape[axis] - 1) as f64).ceil().max(1.0));
        let at = |axis: usize, index: usize| {
            centre[axis] + size[axis] * ((index as f64 + 0.5) / counts[axis] - 0.5)
        };
        let mut sum = [0.0; 3];
        for (i, j) in
            (0..counts[0] as usize).flat_map(|i| (0..counts[1] as usize).map(move |j| (i, j)))
        {
            let color = self.color(self.value([at(0, i), at(1, j)]));
            sum = [0, 1, 2].map(|channel| sum[channel] + f64::from(color[channel]));
        }
        sum.map(|total| (total / (counts[0] * counts[1])).round() as u8)
    }

    fn color(&self, value: f64) -> [u8; 3] {
        let fraction = (value - self.range[0]) / (self.range[1] - self.range[0]);
        match fraction {
            _ if fraction.is_nan() => MISSING,
            _ if self.is_cyclic => self.level(fraction.rem_euclid(1.0)),
            _ => self.level(fraction),
        }
    }

    /// Bilinear interpolation among the neighbours that have a value.
    fn value(&self, at: [f64; 2]) -> f64 {
        let [(column, across), (row, up)] = [0, 1].map(|axis| {
            let place = at[axis] * (self.shape[axis] - 1) as f64;
            let cell = (place as usize).min(self.shape[axis] - 2);
            (cell, place - cell as f64)
        });
        let (mut sum, mut weights, mut first) = (0.0, 0.0, None);
        for (dy, by_y) in [(0, 1.0 - up), (1, up)] {
            for (dx, by_x) in [(0, 1.0 - across), (1, across)] {
                let mut value = self.values[(row + dy) * self.shape[0] + column + dx];
                if !value.is_finite() {
                    continue;
                }
                if self.is_cyclic {
                    value -= TAU * ((value - *first.get_or_insert(value)) / TAU).round();
                }
                sum += by_x * by_y * value;
                weights += by_x * by_y;
            }
        }
        sum / weights
    }
}
