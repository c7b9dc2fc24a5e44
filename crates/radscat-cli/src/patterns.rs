//! Pictures of a far field.

use radscat_modes::{Complex64 as C, mueller};
use radscat_plot::{LinePlot, Picture, Series, polar_plot};

use crate::pictures::quantile;

const SCATTERING_ANGLE: &str = "scattering angle *θ* (degrees)";

/// A far field, with its components varying fastest.
pub(crate) struct Pattern<'a> {
    pub(crate) angles: &'a [f64],
    pub(crate) values: &'a [C],
    pub(crate) components: usize,
}

impl Pattern<'_> {
    /// Each angle, with its components.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (f64, &[C])> {
        self.angles.iter().copied().zip(self.values.chunks(self.components))
    }

    fn curve(&self, value: impl Fn(&[C]) -> f64) -> Vec<[f64; 2]> {
        self.rows().map(|(angle, far)| [angle, value(far)]).collect()
    }

    /// The size of all components together, around a cylinder.
    pub(crate) fn draw_polar(&self, is_linear: bool) -> Picture {
        let points = self.curve(|far| {
            let size = far.iter().fold(0.0, |sum: f64, part| sum.hypot(part.norm()));
            if is_linear { size } else { 20.0 * size.max(1e-300).log10() }
        });
        let levels: Vec<f64> = points.iter().map(|point| point[1]).collect();
        let peak = levels.iter().copied().fold(f64::MIN, f64::max);
        if is_linear {
            return polar_plot(&points, [0.0, 1.05 * peak.max(1e-280)], "|*F*(*θ*)|");
        }
        // The range reaches under all but the nulls, within reason.
        let top = 5.0 * ((peak + 1.0) / 5.0).ceil();
        let depth = 10.0 * ((top + 5.0 - quantile(levels, 0.05).unwrap_or(peak)) / 10.0).ceil();
        polar_plot(&points, [top - depth.clamp(20.0, 80.0), top], "|*F*(*θ*)|^{2} (dB)")
    }

    /// A sphere's amplitudes, or their squares on a logarithmic axis.
    pub(crate) fn draw_amplitudes(&self, is_linear: bool) -> Picture {
        let (power, exponent) = if is_linear { (1, "") } else { (2, "^{2}") };
        let series = |index: usize| Series::line(self.curve(|far| far[index].norm().powi(power)));
        let axes = |symbol| {
            LinePlot::new(SCATTERING_ANGLE, format!("|{symbol}|{exponent}"))
                .logarithmic(false, !is_linear)
        };
        match self.components {
            1 => axes("*f*").series(series(0)).draw(),
            _ => axes("*S*")
                .series(series(0).name("*S*_{1}, perpendicular"))
                .series(series(1).name("*S*_{2}, parallel"))
                .draw(),
        }
    }

    /// The Mueller elements over the first, as they are measured.
    pub(crate) fn draw_mueller(&self) -> Picture {
        let ratios = [("−*S*_{12}", 1, -1.0), ("*S*_{33}", 2, 1.0), ("*S*_{34}", 3, 1.0)];
        let series = ratios.map(|(name, index, sign)| {
            let ratio = |far: &[C]| {
                let elements = mueller([far[0], far[1]]);
                sign * elements[index] / elements[0]
            };
            Series::line(self.curve(ratio)).name(name)
        });
        let plot = LinePlot::new(SCATTERING_ANGLE, "Mueller element over *S*_{11}");
        series.into_iter().fold(plot, LinePlot::series).draw()
    }
}
