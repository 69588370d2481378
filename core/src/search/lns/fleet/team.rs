//! Several searches of one problem, each on its own thread, that confer between rounds.
//!
//! Where the budget allows many cycles, the members share their elite plans. Where it allows one long annealing, they
//! share that: each takes the routes of one region, the results are put together, and the regions are drawn anew.

use super::elite::Elite;
use super::routes::Routes;
use super::{Lns, Phase, State};
use crate::memory::{Footprint, List, Memory};
use crate::plan::Chains;
use crate::problem::view::View;
use crate::random::Random;

/// With fewer routes than this, a region has too few moves.
const ROUTES_A_REGION: usize = 2;

/// The tables that other members read and write.
pub(super) struct Shared<'a> {
    pub elite: Elite<'a>,
    /// The whole team's plan, as of the last conference.
    mail: Chains<'a>,
    /// Whether this member may change each vehicle's route.
    owned: &'a mut [u16],
    /// The customers of its region; none where it has the whole plan.
    pub region: List<'a>,
}

impl<'a> Shared<'a> {
    pub const fn footprint(customers: usize, vehicles: usize) -> Footprint {
        let shorts = Chains::shorts(customers, vehicles) + vehicles + customers + 1;
        Elite::footprint(customers, vehicles).plus(Footprint { floats: 0, words: 0, shorts })
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self {
            elite: Elite::cut(view, memory),
            mail: Chains::cut(view, memory),
            owned: memory.shorts(view.vehicles()),
            region: List::cut(memory, view.customers),
        }
    }

    #[inline(always)]
    pub fn owns(&self, vehicle: usize) -> bool {
        self.owned[vehicle] != 0
    }

    pub fn own_everything(&mut self) {
        self.owned.fill(1);
        self.region.clear();
    }
}

/// A member between two steps.
pub(in crate::search) struct Member<'a> {
    state: &'a mut State,
    shared: Shared<'a>,
    routes: Routes<'a>,
    keys: &'a mut [u32],
}

impl State {
    pub fn join(&mut self, team_size: usize) {
        self.team_size = team_size;
    }

    pub fn member<'a>(&'a mut self, view: &View, mut memory: Memory<'a>) -> Member<'a> {
        let (shared, routes) = (Shared::cut(view, &mut memory), Routes::cut(view, self.longest_route, &mut memory));
        Member { shared, routes, keys: memory.words(view.vehicles()), state: self }
    }
}

impl Member<'_> {
    /// Whether it is in one long annealing of a plan that serves everyone who can be served.
    pub fn can_divide(&self, view: &View) -> bool {
        let state = &*self.state;
        let served: usize = (0..view.vehicles()).map(|vehicle| self.routes.len(vehicle)).sum();
        state.cycle_length == Some(f32::INFINITY)
            && state.cycles == 0
            && state.phase == Phase::Improving
            && !state.has_mail
            && served + state.hopeless == view.customers
            && view.vehicles() >= 2 * ROUTES_A_REGION
    }

    pub fn is_divided(&self) -> bool {
        self.state.is_divided
    }

    /// Takes `other`'s elite plans, and its length of cycle if it is the `leader`.
    pub fn learn(&mut self, view: &View, other: &mut Member, is_leader: bool) {
        if is_leader && other.state.cycle_length.is_some() && self.state.cycles + other.state.cycles == 0 {
            self.state.cycle_length = other.state.cycle_length;
        }
        for number in 0..other.shared.elite.len() {
            if let Some(mut plan) = self.shared.elite.admit(view, other.shared.elite.score(number)) {
                plan.copy_from(&other.shared.elite.plan(view, number));
            }
        }
    }

    /// Puts the routes that `from` owns into the mail; `None` for its own.
    pub fn collect(&mut self, view: &View, from: Option<&Member>) {
        for vehicle in 0..view.vehicles() {
            if from.map_or(&self.shared, |other| &other.shared).owns(vehicle) {
                self.shared
                    .mail
                    .set_route(vehicle, from.map_or(&self.routes, |other| &other.routes).route(vehicle).stops());
            }
        }
    }

    /// Gives each route of the mail to a member: the routes are lined up between two random customers, and the line is
    /// cut into equal shares of stops.
    pub fn divide(&mut self, view: &View, random: &mut Random) {
        const DEALT: u32 = 1 << 31;
        let regions = self.state.team_size.min(view.vehicles() / ROUTES_A_REGION);
        let [near, far] = [(); 2].map(|()| view.row(1 + random.below(view.customers)));
        for vehicle in 0..view.vehicles() {
            let add = |(a, b), place: u16| (a + near[usize::from(place)], b + far[usize::from(place)]);
            let (a, b) = self.shared.mail.route(vehicle).fold((1e-9, 1e-9), add);
            self.keys[vehicle] = (1e6 * a / (a + b)) as u32;
        }
        let mut stops = 0;
        while let Some(vehicle) =
            (0..view.vehicles()).filter(|&vehicle| self.keys[vehicle] < DEALT).min_by_key(|&vehicle| self.keys[vehicle])
        {
            let len = self.shared.mail.route(vehicle).count();
            self.keys[vehicle] = DEALT + ((stops + len / 2) * regions / (view.customers + 1)) as u32;
            stops += len;
        }
        self.keys.iter_mut().for_each(|key| *key -= DEALT);
    }

    /// Takes the leader's mail, and its own region in it; `None` where it is the leader.
    pub fn receive(&mut self, number: usize, leader: Option<&Member>) {
        if let Some(leader) = leader {
            self.shared.mail.copy_from(&leader.shared.mail);
            self.keys.copy_from_slice(leader.keys);
        }
        self.shared
            .owned
            .iter_mut()
            .zip(&*self.keys)
            .for_each(|(owned, &owner)| *owned = (owner as usize == number).into());
        (self.state.has_mail, self.state.is_divided) = (true, true);
    }
}

impl Lns<'_, '_> {
    /// Takes up the team's plan. Customers outside the region are hidden, so that no move reaches them.
    pub(super) fn read_mail(&mut self) {
        let view = self.context.view;
        for vehicle in 0..view.vehicles() {
            self.routes.replace(&view, vehicle, self.shared.mail.route(vehicle));
        }
        self.accept();
        self.shared.region.clear();
        for customer in 1..=view.customers {
            match self.routes.find(customer).0 {
                vehicle if vehicle < view.vehicles() && self.shared.owns(vehicle) => self.shared.region.push(customer),
                _ => self.routes.forget(customer),
            }
        }
        self.state.focus = self.draw_anywhere();
    }

    /// Any customer that this member may move.
    #[inline(always)]
    pub(super) fn draw_anywhere(&mut self) -> usize {
        let (random, region) = (&mut self.context.random, &self.shared.region);
        if region.is_empty() {
            1 + random.below(self.context.view.customers)
        } else {
            region[random.below(region.len())].into()
        }
    }
}
