//! Where a truck stands when the rest of its working day is planned.

use super::Rates;

/// What the goods of one trip have been through.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cargo {
    /// The type at whose rates they age, since this clock time and for this many openings so far.
    pub vehicle_type: u16,
    pub since: f32,
    pub openings: f32,
    /// Before the cooling was lost, or while it was.
    pub earlier: Option<Spell>,
}

/// A time that goods have spent at one type's rates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spell {
    pub vehicle_type: u16,
    pub minutes: f32,
    pub openings: f32,
}

impl Cargo {
    /// Fresh from the cold room.
    pub fn loaded(vehicle_type: u16, at: f32) -> Self {
        Self { vehicle_type, since: at, openings: 0.0, earlier: None }
    }

    /// What has been lost by `time`, given the rates on each vehicle type.
    #[inline(always)]
    pub fn loss(&self, time: f32, rates: impl Fn(usize) -> Rates) -> f32 {
        let loss = rates(self.vehicle_type.into()).loss(time - self.since, self.openings);
        self.earlier.map_or(loss, |spell| loss + rates(spell.vehicle_type.into()).loss(spell.minutes, spell.openings))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outset {
    /// It moves on no sooner.
    pub now: f32,
    /// Its next trip may leave at any time: it is not the first, or was not until the first was cancelled.
    pub may_leave_late: bool,
    /// `None` where its day has not begun.
    pub first_departed: Option<f32>,
    /// The present one included.
    pub trips_left: u16,
    pub breaks_taken: u8,
    /// `None` where it is at its depot, with nothing aboard that ages.
    pub underway: Option<Underway>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Underway {
    /// The goods of customers 1 to this are on the truck, and nobody else's.
    pub aboard: u16,
    pub cargo: Cargo,
}
