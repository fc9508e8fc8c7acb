//! Why work on a user's files or text could not be done.

use std::{fmt, io};

use crate::control::Cancelled;
use crate::limits::Limit;
use crate::{Malformed, MergeConflict};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, by what a caller can do about it. `{}` shows its outermost message, and `{:#}` adds
/// each cause after a colon.
#[derive(Debug)]
pub enum Error {
    /// The system could not read or write.
    Io(io::Error),
    /// One record cannot be read. The next may well be.
    Malformed(Malformed),
    OverLimit(Limit),
    MergeConflict(MergeConflict),
    /// The user stopped the work.
    Stopped,
    /// The request cannot be met as it stands, for a reason that only the user can remove.
    Refused(String),
    /// What was being done, and what went wrong in it.
    During(String, Box<Error>),
}

impl Error {
    pub fn refused(reason: impl fmt::Display) -> Self {
        Self::Refused(reason.to_string())
    }

    /// The failure itself, without what was being done.
    pub fn root(&self) -> &Self {
        match self {
            Self::During(_, cause) => cause.root(),
            other => other,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(formatter, "{error}"),
            Self::Malformed(record) => write!(formatter, "{record}"),
            Self::OverLimit(limit) => write!(formatter, "{limit}"),
            Self::MergeConflict(conflict) => write!(formatter, "{conflict}"),
            Self::Stopped => write!(formatter, "{Cancelled}"),
            Self::During(task, cause) if formatter.alternate() => {
                write!(formatter, "{task}: {cause:#}")
            }
            Self::Refused(text) | Self::During(text, _) => formatter.write_str(text),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::During(_, cause) => Some(&**cause),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Malformed> for Error {
    fn from(record: Malformed) -> Self {
        Self::Malformed(record)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::OverLimit(limit)
    }
}

impl From<MergeConflict> for Error {
    fn from(conflict: MergeConflict) -> Self {
        Self::MergeConflict(conflict)
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

impl From<String> for Error {
    fn from(reason: String) -> Self {
        Self::Refused(reason)
    }
}

/// Says what was being done when something failed, or what it means that a value is missing.
pub trait Context<T>: Sized {
    fn with_context<M: fmt::Display>(self, message: impl FnOnce() -> M) -> Result<T>;

    fn context(self, message: impl fmt::Display) -> Result<T> {
        self.with_context(|| message)
    }
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn with_context<M: fmt::Display>(self, message: impl FnOnce() -> M) -> Result<T> {
        self.map_err(|cause| Error::During(message().to_string(), Box::new(cause.into())))
    }
}

impl<T> Context<T> for Option<T> {
    fn with_context<M: fmt::Display>(self, message: impl FnOnce() -> M) -> Result<T> {
        self.ok_or_else(|| Error::refused(message()))
    }
}

/// An [`Error::Refused`], with a reason written as for `format!`.
#[macro_export]
macro_rules! refusal {
    ($($reason:tt)+) => { $crate::Error::Refused(format!($($reason)+)) };
}

/// Returns a [`refusal!`].
#[macro_export]
macro_rules! bail {
    ($($reason:tt)+) => { return Err($crate::refusal!($($reason)+).into()) };
}

/// Returns a [`refusal!`] unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($reason:tt)+) => {
        if !$condition {
            $crate::bail!($($reason)+);
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_keeps_its_kind_under_what_was_being_done() {
        let failed: Result<(), _> = Err(io::Error::other("disk full"));
        let error = failed.context("cannot write a").context("cannot save").unwrap_err();
        assert_eq!(error.to_string(), "cannot save");
        assert_eq!(format!("{error:#}"), "cannot save: cannot write a: disk full");
        assert!(matches!(error.root(), Error::Io(_)));
    }
}
