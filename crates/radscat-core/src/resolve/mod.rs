//! Turns a medium into polynomial pieces, once for all modes. The profiles are not called again.

mod barrier;
mod bisect;
mod candidate;
mod causes;
mod checks;
mod crossings;
mod fit;
mod fitter;
mod layer;
mod locate;
mod piece;
mod stations;
mod survey;
mod wells;

pub(crate) use piece::{Coefficient, Local, Piece, weighted_size};
pub use stations::Station;

use crate::error::Error;
use crate::family::Family;
use crate::medium::{Boundary, Host, Material, Medium, Polarization};
use barrier::Barrier;
use layer::resolve_layer;
use num_complex::Complex64;
use survey::{Influence, Survey};
use wells::Wells;

/// A value of the polynomials under this, relative to 1, may be their rounding.
const ROUNDING: f64 = 1e-14;
/// A piece is the row of a dense table if it is under this share of the radius, and no more than
/// the square of a cubic. Two such meet if their values differ by less than the last.
const ROW_WIDTH: f64 = 1e-3;
const ROW_TERMS: usize = 7;
const ROW_STEP: f64 = 1e-12;

/// What lies inside the first piece.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Centre {
    /// Nothing: the piece starts at `r = 0`.
    Regular,
    /// On its surface `w = 0` if it is soft, and otherwise `y = 0`.
    Core { radius: f64, is_soft: bool },
    /// The rest of a repulsive singularity, in which `(knr)²` goes as `r^power`.
    Barrier { radius: f64, power: f64 },
}

/// A medium as polynomial pieces, relative to its host, from the inside outwards.
#[derive(Debug)]
pub struct Resolved {
    pub(crate) family: Family,
    pub(crate) centre: Centre,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) radius: f64,
    pub(crate) wells: Wells,
    pub(crate) host: Host,
    polarization: Polarization,
}

impl Resolved {
    /// Resolves a cylinder for vacuum wavenumbers up to `k`, in modulus and in imaginary part.
    pub fn new(medium: &Medium, k: Complex64) -> Result<Self, Error> {
        Self::for_family(medium, k, Family::Cylinder)
    }

    /// The same for any family of modes.
    pub fn for_family(medium: &Medium, k: Complex64, family: Family) -> Result<Self, Error> {
        let radius = medium.checked_radius()?;
        let k = medium.host.wavenumber(k);
        checks::check_wavenumber(k, radius)?;
        let influence = Influence { near_zone: radius.min(1.0 / k.norm()), growth: k.im.abs() };

        let mut centre = centre_of(medium);
        let mut pieces = Vec::with_capacity(medium.layers.len());
        for (index, layer) in medium.layers.iter().enumerate() {
            let inner = medium.inner_radius(index);
            if let Some(material) = medium.constant_material(index) {
                let piece = Piece::constant(
                    [inner, layer.radius],
                    index,
                    material,
                    medium.density_is_eps(index),
                );
                checks::check_optical_size(&piece, k)?;
                pieces.push(piece);
                continue;
            }
            let resolve_from =
                |inner| resolve_layer(&Survey::new(medium, index, inner, influence)?);
            match resolve_from(inner) {
                Ok(own) => pieces.extend(own),
                Err(error) if inner == 0.0 && !matches!(error, Error::Callback(_)) => {
                    let Barrier { radius, power } = barrier::find(medium, k).ok_or(error)?;
                    centre = Centre::Barrier { radius, power };
                    pieces.extend(resolve_from(radius)?);
                }
                Err(error) => return Err(error),
            }
        }
        if medium.host.eps != Complex64::ONE {
            // Dividing by the host's eps, and multiplying k by its index, each round once.
            pieces.iter_mut().for_each(|piece| piece.misfit.eps += f64::EPSILON * piece.eps.size());
        }
        let Medium { host, polarization, .. } = *medium;
        Ok(Self { family, centre, wells: Wells::new(&pieces), pieces, radius, host, polarization })
    }

    /// The outer radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The family of its modes.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The medium around the body.
    pub fn host(&self) -> Host {
        self.host
    }

