//! Turns a medium into polynomial pieces, once for all modes. The profiles are not called again.

mod bisect;
mod fit;
mod judge;
mod locate;
mod peaks;
mod piece;
mod survey;

pub(crate) use piece::{Coefficient, Local, Piece};

use crate::{Boundary, Error, Material, Medium, Place};
use bisect::{Cut, Effort, Outcome, bisect};
use judge::NEGLIGIBLE;
use num_complex::Complex64;
use radscat_simd::Level;
use survey::{Influence, Survey};

/// The most pieces that one layer may need.
const PIECES: usize = 20_000;
/// Past this, a double cannot place the phase of a wave.
const LARGEST_OPTICAL_SIZE: f64 = 1e14;
/// Tried in turn. A profile with noise above rounding passes a later one, and reports its misfit.
const EFFORTS: [Effort; 5] = [
    Effort { noise: NEGLIGIBLE, pieces: 4096 },
    Effort { noise: 1e-16, pieces: PIECES },
    Effort { noise: 1e-13, pieces: 4096 },
    Effort { noise: 1e-10, pieces: 4096 },
    Effort { noise: 1e-8, pieces: 4096 },
];

/// A medium as polynomial pieces, from the centre or the core outwards.
#[derive(Debug)]
pub struct Resolved {
    pub(crate) pieces: Vec<Piece>,
    pub(crate) core: Option<(f64, Boundary)>,
    pub(crate) radius: f64,
    pub(crate) peaks: peaks::Peaks,
}

impl Resolved {
    /// Resolves `medium` for wavenumbers up to `k` in modulus and in imaginary part.
    pub fn new(medium: &Medium, k: Complex64) -> Result<Self, Error> {
        let radius = medium.checked_radius()?;
        crate::equation::check_wavenumber(k, radius)?;
        let influence = Influence { near_zone: radius.min(1.0 / k.norm()), growth: k.im.abs() };
        let mut pieces = Vec::with_capacity(medium.layers.len());
        for (index, layer) in medium.layers.iter().enumerate() {
            let density = layer.density.as_ref().map_or(Some(Complex64::ONE), |d| d.constant());
            if let (Some(value), Some(density)) = (layer.value.constant(), density) {
                let material = layer.material(value, density, medium.polarization);
                let piece = Piece::constant(
                    [medium.inner_radius(index), layer.radius],
                    index,
                    material,
                    medium.polarization,
                );
                check_optical_size(&piece, k)?;
                pieces.push(piece);
            } else {
                pieces.extend(resolve_layer(&Survey::new(medium, index, influence)?)?);
            }
        }
        pieces.dedup_by(|next, last| {
            let same = last.layer == next.layer
                && last.is_constant()
                && next.is_constant()
                && last.misfit == next.misfit
                && last.at(last.inner) == next.at(next.inner);
            if same {
                last.outer = next.outer;
            }
            same
        });
        doubt_jumps(&mut pieces, medium);
        Ok(Self { peaks: peaks::Peaks::new(&pieces), pieces, core: medium.core, radius })
    }

    /// The outer radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The radius of the core, or 0.
    pub fn core_radius(&self) -> f64 {
        self.core.map_or(0.0, |(radius, _)| radius)
    }

    /// The radii at which a solution may not be smooth, ascending, from the centre or core to the rim.
    ///
    /// The rows of a dense table are left out, since a solution barely feels them.
    pub fn cuts(&self) -> Vec<f64> {
        let is_faint = |[a, b]: &[Piece; 2]| {
            let (left, right) = (a.at(a.outer), b.at(b.inner));
            let step = (left.eps - right.eps).l1_norm() + (left.density - right.density).l1_norm();
            let is_row = |piece: &Piece| piece.width() < self.radius / 1000.0 && piece.terms() <= 7;
            a.layer == b.layer && is_row(a) && is_row(b) && step < 1e-12
        };
        let between = self
            .pieces
            .windows(2)
            .filter_map(|pair| pair.first_chunk())
            .filter(|pair| !is_faint(pair));
        let mut cuts: Vec<f64> =
            std::iter::once(self.core_radius()).chain(between.map(|[a, _]| a.outer)).collect();
        cuts.extend(self.pieces.last().map(|piece| piece.outer));
        cuts
    }

