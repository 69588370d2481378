//! Ruin and recreate: take out strings of nearby customers, and put each back where it costs least.
//!
//! After Christiaens and Vanden Berghe (2020).

use super::Lns;
use super::queue::Order;
use super::routes::NOWHERE;
use crate::problem::CLOSED;

const LONGEST_STRING: usize = 10;
/// How many unassigned customers get another try in one iteration, at most.
pub(super) const RETRIED: usize = 3;

impl Lns<'_, '_> {
    pub(super) fn ruin_and_recreate(&mut self) {
        self.queue.clear();
        self.left_out.clear();
        let retried = self.retry_unassigned();
        let seed = match self.unassigned.last() {
            Some(&customer) if retried > 0 && self.context.random.coin() => customer.into(),
            _ => self.draw_customer(),
        };
        self.ruin(seed);
        if !self.recreate(retried) {
            return self.routes.undo();
        }
        let threshold = self.state.temperature * self.context.random.exponential();
        let serves_more = self.left_out.len() < retried;
        if !serves_more && (self.price_of_change() >= threshold || self.routes.is_unchanged()) {
            return self.routes.undo();
        }
        for _ in 0..retried {
            self.unassigned.pop();
        }
        while let Some(customer) = self.left_out.pop() {
            self.routes.forget(customer);
            self.unassigned.push(customer);
        }
        self.evaluate_touched();
        self.accept();
    }

    /// Queues a few unassigned customers, which stay at the end of their list meanwhile. Returns how many.
    fn retry_unassigned(&mut self) -> usize {
        if self.unassigned.is_empty() {
            return 0;
        }
        let (random, loads) = (&mut self.context.random, self.context.view.loads);
        let count = random.between(0, RETRIED).min(self.unassigned.len());
        for last in (self.unassigned.len() - count..self.unassigned.len()).rev() {
            // Plans rank by the number unassigned, so small orders come first.
            let (a, b) = (random.below(last + 1), random.below(last + 1));
            let load = |index: usize| loads[usize::from(self.unassigned[index])];
            let pick = if load(a) <= load(b) { a } else { b };
            self.unassigned.swap(pick, last);
            self.queue.push(self.unassigned[last].into());
        }
        count
    }

    fn ruin(&mut self, seed: usize) {
        let view = self.context.view;
        let wanted = self.queue.len() + self.context.random.between(1, 2 * self.state.tuning.removed - 1);
        let neighbours = self.neighbours.of(seed).len();
        // A string from each of several routes frees room to trade; several from one route reshape it.
        let once_a_route = view.vehicles() > 1 && self.context.random.coin();
        for rank in 0..=neighbours {
            let customer = if rank == 0 { seed } else { self.neighbours.of(seed)[rank - 1].into() };
            let (vehicle, mut position) = self.routes.find(customer);
            if vehicle == NOWHERE {
                continue;
            }
            if self.routes.is_touched(vehicle) {
                if once_a_route {
                    continue;
                }
                let places = self.routes.route(vehicle).places;
                let Some(found) = places.iter().position(|&place| usize::from(place) == customer) else { continue };
                position = found;
            }
            self.remove_string(vehicle, position, wanted - self.queue.len());
            if self.queue.len() >= wanted {
                break;
            }
        }
        if view.traits.rules {
            for index in 0..self.routes.touched.len() {
                self.routes.refresh(&view, self.routes.touched[index].into());
            }
        }
    }

    /// Removes up to `most` stops around `position`, sometimes sparing a run in their middle.
    #[inline(always)]
    fn remove_string(&mut self, vehicle: usize, position: usize, most: usize) {
        let (random, len) = (&mut self.context.random, self.routes.len(vehicle));
        let count = random.between(1, len.min(LONGEST_STRING).min(most));
        let splits = count > 1 && count < len && random.coin();
        let spared = if splits { random.between(1, (len - count).min(LONGEST_STRING)) } else { 0 };
        let width = count + spared;
        let first = random.between((position + 1).saturating_sub(width).max(1), position.min(len + 1 - width));
        let head = if splits { random.between(1, count - 1) } else { count };
        for (from, count) in [(first + head + spared, count - head), (first, head)] {
            if count > 0 {
                self.routes.route(vehicle).places[from..from + count].iter().for_each(|&c| self.queue.push(c.into()));
                self.routes.remove(&self.context.view, vehicle, from, count);
            }
        }
    }

    /// Empties the queue. Fails once more customers are left out than `retried`, since that plan ranks lower.
    fn recreate(&mut self, retried: usize) -> bool {
        let (view, random) = (self.context.view, &mut self.context.random);
        let order = if retried > 0 && random.chance(0.25) { Order::Smallest } else { Order::draw(random) };
        self.queue.arrange(order, &view, random);
        while let Some(customer) = self.queue.pop() {
            let blink = self.context.random.chance(self.state.tuning.blink);
            match self.choose_gap(customer, blink) {
                Some(gap) => self.routes.insert(&view, gap.vehicle, gap.after, customer, gap.own_price),
                None if self.left_out.len() < retried => self.left_out.push(customer),
                None => return false,
            }
        }
        !view.traits.closed_legs || self.drop_stops_at_closed_legs(retried)
    }

    /// A closed leg is allowed until all are back, since a later customer may bridge it.
    fn drop_stops_at_closed_legs(&mut self, retried: usize) -> bool {
        let view = self.context.view;
        for index in 0..self.routes.touched.len() {
            let vehicle = self.routes.touched[index].into();
            while let Some(before) = self.routes.route(vehicle).links.iter().position(|link| link[1] == CLOSED) {
                if self.left_out.len() == retried {
                    return false;
                }
                let position = (before + usize::from(self.context.random.coin())).clamp(1, self.routes.len(vehicle));
                self.left_out.push(self.routes.route(vehicle).place(position));
                self.routes.remove(&view, vehicle, position, 1);
                self.routes.refresh(&view, vehicle);
            }
        }
        true
    }
}