    /// The radius of the core, or 0.
    pub fn core_radius(&self) -> f64 {
        if let Centre::Core { radius, .. } = self.centre { radius } else { 0.0 }
    }

    /// The radii at which a solution may not be smooth, ascending, from the centre or core to the rim.
    ///
    /// The rows of a dense table are left out, since a solution barely feels them.
    pub fn cuts(&self) -> Vec<f64> {
        let is_row =
            |piece: &Piece| piece.width() < ROW_WIDTH * self.radius && piece.terms() <= ROW_TERMS;
        let is_faint = |[a, b]: &[Piece; 2]| {
            let (left, right) = (a.at(a.outer), b.at(b.inner));
            let step = (left.eps - right.eps).l1_norm() + (left.density - right.density).l1_norm();
            a.layer == b.layer && is_row(a) && is_row(b) && step < ROW_STEP
        };
        let mut cuts = vec![self.core_radius()];
        if let Centre::Barrier { radius, .. } = self.centre {
            cuts.push(radius);
        }
        let pairs = self.pieces.windows(2).filter_map(|pair| pair.first_chunk());
        cuts.extend(pairs.filter(|pair| !is_faint(pair)).map(|[inner, _]| inner.outer));
        cuts.extend(self.pieces.last().map(|piece| piece.outer));
        cuts
    }

    /// The material just outside the radius `r`, which is not in the core.
    pub fn material(&self, r: f64) -> Material {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.outer <= r));
        piece.map_or(Material::VACUUM, |piece| piece.at(r.max(piece.inner)).into())
    }

    /// The material just inside the radius `r`, which is not in the core.
    pub fn material_inside(&self, r: f64) -> Material {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.outer < r));
        piece.map_or(Material::VACUUM, |piece| piece.at(r.max(piece.inner)).into())
    }

    /// Whether eps and the density are real everywhere.
    pub fn is_lossless(&self) -> bool {
        self.pieces.iter().all(Piece::is_real)
    }

    /// Whether the density is negative somewhere, as in a metal in Hz polarization.
    pub fn binds_surface_waves(&self) -> bool {
        self.wells.traps_every_order()
    }

    /// The first layer whose eps or density is complex or negative, as only a dispersive one can be.
    pub fn first_dispersive_layer(&self) -> Option<usize> {
        let is_negative =
            |(_, local): (f64, Local)| local.eps.re < -ROUNDING || local.density.re < 0.0;
        let is_dispersive = |piece: &&Piece| !piece.is_real() || piece.samples().any(is_negative);
        self.pieces.iter().find(is_dispersive).map(|piece| piece.layer)
    }

    /// Whether some part amplifies waves of wavenumber `k`. A negative one reverses loss and gain.
    pub fn has_gain(&self, k: Complex64) -> bool {
        let Host { eps: host_eps, density, .. } = self.host;
        let host_density = if self.polarization == Polarization::Hz { host_eps } else { density };
        let sign = if k.re < 0.0 { -1.0 } else { 1.0 };
        let is_negative = |value: Complex64| sign * value.im < -ROUNDING * (1.0 + value.l1_norm());
        let amplifies = |Material { eps, density, .. }: Material| {
            is_negative(eps * host_eps / (density * host_density))
                || is_negative(density * host_density)
        };
        let host_is_real = host_eps.im == 0.0 && host_density.im == 0.0;
        let mut lossy = self.pieces.iter().filter(|piece| !(piece.is_real() && host_is_real));
        amplifies(Material::VACUUM)
            || lossy.any(|piece| piece.samples().any(|(_, local)| amplifies(local.into())))
    }
}

fn centre_of(medium: &Medium) -> Centre {
    let Some((radius, boundary)) = medium.core else { return Centre::Regular };
    let is_soft = match boundary {
        Boundary::Dirichlet => true,
        Boundary::Neumann => false,
        // The tangential electric field is w in Ez polarization, and y in Hz.
        Boundary::Conductor => medium.polarization == Polarization::Ez,
    };
    Centre::Core { radius, is_soft }
}
