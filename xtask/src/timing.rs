//! Wall times.

use anyhow::Result;
use std::time::Instant;

/// The shortest time of `job` over runs that fill `budget` seconds, and its last result.
pub(crate) fn best_of<T>(budget: f64, mut job: impl FnMut() -> T) -> (f64, T) {
    let (begin, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(job());
        best = best.min(start.elapsed().as_secs_f64());
        if begin.elapsed().as_secs_f64() >= budget {
            return (best, result);
        }
    }
}

pub(crate) fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(job))
}

/// The processor and its vector instructions.
pub(crate) fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let name = model.map_or(std::env::consts::ARCH, |(_, name)| name);
    format!("{name}, {}", radscat_simd::Level::best().name())
}
