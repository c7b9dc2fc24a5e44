//! The choice of instruction set.

use crate::lanes::Lanes;
use crate::vector::Vector;

/// Work that is generic over the lanes that it runs on.
pub trait Kernel {
    /// What the work returns.
    type Output;
    /// Does the work. `zero` is the token that makes other vectors.
    fn run<V: Lanes>(self, zero: V) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Level(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Level {
    /// One lane, in plain arithmetic.
    pub const SCALAR: Self = Self(Choice::Scalar);

    /// Every level of this processor, from scalar to widest.
    pub fn available() -> impl Iterator<Item = Self> {
        let found = fearless_simd::Level::new();
        let choices = [
            Some(Choice::Scalar),
            #[cfg(target_arch = "x86_64")]
            found.as_avx2().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            found.as_avx512().map(Choice::Avx512),
            #[cfg(target_arch = "aarch64")]
            found.as_neon().map(Choice::Neon),
        ];
        choices.into_iter().flatten().map(Self)
    }

    /// The widest level of this processor.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::SCALAR)
    }

    /// The instruction set's usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Choice::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(_) => "NEON",
        }
    }

    /// The doubles in one of its vectors.
    pub fn lanes(self) -> usize {
        struct Count;
        impl Kernel for Count {
            type Output = usize;
            fn run<V: Lanes>(self, _: V) -> usize {
                V::LEN
            }
        }
        self.run(Count)
    }

    /// Runs `kernel` on this level's lanes.
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Choice::Scalar => kernel.run(0.0),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(simd) => run_on(simd, kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(simd) => run_on(simd, kernel),
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(simd) => run_on(simd, kernel),
        }
    }
}

#[inline]
fn run_on<S: fearless_simd::Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(Vector::zero(simd)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    struct PowersOfTwo;

    impl Kernel for PowersOfTwo {
        type Output = [f64; 5];
        fn run<V: Lanes>(self, zero: V) -> [f64; 5] {
            let power = |x| zero.splat(x).exp2().largest();
            let exponent = |x| zero.splat(x).exponent().largest();
            [power(-3.0), power(-5000.0), power(5000.0), exponent(-9.0), exponent(0.0)]
        }
    }

    #[test]
    fn powers_of_two_saturate_on_every_level() {
        for level in Level::available() {
            assert_eq!(level.run(PowersOfTwo), [0.125, 0.0, 2f64.powi(1023), 3.0, -1023.0]);
        }
    }
}
