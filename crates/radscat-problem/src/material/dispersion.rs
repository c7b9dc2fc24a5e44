//! The nine dispersion formulas of refractiveindex.info: M. N. Polyanskiy, Sci. Data 11, 94 (2024).

use radscat_modes::Complex64 as C;

use crate::formula::{divide, power, square_root};

/// In the database's order, from formula 1.
const FORMS: [Form; 9] = [
    Form::Sellmeier,
    Form::SellmeierSquared,
    Form::Polynomial,
    Form::General,
    Form::Cauchy,
    Form::Gas,
    Form::Herzberger,
    Form::Retro,
    Form::Exotic,
];
/// The most coefficients that a formula has in the database.
const COEFFICIENTS: usize = 17;
/// The pole of Herzberger's formula, in µm².
const HERZBERGER_POLE: f64 = 0.028;

#[derive(Clone, Copy)]
enum Form {
    Sellmeier,
    /// Sellmeier's, with the squares of the resonant wavelengths.
    SellmeierSquared,
    Polynomial,
    General,
    Cauchy,
    Gas,
    Herzberger,
    Retro,
    Exotic,
}

pub(super) struct Dispersion {
    form: Form,
    /// C1, C2, … at the indices 1, 2, …, padded with zeros to whole pairs.
    coefficients: Vec<f64>,
}

impl Dispersion {
    /// Formula `number`. Coefficients that are left off are zero.
    pub(super) fn new(number: usize, given: &[f64]) -> Result<Self, String> {
        let form = number.checked_sub(1).and_then(|index| FORMS.get(index));
        let &form = form.ok_or(format!("there is no formula {number}; they run from 1 to 9"))?;
        let most = match form {
            Form::Herzberger | Form::Exotic => 6,
            Form::Retro => 4,
            // The sums take any number of terms.
            _ => given.len(),
        };
        if given.iter().skip(most).any(|&extra| extra != 0.0) {
            return Err(format!("formula {number} has {most} coefficients, not {}", given.len()));
        }
        let mut coefficients = [&[0.0], given].concat();
        coefficients.resize((given.len().max(COEFFICIENTS) + 1).next_multiple_of(2), 0.0);
        Ok(Self { form, coefficients })
    }

    /// The index at the wavelength `w`, in µm.
    pub(super) fn index(&self, w: C) -> C {
        let c = &self.coefficients;
        let w2 = w * w;
        // The sum over pairs of coefficients, from C`first` on, of a·shape(b).
        let sum = |first: usize, shape: &dyn Fn(f64) -> C| -> C {
            c[first..].chunks_exact(2).map(|pair| term(pair[0], shape(pair[1]))).sum()
        };
        let powers = |first: usize| sum(first, &|b| power(w, b.into()));
        let over = |divisor: C| divide(C::ONE, divisor);
        match self.form {
            Form::Sellmeier => square_root(1.0 + c[1] + sum(2, &|b| divide(w2, w2 - b * b))),
            Form::SellmeierSquared => square_root(1.0 + c[1] + sum(2, &|b| divide(w2, w2 - b))),
            Form::Polynomial => square_root(c[1] + powers(2)),
            Form::General => {
                let resonance = |i: usize| {
                    let pole = power(c[i + 2].into(), c[i + 3].into());
                    term(c[i], divide(power(w, c[i + 1].into()), w2 - pole))
                };
                square_root(c[1] + resonance(2) + resonance(6) + powers(10))
            }
            Form::Cauchy => c[1] + powers(2),
            Form::Gas => 1.0 + c[1] + sum(2, &|b| over(b - over(w2))),
            Form::Herzberger => {
                let l = over(w2 - HERZBERGER_POLE);
                c[1] + l * (c[2] + l * c[3]) + w2 * (c[4] + w2 * (c[5] + w2 * c[6]))
            }
            Form::Retro => {
                // The Lorentz–Lorenz ratio (n² − 1)/(n² + 2).
                let ratio = c[1] + term(c[2], divide(w2, w2 - c[3])) + c[4] * w2;
                square_root(divide(1.0 + 2.0 * ratio, 1.0 - ratio))
            }
            Form::Exotic => {
                let detuning = w - c[5];
                let line = divide(detuning, detuning * detuning + c[6]);
                square_root(c[1] + term(c[2], over(w2 - c[3])) + term(c[4], line))
            }
        }
    }
}

/// A term of zero strength is absent, even where its shape is infinite: padding has 1/(w² − 0⁰).
fn term(strength: f64, shape: C) -> C {
    if strength == 0.0 { C::ZERO } else { strength * shape }
}
