//! What the driver says of a delivery.

use serde::{Deserialize, Serialize};

use super::likeliest::Doubt;
use super::motion::{Point, STAND_METRES};
use super::recognise::OPENING_METRES;
use super::trips::Arrival;
use super::{Delivery, Evidence, Road, Tracker};
use crate::problem::stop_set::{bit, bits};

/// The driver has said at a customer that it is not served. The order of the fields is the stored form.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Denial {
    pub customer: u16,
    /// Until the truck drives on.
    spot: Option<Point>,
}

impl Tracker {
    /// Whether the truck still stands where the driver has denied a delivery.
    pub(super) fn is_denied(&mut self, at: Point) -> bool {
        let Some(Denial { spot, .. }) = &mut self.denial else { return false };
        self.unsaved.has_sighting |= spot.take_if(|spot| !spot.is_within(2.0 * STAND_METRES, at)).is_some();
        spot.is_some()
    }

    /// Said at the customer, it means that the shop is shut: this stand is no delivery, and the stop waits for the others.
    pub(super) fn deny(&mut self, customer: u16) {
        let is_there = |spot: &Point| spot.is_within(OPENING_METRES, self.point(customer.into()));
        if let Some(spot) = self.motion.map(|motion| motion.stand.at).filter(is_there) {
            (self.denial, self.opening) = (Some(Denial { customer, spot: Some(spot) }), None);
            self.unsaved.has_sighting = true;
        }
    }

    /// Makes its deliveries those that the journey has, where someone has said otherwise.
    pub fn agree_with(&mut self, road: &Road, served: &[u16]) {
        let all_served = bits(served.iter().copied());
        let is_denied = |delivery: &Delivery| all_served & bit(delivery.customer.into()) == 0;
        if self.deliveries.last().is_some_and(is_denied) {
            self.visit = None;
        }
        self.deliveries.retain(|delivery| !is_denied(delivery));
        let recorded = bits(self.deliveries.iter().map(|delivery| delivery.customer.into()));
        for &customer in served.iter().filter(|&&customer| recorded & bit(customer) == 0) {
            self.trip.departed = self.trip.departed.or(Some(self.moment(self.due_out(road).min(self.now()))));
            let stand = self.fresh_motion().filter(|_| self.visit.is_none()).map(|motion| motion.stand);
            let (moment, at) = (
                stand.map_or(self.moment(self.now()), |stand| stand.since),
                self.fresh_motion().map(|motion| motion.stand.at),
            );
            let arrival =
                Arrival { moment, evidence: Evidence::Told, doubt: Doubt::NONE, at, leaves: Some(self.now()) };
            self.deliver(road, customer.into(), arrival);
        }
    }
}
