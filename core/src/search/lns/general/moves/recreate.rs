//! Recreate: put each queued customer back where it costs least.

use super::Insertion;
use crate::evaluate::LeftOut;
use crate::memory::List;
use crate::problem::UNIT_CUSTOMERS;
use crate::problem::view::View;
use crate::random::Random;
use crate::rule::Rule;
use crate::search::lns::cooling::Heat;
use crate::search::lns::general::routes::{MOST_CHECKS, Placing, Routes, Stretches};
use crate::search::lns::general::squeeze::Claims;

/// On a lone route with more stops, only a share of the customers look at every gap.
const LONG_ROUTE: usize = 128;
const WHOLE_SCANS: f32 = 0.1;
/// On a large day, each customer who is still out is expected to cost at least this share of the ruin's mean saving.
const EXPECTED_SHARE: f32 = 0.4;
/// Hot routes are wasteful. At their true skip costs, whole districts would be dropped, and never come back. So each
/// degree adds this share to them. More would keep routes going that do not pay.
const SKIPPING_A_DEGREE: f32 = 0.25;

/// One ruin and recreate, from the ruin on. With rules it may last several steps.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search::lns::general) struct Attempt {
    /// How many unassigned customers have another try, and what they count for.
    pub retried: usize,
    pub at_stake: LeftOut,
    /// What those that it has not placed count for.
    pub left_out: LeftOut,
    /// The annealing keeps it if it adds less than this. It is drawn first, so as to give up early.
    pub threshold: f32,
    /// In a squeeze, the claims of those who are retried, less the claims of those whom it has not placed.
    pub relief: Option<f32>,
    /// What skip costs are multiplied by.
    skip_factor: f32,
    /// So many more optional customers go in whatever that costs, since some are worth the way only together.
    forced: usize,
    /// Customers go to their usual vehicles wherever those can take them.
    keeps_rounds: bool,
    placing: Placing,
    /// What the ruin saved for each customer that it removed.
    mean_saving: Option<f32>,
}

impl Attempt {
    pub fn new(view: &View, retried: &[u16], threshold: f32) -> Self {
        let at_stake = LeftOut::sum(view, retried.iter().map(|&customer| customer.into()));
        Self { retried: retried.len(), at_stake, threshold, ..Self::default() }
    }

    /// Draws the ways in which an attempt on a day with rules departs from plain greed.
    pub fn vary(&mut self, view: &View, heat: Heat, care: f32, random: &mut Random) {
        self.skip_factor = 1.0 + SKIPPING_A_DEGREE * heat.degree;
        self.forced = [0, 0, 0, 0, 1, 1, 2, usize::MAX][random.below(8)];
        self.placing.may_violate =
            random.below(if view.traits.closed_legs { 2 } else { view.customers.max(8) + 4 }) == 0;
        self.placing.waives_fixed_cost = random.below(8) == 0;
        self.keeps_rounds = view.uses(Rule::UsualVehicle) && view.has_several_vehicles() && random.coin();
        self.placing.checks = if random.chance(care) { MOST_CHECKS } else { 0 };
    }

    /// They take room, and no skip cost ranks with a customer who has to be served.
    pub fn give_up_optional_customers(&mut self) {
        (self.skip_factor, self.forced) = (0.0, 0);
    }

    pub fn is_checked(&self) -> bool {
        self.placing.checks > 0
    }

    /// What the next of the `queued` customers may add to the routes' price before the attempt is given up. Each adds
    /// something, unless its detour saves time or mends a hard rule, so some attempts have no limit.
    pub fn room(&mut self, view: &View, queued: usize, price: impl FnOnce() -> f32) -> f32 {
        let has_a_limit = (self.at_stake.unassigned == 0 || self.relief.is_some())
            && !self.is_checked()
            && !self.placing.may_violate
            && !view.traits.closed_legs;
        if !has_a_limit {
            return f32::INFINITY;
        }
        let saving = -self.skipping() - price();
        let mean =
            *self.mean_saving.get_or_insert((saving - self.relief.unwrap_or(0.0)).max(0.0) / queued.max(1) as f32);
        let others = if view.customers > UNIT_CUSTOMERS.into() { queued.saturating_sub(1) } else { 0 };
        self.threshold + saving - EXPECTED_SHARE * mean * others as f32
    }

