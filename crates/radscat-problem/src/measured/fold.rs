//! From a table's rows, which may cross the centre or stop short of it, to rows along one radius.

use radscat_modes::{Complex64 as C, Error, Interpolation, Place, Profile};

use super::interpolant::Interpolant;

/// Radii that differ by less than this share of the rows' spacing are one radius, rounded twice.
const SAME_RADIUS: f64 = 1e-6;
/// "One spacing" from the centre, with room for radii that are printed to three digits.
const ONE_SPACING: f64 = 1.01;

/// Which half of a scan across the diameter to use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Positive,
    Negative,
    Mean,
}

/// A complaint, and the row that it is about.
pub(super) struct Refusal {
    pub(super) row: usize,
    pub(super) message: String,
}

/// A linear map from a column's entries to values at ascending radii, none of them negative.
pub(super) enum Fold {
    Half(Half),
    Mean(Box<Mean>),
}

/// The rows on one side of the centre, from there outwards.
#[derive(Clone)]
pub(super) struct Half {
    rows: Vec<usize>,
    /// Those of the rows, after a 0 if there is a `centre`.
    radii: Vec<f64>,
    /// The rows and weights that give a value at r = 0; empty if none is added.
    centre: Vec<(usize, f64)>,
}

pub(super) struct Mean {
    halves: [Half; 2],
    /// The radii of both halves, as far as both reach.
    radii: Vec<f64>,
    /// Where each of those is evaluated, which tells the two sides of a jump apart.
    probes: Vec<f64>,
}

impl Fold {
    /// `positions` are the table's r, which should ascend.
    pub(super) fn new(
        positions: &[f64],
        side: Option<Side>,
        how: Interpolation,
    ) -> Result<Self, Refusal> {
        let positions = with_exact_centre(positions);
        let Some(side) = side else {
            if let Some(row) = positions.iter().position(|&r| r < 0.0) {
                let message = "r is negative here; for a scan across the diameter, give the layer \
                               side = \"positive\", \"negative\" or \"mean\"";
                return Err(Refusal { row, message: message.into() });
            }
            return Half::new(&positions, (0..positions.len()).collect()).map(Self::Half);
        };
        if let Some(row) = (1..positions.len()).find(|&row| positions[row] < positions[row - 1]) {
            let message =
                format!("r = {} follows r = {}; sort the rows", positions[row], positions[row - 1]);
            return Err(Refusal { row, message });
        }
        Ok(match side {
            Side::Positive => Self::Half(Half::positive(&positions)?),
            Side::Negative => Self::Half(Half::negative(&positions)?),
            Side::Mean => {
                let halves = [Half::negative(&positions)?, Half::positive(&positions)?];
                Self::Mean(Box::new(Mean::new(halves, how)))
            }
        })
    }

    /// The same with a row at r = 0, if the first is within one spacing of it. The profile of a
    /// round body is even in r, so the rows have mirror images to interpolate to.
    pub(super) fn to_centre(&self, how: Interpolation) -> Option<Self> {
        let Self::Half(half) = self else { return None };
        let (first, spacing) = (half.radii[0], half.radii[1] - half.radii[0]);
        let mut reaching = half.clone();
        if first == 0.0 || first > ONE_SPACING * spacing {
            return None;
        } else if first < SAME_RADIUS * spacing {
            reaching.radii[0] = 0.0;
        } else {
            reaching.add_centre(centre_weights([half, half], how));
        }
        Some(Self::Half(reaching))
    }

    pub(super) fn radii(&self) -> &[f64] {
        match self {
            Self::Half(half) => &half.radii,
            Self::Mean(mean) => &mean.radii,
        }
    }

    /// Whether the rows are used just as they are.
    pub(super) fn is_identity(&self, rows: usize) -> bool {
        matches!(self, Self::Half(half) if half.centre.is_empty() && half.rows.iter().copied().eq(0..rows))
    }

    pub(super) fn apply(&self, entries: &[C], how: Interpolation) -> Result<Vec<C>, Error> {
        match self {
            Self::Half(half) => Ok(half.values(entries)),
            Self::Mean(mean) => {
                let [one, other] = mean.halves.each_ref().map(|half| {
                    Interpolant::new(&half.radii, &half.values(entries), how)?.at(&mean.probes)
                });
                Ok(one?.iter().zip(other?).map(|(one, other)| 0.5 * (one + other)).collect())
            }
        }
    }
}

/// An evenly spaced scan may have −1e-17 for its centre.
fn with_exact_centre(positions: &[f64]) -> Vec<f64> {
    let mut exact = positions.to_vec();
    if positions.first().is_some_and(|&first| first < 0.0) {
        let spacing = (positions[positions.len() - 1] - positions[0]) / positions.len() as f64;
        exact.iter_mut().filter(|r| r.abs() < SAME_RADIUS * spacing).for_each(|r| *r = 0.0);
    }
    exact
}

