//! Progress, cancellation, and the parallel loop that reports to them.

use radscat_core::Error;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// How far one stage of the work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being counted, such as `"modes"`. It is meant for people, and may change.
    pub stage: &'static str,
    /// The parts that are finished.
    pub done: usize,
    /// All the parts.
    pub total: usize,
}

/// Hears of progress, and may cancel the work. It is called from worker threads.
///
/// Closures of the same signature are monitors.
pub trait Monitor: Send + Sync {
    /// `Break` ends the work with [`Error::Cancelled`].
    fn progress(&self, progress: Progress) -> ControlFlow<()>;
}

impl<F: Fn(Progress) -> ControlFlow<()> + Send + Sync> Monitor for F {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self(progress)
    }
}

/// One counted stage of work.
pub(crate) struct Stage<'a> {
    monitor: Option<&'a dyn Monitor>,
    name: &'static str,
    done: AtomicUsize,
    total: usize,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(monitor: Option<&'a dyn Monitor>, name: &'static str, total: usize) -> Self {
        Self { monitor, name, done: AtomicUsize::new(0), total }
    }

    /// Counts `parts` more as done.
    pub(crate) fn advance(&self, parts: usize) -> Result<(), Error> {
        let Some(monitor) = self.monitor else { return Ok(()) };
        let done = (self.done.fetch_add(parts, Ordering::Relaxed) + parts).min(self.total);
        match monitor.progress(Progress { stage: self.name, done, total: self.total }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }
}

/// Runs `job` on each item, handing them out in order. The first item to fail gives the error.
pub(crate) fn in_parallel<T: Send, R: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    job: impl Fn(T) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    if items.len() <= 1 || rayon::current_num_threads() == 1 {
        return items.map(job).collect();
    }
    let failed = AtomicBool::new(false);
    let pending = items.enumerate().take_while(|_| !failed.load(Ordering::Relaxed));
    let run = |(index, item)| {
        let result = job(item).inspect_err(|_| failed.store(true, Ordering::Relaxed));
        (index, result)
    };
    let mut results: Vec<_> = pending.par_bridge().map(run).collect();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
