//! Efficiencies of homogeneous spheres, many at a time.
//!
//! It is the exact leaf's formula on the engine's Bessel tables, with no plan, merges or ledger.
//! A table's lanes hold spheres of like size, and the formula's lanes hold orders. A sphere for
//! which the formula would cancel goes to the general path.

mod error;
mod formula;
mod general;
mod jobs;
mod series;
mod sphere;
mod sums;

pub use error::MieError;
pub use sums::Mie;

use crate::monitor::{Monitor, Stage, in_parallel};
use jobs::Job;
use num_complex::Complex64;
use sphere::Sphere;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The efficiencies of a homogeneous sphere in light.
///
/// `n` is its index over the host's, with loss as `Im n > 0`. `x` is its size parameter: 2π times
/// the radius over the wavelength in the host.
///
/// ```
/// use radscat_modes::{Complex64, mie};
///
/// // The example of Bohren and Huffman's appendix A.
/// let glass = mie(1.55, std::f64::consts::TAU * 0.525 / 0.6328)?;
/// assert!((glass.extinction - 3.10543).abs() < 1e-5);
/// assert_eq!(glass.absorption, 0.0);
/// assert!(mie(Complex64::new(1.55, 0.1), 5.0)?.absorption > 1.0);
/// # Ok::<(), radscat_modes::MieError>(())
/// ```
pub fn mie(n: impl Into<Complex64>, x: f64) -> Result<Mie, MieError> {
    Ok(mie_many(&[(n.into(), x)], None)?[0])
}

/// [`mie`] for each pair `(n, x)`, on the current rayon pool. The result does not depend on the
/// pool's size. A sphere's last digit may depend on the others in the list.
pub fn mie_many(
    spheres: &[(Complex64, f64)],
    monitor: Option<Arc<dyn Monitor>>,
) -> Result<Vec<Mie>, MieError> {
    let _span = tracing::info_span!("mie", count = spheres.len()).entered();
    // Collecting a `Result` would lose the length, and copy the list as it grows.
    let mut checked = Vec::with_capacity(spheres.len());
    for (index, &(n, x)) in spheres.iter().enumerate() {
        checked.push(Sphere::new(index, n, x)?);
    }
    let jobs = jobs::divide(&mut checked);

    // Each job puts its results in their places, so that they are never all held twice.
    let results = Mutex::new(vec![Mie::NOTHING; spheres.len()]);
    let stage = Stage::new(monitor.as_deref(), "spheres", spheres.len());
    let run = |job: &Job| {
        let found = job.run(monitor.as_ref())?;
        let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, &mie) in job.indices().zip(&found) {
            results[index] = mie;
        }
        // A monitor may be slow, and must not hold up the other jobs.
        drop(results);
        stage.advance(found.len())
    };
    let first_failed = AtomicUsize::new(usize::MAX);
    in_parallel(jobs.iter().enumerate(), |(place, job)| {
        run(job).inspect_err(|_| _ = first_failed.fetch_min(place, Ordering::Relaxed))
    })
    .map_err(|cause| MieError::new(jobs[first_failed.into_inner()].first_index(), cause))?;
    Ok(results.into_inner().unwrap_or_else(PoisonError::into_inner))
}
