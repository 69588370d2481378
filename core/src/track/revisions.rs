//! What a tracker does for the office: it goes on with a day whose stops have changed, and says where the truck is.

use super::forecast::seconds;
use super::notes::Unsaved;
use super::{CUSTOMERS, Delivery, Road, Setup, Tracker};
use crate::problem::view::View;

impl Tracker {
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn deliveries(&self) -> &[Delivery] {
        &self.deliveries
    }

    /// When the trip that the truck is on left.
    pub fn departed(&self) -> Option<u32> {
        self.trip.departed.map(|departed| departed.at)
    }

    /// It has not left for its trip, or has come back and has nothing more to do.
    pub fn is_at_the_depot(&self) -> bool {
        self.trip.departed.is_none() || (self.trip.at_the_depot.is_some() && self.ahead.stops.is_empty())
    }

    /// When the delivery that it is making should end.
    pub fn delivering_until(&self) -> Option<u32> {
        self.visit.map(|visit| visit.ends.max(self.now()))
    }

    /// The customer who the driver has last said is not served.
    pub fn shut(&self) -> Option<u16> {
        self.denial.map(|denial| denial.customer)
    }

    /// From the truck, as in the matrix; `None` for its depot.
    pub fn seconds_to(&self, road: &Road, customer: Option<u8>) -> u32 {
        seconds(self.minutes_to(road, customer.map_or(self.depot, usize::from)))
    }

    /// When a stop to come will be reached, by the last [`Self::remember_arrivals`].
    pub fn expected(&self, customer: u8) -> u32 {
        self.expected[usize::from(customer) - 1]
    }

    /// Goes on with another problem, whose places it has been given. A delivery to a customer who has no `new_number` there is
    /// forgotten.
    pub fn go_on_with(&mut self, view: &View, setup: &Setup, new_number: &dyn Fn(u16) -> Option<u16>) {
        let renumbered = |one: &Delivery| new_number(one.customer.into());
        if self.deliveries.last().is_some_and(|last| renumbered(last).is_none()) {
            (self.visit, self.may_hide_a_stop) = (None, false);
        }
        self.deliveries.retain(|one| renumbered(one).is_some());
        // By old number, where its doubt and its further compartments now are.
        let mut cells: [u8; CUSTOMERS] = core::array::from_fn(|cell| cell as u8);
        for one in &mut self.deliveries {
            let new = renumbered(one).unwrap_or(1) as u8;
            let (from, to) = (cells[usize::from(one.customer) - 1], new - 1);
            self.doubts.swap(from.into(), to.into());
            self.further.swap(from.into(), to.into());
            cells.iter_mut().for_each(|cell| {
                *cell = if *cell == to {
                    from
                } else if *cell == from {
                    to
                } else {
                    *cell
                }
            });
            one.customer = new;
        }
        let departed = self.departed();
        self.trip.deliveries = self.deliveries.iter().filter(|one| Some(one.departed) == departed).count() as u8;
        self.denial = self.denial.and_then(|mut denial| {
            denial.customer = new_number(denial.customer)?;
            Some(denial)
        });
        // The driver cannot turn round at once.
        self.advice.was_next =
            self.advice.was_next.or(self.ahead.next().filter(|_| departed.is_some())).and_then(new_number);
        if !self.has_begun() {
            self.trip.due_out = setup.departs;
        }
        // What has been added up is by the old values of Q10.
        self.setup = Setup { q10: if self.clock.now.is_some() { self.setup.q10 } else { setup.q10 }, ..*setup };
        (self.is_on, self.depot, self.unsaved) = (true, view.base(0).depot.into(), Unsaved::ALL);
        self.ahead.forget_schedule();
    }
}
