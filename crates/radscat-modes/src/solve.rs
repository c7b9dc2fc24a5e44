//! Hands a problem to its geometry.

#[cfg(feature = "cluster")]
use crate::cluster::SolvedCluster;
use crate::geometry::{Shape, Wave, unsupported, wave_on_sphere};
use crate::method::Method;
use crate::oblique::ObliqueCylinder;
use crate::paper::PaperBody;
use crate::problem::Problem;
use crate::scalar::ScalarBody;
use crate::scatterer::Scatterer;
use crate::solution::Solution;
use crate::vector_sphere::VectorSphere;
use radscat_core::{Error, Family};
use std::sync::Arc;

impl Problem {
    /// Finds the T-matrix, on the current rayon pool. The result does not depend on its size.
    ///
    /// When rounding puts the tolerance out of reach this gives the best result that it can:
    /// see [`Solution::meets_tolerance`].
    pub fn solve(&self) -> Result<Solution, Error> {
        self.options.check()?;
        Ok(Solution::new(self.clone(), self.scatterer()?))
    }

    fn scatterer(&self) -> Result<Arc<dyn Scatterer>, Error> {
        let Self { k, medium, options, .. } = self;
        let is_coupled = self.shape == Shape::Cylinder && self.wave == Some(Wave::Electromagnetic);
        if self.elevation != 0.0 && !is_coupled {
            return unsupported("an elevation needs a cylinder, and the wave \"electromagnetic\"");
        }
        #[cfg(feature = "cluster")]
        if let Some(cluster) = &self.cluster {
            return match (self.shape, self.wave, self.method) {
                (Shape::Sphere, ..) => {
                    unsupported("a cluster is made of cylinders, not of spheres")
                }
                (_, Some(Wave::Electromagnetic), _) => unsupported(
                    "a cluster takes only a scalar wave; for light, choose the polarization Ez or Hz",
                ),
                (.., Method::Paper) => unsupported("the method `paper` does not solve a cluster"),
                _ => Ok(Arc::new(SolvedCluster::solve(cluster, medium, *k, options)?)),
            };
        }
        if self.method == Method::Paper {
            return match (self.shape, self.wave) {
                (Shape::Cylinder, None | Some(Wave::Scalar)) => {
                    Ok(Arc::new(PaperBody::solve(medium, *k, options)?))
                }
                _ => unsupported("the method `paper` solves only a lone cylinder in a scalar wave"),
            };
        }
        Ok(match (self.shape, self.wave) {
            (Shape::Cylinder, None | Some(Wave::Scalar)) => {
                Arc::new(ScalarBody::solve(medium, *k, Family::Cylinder, options)?)
            }
            (Shape::Cylinder, Some(Wave::Electromagnetic)) => {
                Arc::new(ObliqueCylinder::solve(medium, *k, self.elevation, options)?)
            }
            (Shape::Sphere, wave) => match wave_on_sphere(wave, medium)? {
                Wave::Scalar => {
                    Arc::new(ScalarBody::solve(medium, *k, Family::ScalarSphere, options)?)
                }
                Wave::Electromagnetic => Arc::new(VectorSphere::solve(medium, *k, options)?),
            },
        })
    }
}