    /// The price of the customers whom it skips, less that of those whom it no longer does.
    pub fn skipping(&self) -> f32 {
        self.skip_factor * (self.left_out.skip_cost - self.at_stake.skip_cost) - self.relief.unwrap_or(0.0)
    }

    /// Whether the plan would rank lower, whatever it cost.
    fn has_failed(&self) -> bool {
        self.relief.is_none() && self.left_out.priority > self.at_stake.priority
    }

    pub fn serves_more(&self) -> bool {
        self.relief.is_none() && self.left_out.priority < self.at_stake.priority
    }
}

pub(in crate::search::lns::general) struct Recreate<'a, 'memory> {
    pub insertion: Insertion<'a, 'memory>,
    pub random: &'a mut Random,
    pub attempt: &'a mut Attempt,
    pub left_out: &'a mut List<'memory>,
    pub claims: &'a Claims<'memory>,
    /// Chance that a customer passes over its cheapest gap.
    pub blink: f32,
}

impl<'memory> Recreate<'_, 'memory> {
    /// Places a customer for less than `room`, or leaves it out. Returns whether the attempt may still succeed.
    #[inline(always)]
    pub fn place<R: Routes<'memory>>(&mut self, routes: &mut R, customer: usize, room: f32) -> bool {
        let worth = self.claim(customer).map_or(room, |claim| claim.min(room));
        let (view, attempt) = (self.insertion.view, &mut *self.attempt);
        let mut placing = Placing { customer, worth, ..attempt.placing };
        if R::IS_TIMED && view.uses(Rule::SkipCost) && LeftOut::of(view, customer).unassigned == 0 {
            let is_forced = attempt.forced.checked_sub(1).map(|fewer| attempt.forced = fewer).is_some();
            placing.worth =
                if is_forced { f32::MAX } else { attempt.skip_factor * view.working.order(customer).skip_cost };
        }
        if !R::IS_TIMED
            && view.vehicles() == 1
            && routes.slots().len(0) > LONG_ROUTE
            && !self.random.chance(WHOLE_SCANS)
        {
            let near = self.insertion.neighbours.of(customer).iter().map(|&other| other.into());
            placing.stretches = Stretches::around(routes.slots(), near.chain([customer]));
        }
        placing.blinks = self.random.chance(self.blink);
        let usual =
            (R::IS_TIMED && attempt.keeps_rounds).then(|| self.insertion.on_the_usual_vehicle(routes, &placing));
        match usual.flatten().or_else(|| self.insertion.choose(routes, &placing, self.random)) {
            Some(gap) => {
                routes.insert(view, gap, customer);
                true
            }
            None => self.leave_out(customer),
        }
    }

    /// What leaving a customer out costs in a squeeze.
    #[inline(always)]
    fn claim(&self, customer: usize) -> Option<f32> {
        let Insertion { view, terms, .. } = self.insertion;
        self.attempt
            .relief
            .filter(|_| view.has_several_vehicles())
            .map(|_| terms.scale * self.claims.of(view, customer))
    }

    /// Returns whether the attempt may still succeed.
    fn leave_out(&mut self, customer: usize) -> bool {
        self.attempt.relief = self.attempt.relief.zip(self.claim(customer)).map(|(relief, claim)| relief - claim);
        self.attempt.left_out = self.attempt.left_out + LeftOut::of(self.insertion.view, customer);
        if !self.attempt.has_failed() {
            self.left_out.push(customer);
        }
        !self.attempt.has_failed()
    }

    /// A hard rule may be broken until all are back, since a later customer may mend it. This drops a stop from a route
    /// that still breaks one, and returns whether the attempt may still succeed; `None` where there is no such route.
    pub fn drop_an_infeasible_stop<R: Routes<'memory>>(&mut self, routes: &mut R) -> Option<bool> {
        let (view, slots) = (self.insertion.view, routes.slots());
        let vehicle = slots
            .touched
            .iter()
            .map(|&vehicle| usize::from(vehicle))
            .find(|&vehicle| slots.tally(vehicle).violations > 0.0)?;
        let position = routes.culprit(view, vehicle, || self.random.coin())?;
        let customer = routes.slots().places(vehicle)[position].into();
        routes.remove(view, vehicle, position, 1);
        while routes.after_removals(view) {}
        Some(self.leave_out(customer))
    }
}
