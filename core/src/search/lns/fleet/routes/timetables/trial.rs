//! Writing out a route that is to be tried.

use crate::evaluate::Shift;
use crate::memory::List;
use crate::problem::DEPOT;

/// It leaves out the reloads that have no trip on both sides.
pub(super) struct Writer<'a, 'memory> {
    trial: &'a mut List<'memory>,
    has_left: bool,
    is_reload_due: bool,
}

impl<'a, 'memory> Writer<'a, 'memory> {
    pub fn new(trial: &'a mut List<'memory>, shift: &Shift) -> Self {
        trial.clear();
        Self { trial, has_left: shift.has_left(0), is_reload_due: false }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn push(&mut self, stop: u16) {
        if stop != DEPOT {
            if self.is_reload_due && (self.has_left || !self.trial.is_empty()) {
                self.trial.push(DEPOT.into());
            }
            self.trial.push(stop.into());
        }
        self.is_reload_due = stop == DEPOT;
    }

    pub fn extend(&mut self, stops: &[u16]) {
        stops.iter().for_each(|&stop| self.push(stop));
    }
}

/// Where a customer could go.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub vehicle: u16,
    /// The stops and reloads before it.
    pub after: u16,
    pub is_own_trip: bool,
}

impl Opening {
    pub fn write(self, trial: &mut List, stops: &[u16], customer: usize) {
        let ((head, tail), customer) = (stops.split_at(self.after.into()), customer as u16);
        trial.clear();
        trial.extend(head);
        match (self.is_own_trip, tail.is_empty()) {
            (false, _) => trial.extend(&[customer]),
            (true, true) => trial.extend(&[DEPOT, customer]),
            (true, false) => trial.extend(&[customer, DEPOT]),
        }
        trial.extend(tail);
    }
}
