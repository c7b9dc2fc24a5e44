//! Every Rust item that radscat has promised, used from outside.
//!
//! If this stops compiling, so do users' programs: mend the library, and only ever add lines here.

mod guides;
mod modes;
mod problem;
mod resonances;
mod special;
mod spheres;

/// Compiles only if each type has the traits, and can be shared between threads.
macro_rules! implement {
    ($($kind:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+ + Send + Sync + Unpin + 'static>() {}
        $(check::<$kind>();)+
    }};
}
use implement;
