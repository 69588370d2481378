//! How a call went.

use core::fmt;

use freshroute_core::Error;
use freshroute_core::protocol::Refusal;

/// How a call went. It was refused where this is negative, and `fresh_last_error` then has the details.
#[repr(i32)]
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "office"), allow(dead_code))]
pub enum FreshStatus {
    FreshOk = 0,
    /// It went well, and a search is running: call `fresh_step`.
    FreshSearching = 1,
    FreshNull = -1,
    FreshMisaligned = -2,
    /// A buffer is too short.
    FreshTooSmall = -3,
    /// The pointer is not one that `fresh_init` gave, or its memory has been moved or cleared.
    FreshNotAUnit = -4,
    /// An earlier call is lacking, this one cannot be made during a search or a drive, or the unit is in another call.
    FreshOutOfOrder = -5,
    /// It holds no day, or one is begun and not committed.
    FreshNoDay = -6,
    /// There are more of something than the limits or the shape have room for.
    FreshTooMany = -7,
    /// A value is negative, not a number or too large; a window is reversed; or the clock runs backwards.
    FreshOutOfRange = -8,
    /// A number names no customer, vehicle, type, product or record.
    FreshUnknown = -9,
    /// A customer appears twice.
    FreshRepeated = -10,
    /// The stored day or the manifest is damaged, or of a later release.
    FreshMalformed = -11,
    /// The library was built without this, or it is a rule and the shape has no `has_rules`.
    FreshUnsupported = -12,
    /// The day lacks a vehicle, a customer, a rate, a limit or a leg.
    FreshMissing = -13,
    /// The manifest is for another truck than the one whose day the unit follows.
    FreshOtherTruck = -14,
    /// The manifest is for a later date, and the unit has no storage for it to wait in.
    FreshCannotWait = -15,
}

#[derive(Clone, Copy)]
pub enum Failure {
    Null,
    Misaligned,
    TooSmall {
        needed: usize,
    },
    Refused(Refusal),
    /// With words of its own.
    Said(FreshStatus, &'static str),
}

/// Says what a call that is out of order needs.
pub fn needs(words: &'static str) -> impl Fn(Refusal) -> Failure {
    move |refusal| match refusal {
        Refusal::OutOfOrder => Failure::Said(FreshStatus::FreshOutOfOrder, words),
        other => other.into(),
    }
}

impl<T: Into<Refusal>> From<T> for Failure {
    fn from(refusal: T) -> Self {
        Self::Refused(refusal.into())
    }
}

impl Failure {
    pub fn status(self) -> FreshStatus {
        match self {
            Self::Said(status, _) => status,
            Self::Null => FreshStatus::FreshNull,
            Self::Misaligned => FreshStatus::FreshMisaligned,
            Self::TooSmall { .. } => FreshStatus::FreshTooSmall,
            Self::Refused(Refusal::NoDay) => FreshStatus::FreshNoDay,
            Self::Refused(Refusal::Input(error)) => match error {
                Error::TooMany { .. } => FreshStatus::FreshTooMany,
                Error::OutOfMemory { .. } => FreshStatus::FreshTooSmall,
                Error::Unknown { .. } => FreshStatus::FreshUnknown,
                Error::Repeated { .. } => FreshStatus::FreshRepeated,
                Error::Malformed | Error::UnknownVersion(_) | Error::UnknownRule(_) => FreshStatus::FreshMalformed,
                Error::AlgorithmNotBuilt | Error::Unsupported(_) => FreshStatus::FreshUnsupported,
                Error::Missing { .. } => FreshStatus::FreshMissing,
                _ => FreshStatus::FreshOutOfRange,
            },
            #[cfg(feature = "office")]
            Self::Refused(Refusal::OtherTruck) => FreshStatus::FreshOtherTruck,
            #[cfg(feature = "office")]
            Self::Refused(Refusal::CannotWait) => FreshStatus::FreshCannotWait,
            Self::Refused(_) => FreshStatus::FreshOutOfOrder,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Said(_, words) => f.write_str(words),
            Self::Null => f.write_str("a pointer is null"),
            Self::Misaligned => f.write_str("a pointer is not aligned for its type"),
            Self::TooSmall { needed } => write!(f, "the buffer needs room for {needed}"),
            Self::Refused(refusal) => refusal.fmt(f),
        }
    }
}

/// Text for the caller, cut off where it does not fit.
pub struct Text<'a>(pub &'a mut dyn FnMut(u8));

impl fmt::Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(&mut self.0);
        Ok(())
    }
}
