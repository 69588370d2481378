//! What a unit says of itself. The order of variants and fields is the wire format, so new ones go last.

use serde::{Deserialize, Serialize};

/// What a unit is, which day it holds and how far it has come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct About<'a> {
    /// The version of its firmware.
    pub firmware: &'a str,
    /// Why it last started.
    pub reset_cause: ResetCause,
    /// Whether it holds a day.
    pub has_day: bool,
    /// The id that the day came with. The `freshroute` command gives the time of sending, in seconds since 1970.
    pub day_id: Option<u32>,
    /// The vehicle that it is on, during a drive.
    pub vehicle: Option<u16>,
    /// The clock time of the drive's last report.
    pub now: Option<f32>,
    /// The customers that it has served, in order.
    pub served: &'a [u8],
    /// Whether the day, as it stands, would survive a loss of power.
    pub saved: bool,
    /// How many of its two slots of storage it has given up on.
    pub bad_slots: u8,
    /// How many events the drive has, which is the number of the next.
    pub events: u8,
}

/// Why a chip started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ResetCause {
    /// The board does not say.
    #[default]
    Unknown,
    /// The power came on.
    PowerOn,
    /// The supply sagged.
    BrownOut,
    /// The reset pin was pulled.
    Pin,
    /// The program hung.
    Watchdog,
    /// A debugger or the program asked for it.
    Software,
    /// The program found an error of its own.
    Panic,
    /// The processor met a bad instruction or address, or an interrupt that nothing handles.
    Fault,
    /// The crystal stopped.
    ClockFailure,
}