impl Half {
    fn new(positions: &[f64], rows: Vec<usize>) -> Result<Self, Refusal> {
        let radii: Vec<f64> = rows.iter().map(|&row| positions[row].abs()).collect();
        match Profile::table(&radii, &vec![C::ZERO; radii.len()], Interpolation::Linear) {
            Ok(_) => Ok(Self { rows, radii, centre: Vec::new() }),
            Err(Error::InvalidInput { place: Place::TableRow(at), message, .. }) => {
                Err(Refusal { row: rows.get(at).copied().unwrap_or(0), message })
            }
            Err(error) => Err(Refusal { row: 0, message: error.to_string() }),
        }
    }

    fn positive(positions: &[f64]) -> Result<Self, Refusal> {
        let rows = (0..positions.len()).filter(|&row| positions[row] >= 0.0);
        Self::of_side(positions, rows.collect(), "positive")
    }

    fn negative(positions: &[f64]) -> Result<Self, Refusal> {
        let rows = (0..positions.len()).rev().filter(|&row| positions[row] <= 0.0);
        Self::of_side(positions, rows.collect(), "negative")
    }

    fn of_side(positions: &[f64], mut rows: Vec<usize>, name: &str) -> Result<Self, Refusal> {
        // Of two rows at the centre, each side has its own.
        if rows.get(1).is_some_and(|&second| positions[second] == 0.0) {
            rows.remove(0);
        }
        if rows.len() < 2 {
            let message = format!(
                "`side` needs two or more rows on the {name} side; r counts from the centre, and \
                 changes sign there"
            );
            return Err(Refusal { row: 0, message });
        }
        Self::new(positions, rows)
    }

    fn add_centre(&mut self, weights: Vec<(usize, f64)>) {
        self.radii.insert(0, 0.0);
        self.centre = weights;
    }

    fn values(&self, entries: &[C]) -> Vec<C> {
        let centre = self.centre.iter().map(|&(row, weight)| weight * entries[row]).sum();
        let centre = (!self.centre.is_empty()).then_some(centre);
        centre.into_iter().chain(self.rows.iter().map(|&row| entries[row])).collect()
    }
}

/// Lagrange's weights at r = 0 of the nearest rows on both sides: a line's two, or a cubic's four.
fn centre_weights([left, right]: [&Half; 2], how: Interpolation) -> Vec<(usize, f64)> {
    let each = if how == Interpolation::Linear { 1 } else { 2 };
    let nodes: Vec<(usize, f64)> = (0..each)
        .flat_map(|i| [(left.rows[i], -left.radii[i]), (right.rows[i], right.radii[i])])
        .collect();
    let weight = |own: f64| -> f64 {
        let others = nodes.iter().map(|node| node.1).filter(|&other| other != own);
        others.map(|other| other / (other - own)).product()
    };
    nodes.iter().map(|&(row, position)| (row, weight(position))).collect()
}

impl Mean {
    fn new(mut halves: [Half; 2], how: Interpolation) -> Self {
        // Across a gap as narrow as the rows' own, the other side is the neighbour.
        let spacing = halves.iter().map(|half| half.radii[1] - half.radii[0]).fold(0.0, f64::max);
        let gap = halves[0].radii[0] + halves[1].radii[0];
        if gap > 0.0 && gap <= 2.0 * ONE_SPACING * spacing {
            let weights = centre_weights(halves.each_ref(), how);
            halves.iter_mut().for_each(|half| half.add_centre(weights.clone()));
        }
        let start = halves[0].radii[0].max(halves[1].radii[0]);
        let [one, other] = halves.each_ref().map(|half| half.radii[half.radii.len() - 1]);
        let end = one.min(other);

        // Each radius of either half, and whether it is the outer side of a jump.
        let mut knots: Vec<(f64, bool)> = Vec::new();
        for Half { radii, .. } in &halves {
            knots.extend((0..radii.len()).map(|i| (radii[i], i > 0 && radii[i] == radii[i - 1])));
        }
        let same = SAME_RADIUS * (end - start) / knots.len() as f64;
        knots.retain(|knot| (start..=end + same).contains(&knot.0));
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut radii, mut probes) = (Vec::new(), Vec::new());
        for group in knots.chunk_by(|a, b| b.0 - a.0 <= same) {
            let (least, most) = (group[0].0, group[group.len() - 1].0);
            let jumps = group.iter().any(|knot| knot.1);
            if least > start || !jumps {
                radii.push(most);
                probes.push(if jumps { least } else { most });
            }
            if most < end && jumps {
                radii.push(most);
                probes.push(most.next_up());
            }
        }
        Self { halves, radii, probes }
    }
}
