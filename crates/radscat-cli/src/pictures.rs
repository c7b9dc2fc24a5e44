//! What a map of a field shows, and in which colours.

use clap::ValueEnum;
use radscat_modes::{Complex64 as C, Medium};
use radscat_plot::{ColorScale, FieldMap, Picture};

use crate::bodies::Members;
use crate::components::Shown;
use crate::grid::{Grid, spaced};
use crate::space::{Plane, Point};

/// Within this fraction of the map's width from a source, values do not set the colour scale.
const SOURCE_ZONE: f64 = 0.03;
/// A quantile is taken from at most this many values, 32 MB: all those of a 2000 × 2000 grid.
const TYPICAL_VALUES: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Show {
    Abs,
    Re,
    Im,
    Phase,
}

impl Show {
    pub(crate) fn of(self, value: C) -> f64 {
        match self {
            Self::Abs => value.norm(),
            Self::Re => value.re,
            Self::Im => value.im,
            Self::Phase => value.arg(),
        }
    }

    fn label(self, symbol: &str) -> String {
        match self {
            Self::Abs => format!("|{symbol}|"),
            Self::Re => format!("Re {symbol}"),
            Self::Im => format!("Im {symbol}"),
            Self::Phase => format!("arg {symbol}"),
        }
    }

    pub(crate) fn scale(self, limit: f64) -> ColorScale {
        match self {
            Self::Abs => ColorScale::Sequential(0.0, limit),
            Self::Re | Self::Im => ColorScale::Diverging(limit),
            Self::Phase => ColorScale::Phase,
        }
    }
}

/// A grid, and what is drawn over it.
pub(crate) struct Scene<'a> {
    pub(crate) grid: Grid,
    pub(crate) medium: &'a Medium,
    pub(crate) source: Option<Point>,
}

impl Scene<'_> {
    pub(crate) fn map<'a>(&self, values: &'a [f64], scale: ColorScale) -> FieldMap<'a> {
        let Grid { plane, geometry, .. } = self.grid;
        let map = self.bare_map(values, scale);
        // A cut along a cylinder does not meet its interfaces in circles.
        match geometry.is_sphere() || plane == Plane::Xy {
            true => map.outlines(&self.medium.interfaces(), self.medium.core_radius()),
            false => map,
        }
    }

    fn bare_map<'a>(&self, values: &'a [f64], scale: ColorScale) -> FieldMap<'a> {
        let Grid { size, bounds, plane, .. } = self.grid;
        let [across, up] = plane.axis_names().map(|name| format!("*{name}*"));
        let map = FieldMap::new(values, size, bounds, scale).axes(across, up);
        map.source(self.source_in_plane())
    }

    pub(crate) fn draw_field(&self, shown: Shown, show: Show) -> Picture {
        self.draw_field_among(&Members(Vec::new()), shown, show)
    }

    /// The same, with the `members` of a cluster outlined in the medium's place, if there are any.
    pub(crate) fn draw_field_among(&self, members: &Members, shown: Shown, show: Show) -> Picture {
        let _span = tracing::info_span!("draw").entered();
        // The values take over the field's memory, and give back half of it.
        let mut values: Vec<f64> = shown.values.into_iter().map(|value| show.of(value)).collect();
        values.shrink_to_fit();
        let scale = show.scale(self.limit(&values));
        let map = match &members.0[..] {
            [] => self.map(&values, scale),
            members => members.iter().fold(self.bare_map(&values, scale), |map, (at, medium)| {
                map.outlines_about(*at, &medium.interfaces(), medium.core_radius())
            }),
        };
        map.label(show.label(&shown.symbol)).draw()
    }

    /// The end of the colour scale. A small focus may pass it, so that the rest can be seen.
    pub(crate) fn limit(&self, values: &[f64]) -> f64 {
        let peak = self.away_from_source(values).map(f64::abs).fold(0.0, f64::max);
        let sizes = self.typical(values).into_iter().map(f64::abs).collect();
        (1.25 * quantile(sizes, 0.999).unwrap_or(0.0)).clamp(0.4 * peak, peak)
    }

    /// Enough of the values away from the source to give their quantiles.
    pub(crate) fn typical(&self, values: &[f64]) -> Vec<f64> {
        self.away_from_source(values).step_by(values.len().div_ceil(TYPICAL_VALUES)).collect()
    }

    fn source_zone(&self) -> f64 {
        let [x_min, x_max, y_min, y_max] = self.grid.bounds;
        SOURCE_ZONE * (x_max - x_min).max(y_max - y_min)
    }

    fn source_in_plane(&self) -> Option<[f64; 2]> {
        self.grid.plane.projection(self.source?, self.source_zone())
    }

    /// The finite values but for those that a singularity may inflate.
    fn away_from_source(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let Grid { size, bounds: [x_min, x_max, y_min, y_max], .. } = self.grid;
        let source = self.source_in_plane();
        let zone = self.source_zone();
        let is_away = move |x: f64, y: f64| {
            source.is_none_or(|at| (x - at[0]).powi(2) + (y - at[1]).powi(2) > zone * zone)
        };
        let row = move |y| spaced(x_min, x_max, size).map(move |x| is_away(x, y));
        let places = spaced(y_min, y_max, size).flat_map(row);
        values
            .iter()
            .zip(places)
            .filter(|&(value, is_away)| is_away && value.is_finite())
            .map(|(&v, _)| v)
    }
}

/// The value that the given fraction of `values` lies below.
pub(crate) fn quantile(mut values: Vec<f64>, fraction: f64) -> Option<f64> {
    let place = (fraction * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

/// A number for a title or a legend: six digits at most, and a true minus sign.
pub(crate) fn short(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    crate::output::number(rounded).replace('-', "−")
}
