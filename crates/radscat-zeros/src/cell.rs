//! A rectangle around which one function has been followed, and its cutting in two.

use crate::path::Panel;
use crate::rectangle::Rectangle;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The sense of each of [`Rectangle::sides`] in an anticlockwise circuit.
const SENSES: [f64; 4] = [1.0, -1.0, -1.0, 1.0];
/// Where to cut, as shares of the side, in the order in which they are tried. A half falls between
/// panels, which saves samples. The others are irregular, since zeros often are not.
const SHARES: [f64; 5] = [0.5, 0.4142, 0.618, 0.2887, 0.7321];

pub(crate) struct Cell {
    pub(crate) function: usize,
    pub(crate) rectangle: Rectangle,
    /// In the order of [`Rectangle::sides`].
    pub(crate) sides: [Vec<Panel>; 4],
    /// How many cuts have met a zero or noise.
    pub(crate) failed_cuts: usize,
}

/// A plan to cut a cell in two.
pub(crate) struct Cut {
    /// Which of the cell's sides are cut.
    across: [usize; 2],
    /// Where they are cut.
    ends: [Complex64; 2],
    /// What must be followed: the cut, and then both parts of each panel that it ends in.
    pub(crate) segments: Vec<[Complex64; 2]>,
}

/// How far `z` lies past `mark`, on a line along either axis.
fn past(z: Complex64, mark: Complex64) -> f64 {
    (z.re - mark.re) + (z.im - mark.im)
}

fn straddles(panel: &Panel, mark: Complex64) -> bool {
    past(panel.ends[0], mark) < 0.0 && past(panel.ends[1], mark) > 0.0
}

impl Cell {
    /// `∮ term / 2πi`.
    fn circuit(&self, term: impl Fn(&Panel) -> Complex64) -> Complex64 {
        let along =
            |(side, sense): (&Vec<Panel>, f64)| sense * side.iter().map(&term).sum::<Complex64>();
        self.sides.iter().zip(SENSES).map(along).sum::<Complex64>() / Complex64::new(0.0, TAU)
    }

    /// The zeros less the poles, by the argument principle.
    pub(crate) fn count(&self) -> i64 {
        self.circuit(|panel| panel.change).re.round() as i64
    }

    /// Roughly the mean of the zeros (Delves and Lyness, Math. Comp. 21, 1967).
    pub(crate) fn centroid(&self) -> Complex64 {
        let centre = self.rectangle.centre();
        let sum = self.circuit(|panel| panel.moment + (panel.ends[0] - centre) * panel.change);
        let mean = centre + sum / self.count() as f64;
        let Rectangle { low, high } = self.rectangle;
        Complex64::new(mean.re.clamp(low.re, high.re), mean.im.clamp(low.im, high.im))
    }

    /// The next cut to try, across the longer sides.
    pub(crate) fn next_cut(&self) -> Option<Cut> {
        let diagonal = self.rectangle.diagonal();
        let is_wide = diagonal.re >= diagonal.im;
        // Half the height is often the real axis, where many functions have their zeros.
        let share = *SHARES.get(self.failed_cuts + usize::from(!is_wide))?;
        let across = if is_wide { [0, 1] } else { [2, 3] };
        let Rectangle { low, high } = self.rectangle;
        let at = (1.0 - share) * low + share * high;
        let ends = match is_wide {
            true => [low.im, high.im].map(|im| Complex64::new(at.re, im)),
            false => [low.re, high.re].map(|re| Complex64::new(re, at.im)),
        };
        let mut segments = vec![ends];
        for (side, end) in across.into_iter().zip(ends) {
            if let Some(panel) = self.sides[side].iter().find(|panel| straddles(panel, end)) {
                segments.extend([[panel.ends[0], end], [end, panel.ends[1]]]);
            }
        }
        Some(Cut { across, ends, segments })
    }

    /// The two parts, given the panels of the cut's segments.
    pub(crate) fn parts(&self, cut: &Cut, paths: Vec<Vec<Panel>>) -> [Self; 2] {
        let mut paths = paths.into_iter();
        let mut lower: [Vec<Panel>; 4] = Default::default();
        let mut upper: [Vec<Panel>; 4] = Default::default();

        // 1. The sides that stay whole, and the cut opposite each.
        let [first, last] = cut.across.map(|side| (side + 2) % 4);
        lower[first].clone_from(&self.sides[first]);
        upper[last].clone_from(&self.sides[last]);
        lower[last] = paths.next().unwrap_or_default();
        upper[first] = lower[last].clone();

        // 2. The sides that are cut.
        for (side, end) in cut.across.into_iter().zip(cut.ends) {
            for panel in &self.sides[side] {
                if straddles(panel, end) {
                    lower[side].extend(paths.next().unwrap_or_default());
                    upper[side].extend(paths.next().unwrap_or_default());
                } else if past(panel.ends[0], end) < 0.0 {
                    lower[side].push(*panel);
                } else {
                    upper[side].push(*panel);
                }
            }
        }
        let part = |low, high, sides| Self {
            function: self.function,
            rectangle: Rectangle { low, high },
            sides,
            failed_cuts: 0,
        };
        [
            part(self.rectangle.low, cut.ends[1], lower),
            part(cut.ends[0], self.rectangle.high, upper),
        ]
    }
}
