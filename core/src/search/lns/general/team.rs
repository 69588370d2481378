//! Several searches of one problem, each on its own thread, that confer between rounds.
//!
//! The members run their own cycles, and share their elite plans. Where the budget allows only one founder, they share
//! that: each takes the routes of one region, the results are put together, and the regions are drawn anew.

use super::agenda::{Origin, Task};
use super::elite::{ELITES, Elite};
use super::iterate::Stage;
use super::region::Region;
use super::routes::{NOWHERE, Routes, Slots};
use super::{Lns, Phase, State};
use crate::memory::{Footprint, Memory};
use crate::plan::Chains;
use crate::problem::view::View;
use crate::random::Random;
use crate::rule::Rule;

/// With fewer routes than this, a region has too few moves.
const ROUTES_A_REGION: usize = 2;

/// The tables that other members read and write.
pub(super) struct Shared<'a> {
    pub elite: Elite<'a>,
    /// The whole team's plan, as of the last conference.
    mail: Chains<'a>,
    /// For sorting vehicles.
    pub keys: &'a mut [u32],
}

impl<'a> Shared<'a> {
    pub const fn footprint(customers: usize, vehicles: usize) -> Footprint {
        let own = Footprint { floats: 0, words: vehicles, shorts: Chains::shorts(customers, vehicles) };
        Elite::footprint(customers, vehicles).plus(own)
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self { elite: Elite::cut(view, memory), mail: Chains::cut(view, memory), keys: memory.words(view.vehicles()) }
    }

    fn collect(&mut self, view: &View, region: &Region, slots: &Slots) {
        for vehicle in (0..view.vehicles()).filter(|&vehicle| region.owns(vehicle)) {
            self.mail.set_route(vehicle, slots.kept_stops(vehicle).iter().copied());
            self.keys[vehicle] = 1;
        }
    }
}

/// A member between two steps. It may be in the middle of an iteration, so only its kept routes count.
pub(in crate::search) struct Member<'a> {
    state: &'a mut State,
    shared: Shared<'a>,
    region: Region<'a>,
    slots: Slots<'a>,
}

impl State {
    pub fn join(&mut self, member: usize, team_size: usize) {
        (self.member, self.team_size) = (member, team_size);
        if self.cycles == 0 {
            self.task = Task::founder(member, self.task.origin);
        }
    }

    /// Only then can two members' routes be put together: neither takes a customer on, nor gives one up.
    fn serves_everyone(&self, view: &View) -> bool {
        !self.may_serve_more(self.totals.left_out.priority)
            && self.cycle.squeeze.is_none()
            && !view.uses(Rule::SkipCost)
    }

    pub fn member<'a>(&'a mut self, view: &View, mut memory: Memory<'a>) -> Member<'a> {
        let (shared, region) = (Shared::cut(view, &mut memory), Region::cut(view, &mut memory));
        Member { shared, region, slots: Slots::cut(view, self.longest_route, &mut memory), state: self }
    }
}