    /// The material just outside the radius `r`, which is not in the core.
    pub fn material(&self, r: f64) -> Material {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.outer <= r));
        piece.map_or(Material::VACUUM, |piece| piece.at(r).into())
    }

    /// Whether eps and the density are real everywhere.
    pub fn is_lossless(&self) -> bool {
        self.pieces.iter().all(Piece::is_real)
    }

    /// Whether the density is negative somewhere, as in a metal in Hz polarization.
    pub fn binds_surface_waves(&self) -> bool {
        self.peaks.traps_every_order()
    }

    /// The first layer whose eps or density is complex or negative, as only a dispersive one can be.
    pub fn first_dispersive_layer(&self) -> Option<usize> {
        let is_negative =
            |(_, local): (f64, Local)| local.eps.re < -1e-14 || local.density.re < 0.0;
        let is_dispersive = |piece: &&Piece| !piece.is_real() || piece.samples().any(is_negative);
        self.pieces.iter().find(is_dispersive).map(|piece| piece.layer)
    }

    /// Whether some part amplifies waves of wavenumber `k`. A negative one reverses loss and gain.
    pub fn has_gain(&self, k: Complex64) -> bool {
        let amplifies = |local: Local| {
            let local = if k.re < 0.0 { local.conj() } else { local };
            let (stiffness, density) = (local.stiffness_excess(), local.density);
            let noise = 1e-14 * (1.0 + stiffness.l1_norm());
            stiffness.im < -noise || density.im < -1e-14 * density.l1_norm()
        };
        let mut lossy = self.pieces.iter().filter(|piece| !piece.is_real());
        lossy.any(|piece| piece.samples().any(|(_, local)| amplifies(local)))
    }
}

fn resolve_layer(survey: &Survey) -> Result<Vec<Piece>, Error> {
    let level = Level::best();
    let mut cuts: Vec<_> =
        survey.cuts().into_iter().map(|radius| Cut { radius, located: false }).collect();
    let mut crowded = None;
    for effort in EFFORTS {
        let mut pieces = match bisect(survey, &cuts, effort, level)? {
            Outcome::Pieces(pieces) => pieces,
            Outcome::Crowded(radius) => {
                if crowded.replace(radius).is_none() {
                    add_cuts(&mut cuts, locate::jumps(survey));
                }
                continue;
            }
        };
        let found = locate::rough_points(survey, &pieces, &cuts);
        if add_cuts(&mut cuts, found)
            && let Ok(Outcome::Pieces(fewer)) = bisect(survey, &cuts, effort, level)
            && fewer.len() < pieces.len()
        {
            pieces = fewer;
        }
        return Ok(pieces.into_iter().map(|(piece, _)| piece).collect());
    }
    let cause = format!(
        "the medium varies too fast or too roughly for the limit of {PIECES} pieces in a layer"
    );
    Err(Error::unresolved(crowded.unwrap_or(survey.span.start), None, cause))
}

/// A function's own rounding blurs the place of its jumps by an ulp.
fn doubt_jumps(pieces: &mut [Piece], medium: &Medium) {
    for outer in 1..pieces.len() {
        let [a, b] = [outer - 1, outer].map(|index| &pieces[index]);
        if a.layer == b.layer && medium.layers[a.layer].value.is_function() {
            let blur = (a.at(a.outer).q - b.at(b.inner).q).l1_norm() * f64::EPSILON * b.inner;
            let narrower = if a.width() < b.width() { outer - 1 } else { outer };
            let narrower = &mut pieces[narrower];
            narrower.misfit[0] += blur / narrower.width();
        }
    }
}

/// Gives whether any of `found` was new.
fn add_cuts(cuts: &mut Vec<Cut>, found: Vec<Cut>) -> bool {
    let before = cuts.len();
    cuts.extend(found);
    cuts.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    cuts.dedup_by_key(|cut| cut.radius);
    cuts.len() > before
}

/// Refuses a constant layer whose Bessel functions would be out of range.
fn check_optical_size(piece: &Piece, k: Complex64) -> Result<(), Error> {
    let size = k.norm() * piece.outer * piece.at(piece.outer).eps.l1_norm().sqrt();
    if size <= LARGEST_OPTICAL_SIZE {
        return Ok(());
    }
    let message = format!(
        "|k·n|·radius is {size:.1e}; the limit is {LARGEST_OPTICAL_SIZE:e}. For a perfect conductor use a core"
    );
    Err(Error::invalid(Place::Value(piece.layer), message))
}
