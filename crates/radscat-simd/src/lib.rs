//! Vector lanes for radscat's kernels. Internal: depend on `radscat-modes` instead.
//!
//! A kernel is written once, generic over its lanes, and a `Level` picks the instruction set at
//! run time. A vector exists only if the processor supports it, so any vector serves as the token
//! that makes others. Code reaches vector speed only when it is inlined into `Kernel::run` or
//! `Lanes::vectorize`: mark helpers and closures `#[inline(always)]`.

mod elementary;
mod lanes;
mod level;
mod number;
mod vector;

#[doc(hidden)]
pub use {
    elementary::{FRAC_PI_2_LOW, LN_2_LOW, cis, right_sqrt, split_exp, two_sum},
    lanes::{Lanes, MAX_LANES},
    level::{Kernel, Level},
    number::{ComplexLanes, Number},
};