impl Member<'_> {
    /// Whether it is annealing the only founder, and that serves everyone who can be served.
    pub fn can_divide(&self, view: &View) -> bool {
        let state = &*self.state;
        state.agenda.is_some_and(|agenda| agenda.founders == 1)
            && state.cycles == 0
            && state.phase == Phase::Improving
            && !state.has_mail
            && state.serves_everyone(view)
            && view.vehicles() >= 2 * ROUTES_A_REGION
    }

    /// Notes whether its region was cut from the same plan as the leader's. It is not after a missed conference.
    pub fn compare_mail(&mut self, view: &View, leader: &Member) {
        let is_same = |vehicle| self.shared.mail.stops(vehicle).eq(leader.shared.mail.stops(vehicle));
        self.state.is_in_step = self.state.is_divided && leader.state.is_divided && (0..view.vehicles()).all(is_same);
    }

    /// Takes `other`'s elite plans, and its agenda if it is the `leader`.
    pub fn learn(&mut self, view: &View, other: &mut Member, is_leader: bool) {
        if let Some(agenda) = self.state.agenda.and(other.state.agenda)
            && is_leader
            && self.state.cycles + other.state.cycles == 0
        {
            let (state, founder) = (&mut *self.state, |member| if agenda.founders == 1 { 0 } else { member });
            (state.agenda, state.cycle.length) = (Some(agenda), agenda.length(0, view.customers));
            state.task = Task::founder(founder(state.member), state.task.origin);
        }
        // A child takes several steps to breed, in which its parents must stay as they are.
        let is_breeding = matches!(self.state.phase, Phase::Inheriting(_));
        for number in 0..if is_breeding { 0 } else { ELITES } {
            if let Some(mut plan) = self.shared.elite.admit(view, number, other.shared.elite.score(number)) {
                plan.copy_from(&other.shared.elite.plan(view, number));
            }
        }
    }

    /// Puts its own routes into the mail. The keys then say which routes have been collected.
    pub fn collect_own(&mut self, view: &View) {
        self.shared.keys.fill(0);
        self.shared.collect(view, &self.region, &self.slots);
    }

    /// Adds those of `other`, where they hold the customers of the routes that they replace.
    pub fn collect(&mut self, view: &View, other: &Member) {
        let is_taken = |vehicle| other.region.owns(vehicle) && self.shared.keys[vehicle] != 0;
        if other.state.is_in_step && !(0..view.vehicles()).any(is_taken) {
            self.shared.collect(view, &other.region, &other.slots);
        }
    }

    /// Gives each route of the mail to a member: the routes are lined up between two random customers, and the line is
    /// cut into equal shares of stops.
    pub fn divide(&mut self, view: &View, random: &mut Random, members: usize) {
        const DEALT: u32 = 1 << 31;
        let regions = members.min(view.vehicles() / ROUTES_A_REGION);
        let [near, far] = [(); 2].map(|()| view.row(1 + random.below(view.customers)));
        for vehicle in 0..view.vehicles() {
            let add = |(a, b), place: usize| (a + near[place], b + far[place]);
            let (a, b) = self.shared.mail.customers(vehicle).fold((1e-9, 1e-9), add);
            self.shared.keys[vehicle] = (1e6 * a / (a + b)) as u32;
        }
        let mut stops = 0;
        while let Some(vehicle) = (0..view.vehicles())
            .filter(|&vehicle| self.shared.keys[vehicle] < DEALT)
            .min_by_key(|&vehicle| self.shared.keys[vehicle])
        {
            let len = self.shared.mail.customers(vehicle).count();
            self.shared.keys[vehicle] = DEALT + ((stops + len / 2) * regions / (view.customers + 1)) as u32;
            stops += len;
        }
        self.shared.keys.iter_mut().for_each(|key| *key -= DEALT);
    }

    /// Takes the leader's mail, and its own region in it; `None` where it is the leader.
    pub fn receive(&mut self, number: usize, leader: Option<&Member>) {
        if let Some(leader) = leader {
            self.shared.mail.copy_from(&leader.shared.mail);
            self.shared.keys.copy_from_slice(leader.shared.keys);
        }
        self.region.own(self.shared.keys.iter().map(|&owner| owner as usize == number));
        (self.state.has_mail, self.state.is_divided) = (true, true);
    }
}

impl<'memory, R: Routes<'memory>> Lns<'_, 'memory, R> {
    /// Takes over what other members have meanwhile done to the cycle's elite plan outside its part, if they have left
    /// the same customers in that.
    pub(super) fn catch_up(&mut self) {
        let (view, state, region) = (self.context.view, &*self.state, &self.region);
        let is_shared = view.has_several_vehicles() && state.team_size > 1 && region.size(view) < view.customers;
        let serves_as_many = !state.may_serve_more(self.shared.elite.score(state.task.place).unassigned_priority());
        if !(is_shared
            && matches!(state.task.origin, Origin::Elite(_))
            && serves_as_many
            && state.serves_everyone(view))
        {
            return;
        }
        let (plan, vehicles) = (self.shared.elite.plan(view, state.task.place), 0..view.vehicles());
        let (owned, slots) = (vehicles.clone().filter(|&vehicle| region.owns(vehicle)), self.routes.slots());
        let is_ours = |&customer: &usize| slots.find(customer).vehicle != NOWHERE;
        let count_if_ours = |count, customer| is_ours(&customer).then_some(count + 1);
        let shared = owned.flat_map(|vehicle| plan.customers(vehicle)).try_fold(0, count_if_ours);
        if shared == Some((1..=view.customers).filter(is_ours).count()) {
            for vehicle in vehicles.filter(|&vehicle| !region.owns(vehicle)) {
                self.routes.replace(view, vehicle, plan.stops(vehicle));
            }
            self.accept();
        }
    }

    /// Takes up the team's plan.
    pub(super) fn read_mail(&mut self) {
        self.routes.undo(self.context.view);
        self.candidates.clear();
        self.state.stage = Stage::default();
        for vehicle in 0..self.region.vehicles() {
            self.routes.replace(self.context.view, vehicle, self.shared.mail.stops(vehicle));
        }
        self.accept();
        self.region.take_up(self.context.view, self.routes.slots_mut());
        self.state.focus = self.region.draw(self.context.view, &mut self.context.random);
    }
}
