//! The ways in which a command can end early, and their exit statuses.

use std::process::ExitCode;

use crate::console;

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    BadInput(String),
    Other(String),
    /// The reader has all that it wants, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::BadInput(message) => (message, 2),
            Self::Other(message) => (message, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        console::say("error", message);
        ExitCode::from(status)
    }
}

pub(crate) fn bad_input<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure::BadInput(message.into()))
}

impl From<radscat_problem::Error> for Failure {
    fn from(error: radscat_problem::Error) -> Self {
        let kind = if error.is_bad_input() { Self::BadInput } else { Self::Other };
        kind(error.to_string())
    }
}
