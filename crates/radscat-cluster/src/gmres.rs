//! One cycle of GMRES (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986).

use crate::dense::{Matrix, norm};
use crate::error::Error;
use num_complex::Complex64;

/// The entries, of 16 bytes, that the Krylov basis may take: 1.3 GB.
const BASIS_ENTRIES: usize = 80_000_000;
/// Past this many steps, orthogonalization costs more than a restart loses.
const MAX_STEPS: usize = 300;

pub(crate) struct Cycle {
    pub(crate) solution: Vec<Complex64>,
    pub(crate) steps: usize,
    /// How much larger than its residual an error was seen to be; at least 1.
    pub(crate) amplification: f64,
}

/// Multiplies a vector by the matrix. It also hears of the error that is left.
type Product<'a> = dyn FnMut(&[Complex64], f64) -> Result<Vec<Complex64>, Error> + 'a;

/// Solves from zero until the error's norm is under `goal`, or the basis is full.
/// `amplification` is what earlier cycles have seen.
pub(crate) fn cycle(
    product: &mut Product,
    right: &[Complex64],
    goal: f64,
    mut amplification: f64,
) -> Result<Cycle, Error> {
    let most_steps = (BASIS_ENTRIES / right.len()).min(MAX_STEPS).min(right.len());
    let mut basis = Matrix::zeros(right.len(), 0);
    // The columns of the Hessenberg matrix, made triangular by the rotations.
    let mut triangle: Vec<Vec<Complex64>> = Vec::new();
    let mut rotations: Vec<Rotation> = Vec::new();
    let mut next = right.to_vec();
    let mut next_norm = norm(right);
    let mut rotated_right = vec![Complex64::from(next_norm)];

    for step in 0..most_steps {
        let error = rotated_right[step].norm() * amplification;
        if !(error > goal && next_norm > 0.0) {
            break;
        }
        // 1. Arnoldi's step, by classical Gram–Schmidt done twice.
        next.iter_mut().for_each(|entry| *entry /= next_norm);
        basis.push(next.iter().copied());
        let mut vector = Matrix::vector(product(&next, error)?);
        let mut column = Matrix::zeros(step + 1, 1);
        for _ in 0..2 {
            let mut along = basis.adjoint_times(&vector);
            column = column.plus(&along);
            along.entries.iter_mut().for_each(|entry| *entry = -*entry);
            vector = vector.plus(&basis.times(&along));
        }
        next = vector.entries;
        next_norm = norm(&next);

        // 2. Rotate the new column into the triangle.
        let mut column = column.entries;
        column.push(next_norm.into());
        for (place, rotation) in rotations.iter().enumerate() {
            rotation.apply(&mut column[place..]);
        }
        let rotation = Rotation::clearing(column[step], next_norm);
        rotation.apply(&mut column[step..]);
        rotated_right.push(Complex64::ZERO);
        rotation.apply(&mut rotated_right[step..]);
        rotations.push(rotation);
        triangle.push(column);

        // 3. The last column of the triangle's inverse bounds the matrix's inverse from below.
        let mut unit = vec![Complex64::ZERO; step + 1];
        unit[step] = Complex64::ONE;
        amplification = amplification.max(norm(&substitute(&triangle, unit)));
    }

    let steps = triangle.len();
    rotated_right.truncate(steps);
    let solution = basis.times(&Matrix::vector(substitute(&triangle, rotated_right))).entries;
    Ok(Cycle { solution, steps, amplification })
}

/// Solves with an upper triangle, given by its columns.
fn substitute(triangle: &[Vec<Complex64>], mut right: Vec<Complex64>) -> Vec<Complex64> {
    for (place, column) in triangle.iter().enumerate().rev() {
        let value = right[place] / column[place];
        right[place] = value;
        right[..place].iter_mut().zip(column).for_each(|(entry, above)| *entry -= above * value);
    }
    right
}

/// A Givens rotation.
struct Rotation {
    cosine: Complex64,
    sine: f64,
}

impl Rotation {
    /// The one that makes `lower` zero.
    fn clearing(upper: Complex64, lower: f64) -> Self {
        let length = upper.norm().hypot(lower);
        Self { cosine: upper / length, sine: lower / length }
    }

    fn apply(&self, pair: &mut [Complex64]) {
        let [upper, lower] = [pair[0], pair[1]];
        pair[0] = self.cosine.conj() * upper + self.sine * lower;
        pair[1] = self.cosine * lower - self.sine * upper;
    }
}
