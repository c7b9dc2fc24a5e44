//! What goes to standard error.

use std::fmt::Display;
use std::io::{Write, stderr};

use radscat_modes::{Samples, Solution};
use tracing::Level;
use tracing_subscriber::fmt::{format::FmtSpan, time::uptime};

/// Failures of single rows are listed up to this count.
const LISTED: usize = 20;

/// Unlike `eprintln!`, this survives a closed stream.
pub(crate) fn say(kind: &str, message: impl Display) {
    _ = writeln!(stderr(), "{kind}: {message}");
}

pub(crate) fn start_tracing(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };
    tracing_subscriber::fmt()
        .with_writer(stderr)
        .with_max_level(level)
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(uptime())
        .with_target(false)
        .log_internal_errors(false)
        .init();
}

/// What was asked of a result.
pub(crate) struct Demand<'a> {
    pub(crate) tolerance: f64,
    pub(crate) backend: &'a str,
}

impl<'a> Demand<'a> {
    pub(crate) fn of(solution: &'a Solution) -> Self {
        Self { tolerance: solution.tolerance(), backend: solution.backend_name() }
    }

    pub(crate) fn check_samples<T>(&self, samples: &Samples<T>) {
        self.check(samples.error_estimate, samples.limited_by.as_deref());
    }

    /// Warns if the accuracy `reached` falls short. `limited_by` is the cause, if the solver knows.
    pub(crate) fn check(&self, reached: f64, limited_by: Option<&str>) {
        let Self { tolerance, backend } = *self;
        if reached > tolerance {
            let cause = match (limited_by, backend) {
                (Some(cause), _) => {
                    format!("{cause} puts the tolerance {tolerance:e} out of reach")
                }
                (None, "native") => {
                    format!("rounding puts the tolerance {tolerance:e} out of reach")
                }
                (None, _) => format!(
                    "the tolerance {tolerance:e} is out of reach of the backend `{backend}`, which \
                     is less accurate than `native`"
                ),
            };
            // Rounded up, so that the figure never reads as the tolerance itself.
            let last_digit = 10f64.powf(reached.log10().floor() - 1.0);
            let reached = ((reached / last_digit).ceil() * last_digit).max(reached);
            say("warning", format_args!("{cause}; the accuracy reached is {reached:.1e}"));
        }
    }
}

pub(crate) fn note_gain() {
    say("note", "this medium has gain; time goes as exp(-iωt), so loss is n + iκ, with Im eps > 0");
}

/// What a reader says of its input.
pub(crate) fn notes(notes: &[String]) {
    list_failures("note", notes.iter().cloned());
}

/// Lists the first few of many failures.
pub(crate) fn list_failures(kind: &str, failures: impl Iterator<Item = String>) {
    let mut failures = failures;
    failures.by_ref().take(LISTED).for_each(|failure| say(kind, failure));
    match failures.count() {
        0 => {}
        more => say(kind, format_args!("and {more} more")),
    }
}
