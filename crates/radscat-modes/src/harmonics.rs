//! Fields at points, from waves `exp(i(mθ + kbz))` of a cylinder: a guided mode, or the orders of an
//! oblique plane wave.

use crate::monitor::in_parallel;
use crate::options::Options;
use crate::points::{MAX_PHASE, SpacePoints, onto_core, radius};
use num_complex::Complex64;
use radscat_core::coupled::{Harmonic, Radial, Solution, Substance, Tangential};
use radscat_core::{Error, Place};

/// The points that are sorted by radius together.
const ZONE_POINTS: usize = 1 << 18;
/// The distinct radii of one task. They share their series on a panel.
const RADII_PER_TASK: usize = 128;
/// Stands in for the axis, over the outer radius. The transverse fields are limits there.
const ON_AXIS: f64 = 1e-40;

/// `[Er, Eθ, Ez, Hr, Hθ, Hz]`, without the factor `exp(i(mθ + kbz))`. A scalar wave is Ez.
pub(crate) type Polar = [Complex64; 6];

/// All six fields at `x = kr`.
pub(crate) fn polar(
    fields: Tangential,
    wave: &Harmonic,
    substance: &Substance,
    x: Complex64,
) -> Polar {
    let [electric, magnetic] = fields.radial(wave, substance, x);
    let i = Complex64::I;
    [i * electric, fields.p / x, fields.e, magnetic, i * fields.q / x, i * fields.h]
}

/// `[Ex, Ey, Ez, Hx, Hy, Hz]` in the `direction` `cos θ + i sin θ`.
pub(crate) fn cartesian(polar: Polar, direction: Complex64) -> [Complex64; 6] {
    let Complex64 { re: cos, im: sin } = direction;
    let [er, et, ez, hr, ht, hz] = polar;
    [er * cos - et * sin, er * sin + et * cos, ez, hr * cos - ht * sin, hr * sin + ht * cos, hz]
}

/// Calls `put` with the place of a radius, the place of a solution, and its fields there. Radii
/// ascend. Those outside the medium, in a core or where the waves are negligible are passed over.
pub(crate) fn sample_inside(
    radial: &Radial,
    solutions: &[Solution],
    k: Complex64,
    radii: &[f64],
    mut put: impl FnMut(usize, usize, Polar),
) -> Result<(), Error> {
    let mut first = 0;
    for run in radii.chunk_by(|&a, &b| radial.panel_at(a) == radial.panel_at(b)) {
        if let Some(panel) = radial.panel_at(run[0]) {
            let found = radial.sample(solutions, panel, run)?;
            for (at, &r) in run.iter().enumerate() {
                let substance = radial.substance(panel, r);
                for (index, solution) in solutions.iter().enumerate() {
                    let fields = found[index * run.len() + at];
                    put(first + at, index, polar(fields, &solution.wave, &substance, k * r));
                }
            }
        }
        first += run.len();
    }
    Ok(())
}

/// A field that is a sum of such waves.
pub(crate) trait Harmonics: Sync {
    /// The waves at each of these ascending radii, radius by radius.
    fn at_radii(&self, radii: &[f64]) -> Result<Vec<Polar>, Error>;

    /// The Cartesian fields at `point`, from the waves at its radius.
    fn sum(&self, waves: &[Polar], point: [f64; 3]) -> [Complex64; 6];
}

/// The least distance of any point from the axis, and the greatest from the origin.
pub(crate) fn checked_extent(points: SpacePoints, wavenumber: f64) -> Result<[f64; 2], Error> {
    let mut extent = [f64::INFINITY, 0.0_f64];
    for index in 0..points.count {
        let [x, y, z] = (points.position)(index);
        let r = radius([x, y]);
        let distance = radius([r, z]);
        if ![x, y, z].iter().all(|part| part.is_finite()) {
            return Err(Error::invalid(Place::Point(index), "it must be finite"));
        } else if wavenumber * distance > MAX_PHASE {
            let message = format!("k times its distance passes the limit of {MAX_PHASE:e}");
            return Err(Error::invalid(Place::Point(index), message));
        }
        extent = [extent[0].min(r), extent[1].max(distance)];
    }
    Ok(extent)
}

/// The chosen `components` of `field` at each point, for a medium from `core` to `rim`.
pub(crate) fn sample(
    field: &dyn Harmonics,
    points: SpacePoints,
    components: std::ops::Range<usize>,
    [core, rim]: [f64; 2],
    options: &Options,
) -> Result<Vec<Complex64>, Error> {
    let width = components.len();
    let mut values = vec![Complex64::ZERO; width * points.count];
    let stage = options.stage("points", points.count);
    for first in (0..points.count).step_by(ZONE_POINTS) {
        let receiver = |index: usize| {
            let [x, y, _] = (points.position)(index);
            (onto_core(radius([x, y]), core).max(ON_AXIS * rim), index)
        };
        let mut receivers: Vec<_> =
            (first..points.count.min(first + ZONE_POINTS)).map(receiver).collect();
        receivers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let rings: Vec<_> = receivers.chunk_by(|a, b| a.0 == b.0).collect();

        let found = in_parallel(rings.chunks(RADII_PER_TASK), |rings| {
            let radii: Vec<_> = rings.iter().map(|ring| ring[0].0).collect();
            let waves = field.at_radii(&radii)?;
            let mut sums = Vec::new();
            for (ring, waves) in rings.iter().zip(waves.chunks(waves.len() / radii.len())) {
                sums.extend(
                    ring.iter().map(|&(_, index)| field.sum(waves, (points.position)(index))),
                );
            }
            stage.advance(sums.len()).map(|()| sums)
        })?;
        for (&(_, index), sums) in receivers.iter().zip(found.iter().flatten()) {
            values[width * index..][..width].copy_from_slice(&sums[components.clone()]);
        }
    }
    Ok(values)
}
