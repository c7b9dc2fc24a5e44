//! A progress bar for long work, on a terminal only.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use radscat_modes::{Monitor, Progress};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

pub(crate) struct Bar {
    start: Instant,
    is_wanted: bool,
    shown: Mutex<Option<(&'static str, ProgressBar)>>,
}

impl Bar {
    pub(crate) fn new() -> Arc<Self> {
        let is_wanted = stderr().is_terminal() && !tracing::enabled!(tracing::Level::DEBUG);
        Arc::new(Self { start: Instant::now(), is_wanted, shown: Mutex::new(None) })
    }

    /// Runs `work`, and then frees the line for messages and results.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let result = work();
        if let Some((_, bar)) = self.shown.lock().ok().and_then(|mut shown| shown.take()) {
            bar.finish_and_clear();
        }
        result
    }

    pub(crate) fn show(&self, stage: &'static str, done: usize, total: usize) {
        if !self.is_wanted || self.start.elapsed() < PATIENCE {
            return;
        }
        // A thread that finds the bar busy has better things to do than wait.
        let Ok(mut shown) = self.shown.try_lock() else { return };
        if let Some((_, finished)) = shown.take_if(|shown| shown.0 != stage) {
            finished.finish_and_clear();
        }
        let (_, bar) = shown.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>4} left");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(total as u64).with_style(style).with_message(stage);
            (stage, bar.with_position(done as u64))
        });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}

impl Monitor for Bar {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self.show(progress.stage, progress.done, progress.total);
        ControlFlow::Continue(())
    }
}
