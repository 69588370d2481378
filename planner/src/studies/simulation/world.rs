//! One day's trouble. Each draw is keyed by the day and by what it is about, never by the order of asking, so both
//! policies meet the same trouble wherever they drive the same leg or serve the same stop.

use super::Simulation;
use crate::engine::random::Random;
use crate::model::{Event, Incident, Instance, Road, Scenario, Situation, TripReport, Trouble, Warmth};

#[derive(Clone, Copy)]
enum Draw {
    Leg,
    Service,
    Opening,
    Congestion,
    Route,
    Breakdown,
    LateOrder,
    Sensors,
    Shut,
    Skip,
    Jam,
    Link,
}

/// For how long a driver tries the door of a shop that is shut, and a queue near a customer lasts.
const LOOK_MINUTES: (f64, f64) = (0.5, 4.0);
const JAM_MINUTES: (f64, f64) = (1.0, 5.0);

/// When a driver comes back to a stop that was put off.
#[derive(Clone, Copy)]
pub enum Later {
    AfterTheNext,
    AtTheEndOfTheTrip,
}

#[derive(Clone)]
pub struct World<'a> {
    pub instance: &'a Instance,
    pub scenario: &'a Scenario,
    key: [u64; 2],
    /// In order of time.
    pub incidents: Vec<Incident>,
}

impl Scenario {
    pub(super) fn warm_type(&self, instance: &Instance) -> Option<usize> {
        self.cooling_lost_as_type.or(instance.usual_warm_type())
    }
}

impl<'a> World<'a> {
    /// As one vehicle meets it.
    pub fn new(simulation: &Simulation<'a>, day: usize, vehicle: usize) -> Self {
        let (scenario, trips, own_trips) =
            (simulation.scenario, &simulation.plan.trips, simulation.plan.trips_of(vehicle));
        let mut world = Self {
            instance: simulation.instance(),
            scenario,
            key: [simulation.seed, day as u64],
            incidents: scenario.incidents.clone(),
        };
        let first = trips.iter().map(|trip| trip.outset.now).fold(f64::INFINITY, f64::min);
        world.draw_congestion(first, trips.iter().map(|trip| trip.returns).fold(first, f64::max));
        if !own_trips.is_empty() {
            world.draw_incidents(own_trips);
            world.draw_strandings(own_trips);
        }
        world.incidents.retain(|incident| incident.vehicle.is_none_or(|other| other == vehicle));
        world.incidents.sort_by(|a, b| a.at.total_cmp(&b.at));
        world
    }

    /// With the incidents of every truck.
    pub fn of_the_fleet(simulation: &Simulation<'a>, day: usize) -> Self {
        let mut all = Self::new(simulation, day, 0);
        for world in (1..simulation.instance().vehicles.len()).map(|vehicle| Self::new(simulation, day, vehicle)) {
            let new: Vec<Incident> = world.incidents.into_iter().filter(|one| !all.incidents.contains(one)).collect();
            all.incidents.extend(new);
        }
        all.incidents.sort_by(|a, b| a.at.total_cmp(&b.at));
        all
    }

    fn random(&self, draw: Draw, a: usize, b: usize) -> Random {
        Random::new(&[self.key[0], self.key[1], draw as u64, a as u64, b as u64])
    }

    pub fn of_sensors(&self, vehicle: usize) -> Random {
        self.random(Draw::Sensors, vehicle, 0)
    }

    pub fn of_the_link(&self, vehicle: usize, part: usize) -> Random {
        self.random(Draw::Link, vehicle, part)
    }

    /// A Poisson process over the fleet's working day.
    fn draw_congestion(&mut self, first: f64, last: f64) {
        let (scenario, mut random, mut share) = (self.scenario, self.random(Draw::Congestion, 0, 0), 0.0);
        loop {
            share += random.exponential() / scenario.congestions_a_day;
            if !(0.0..1.0).contains(&share) {
                return;
            }
            let (at, centre) = (first + share * (last - first), random.below(self.instance.places()));
            let (radius_minutes, factor, until) =
                (scenario.congestion_radius_minutes, scenario.congestion_factor, at + scenario.congestion_minutes);
            self.incidents.push(Incident {
                at,
                vehicle: None,
                trouble: Trouble::Congestion { centre, radius_minutes, factor, until },
            });
        }
    }

    /// Trouble with a stop comes before the truck was due to leave for it.
    fn draw_incidents(&mut self, trips: &[TripReport]) {
        let (scenario, vehicle, departs) = (self.scenario, trips[0].vehicle(), trips[0].outset.now);
        let legs =
            trips.iter().flat_map(|trip| std::iter::once(trip.outset.place).chain(trip.places()).zip(&trip.stops));
        for (from, stop) in legs {
            let (mut random, customer) = (self.random(Draw::Route, vehicle, stop.place), stop.place);
            let shift = random.between(-1.0, 1.0) * scenario.window_shift_minutes;
            let [earliest, latest] =
                [stop.window.earliest, stop.window.latest].map(|end| end.map(|time| (time + shift).max(0.0)));
            let events = [
                (scenario.closed_leg_chance, Event::ClosedLeg { from, to: customer }),
                (scenario.cancel_chance, Event::Cancel { customer }),
                (
                    earliest.or(latest).map_or(0.0, |_| scenario.moved_window_chance),
                    Event::Window { customer, earliest, latest },
                ),
            ];
            for (chance, event) in events {
                let (at, happens) = (random.between(departs, stop.leg.leaves), random.chance(chance));
                self.incidents.extend(happens.then_some(Incident {
                    at,
                    vehicle: None,
                    trouble: Trouble::Event(event),
                }));
            }
        }
        let mut random = self.random(Draw::Route, vehicle, 0);
        let (since, fails) =
            (random.between(departs, trips[trips.len() - 1].returns), random.chance(scenario.cooling_failure_chance));
        if let Some(as_type) =
            scenario.warm_type(self.instance).filter(|_| fails && self.instance.type_of(vehicle).refrigerated)
        {
            self.incidents.push(Incident {
                at: since,
                vehicle: Some(vehicle),
                trouble: Trouble::Event(Event::CoolingLost { as_type: Warmth::all_over(as_type), since }),
            });
        }
    }

    /// A late order comes in after its trip was due to leave, and before it was due to be served.
    fn draw_strandings(&mut self, trips: &[TripReport]) {
        let (scenario, vehicle, last) = (self.scenario, trips[0].vehicle(), &trips[trips.len() - 1]);
        let mut draw = |draw, key, (from, until), chance, vehicle, trouble| {
            let mut random = self.random(draw, key, 0);
            let (at, happens) = (random.between(from, until), random.chance(chance));
            self.incidents.extend(happens.then_some(Incident { at, vehicle, trouble }));
        };
        let working = (trips[0].outset.now, last.returns);
        draw(Draw::Breakdown, vehicle, working, scenario.breakdown_chance, Some(vehicle), Trouble::Breakdown);
        for (trip, stop) in trips.iter().flat_map(|trip| trip.stops.iter().map(move |stop| (trip, stop))) {
            let order = Trouble::LateOrder { customer: stop.place };
            draw(Draw::LateOrder, stop.place, (trip.outset.now, stop.starts), scenario.late_order_chance, None, order);
        }
    }

    /// Each with the time at which it comes in.
    pub fn late_orders(&self) -> impl Iterator<Item = (f64, usize)> {
        self.incidents.iter().filter_map(|incident| match incident.trouble {
            Trouble::LateOrder { customer } => Some((incident.at, customer)),
            _ => None,
        })
    }

    /// At any time of the day.
    pub fn is_cancelled(&self, customer: usize) -> bool {
        self.so_far(f64::INFINITY).any(|trouble| trouble == Trouble::Event(Event::Cancel { customer }))
    }

    pub fn has_cooling_failure(&self) -> bool {
        self.so_far(f64::INFINITY).any(|trouble| matches!(trouble, Trouble::Event(Event::CoolingLost { .. })))
    }

    /// The events of roads and customers that have been reported by `now`.
    pub fn events(&self, now: f64) -> impl Iterator<Item = Event> {
        self.so_far(now).filter_map(|trouble| match trouble {
            Trouble::Event(Event::CoolingLost { .. }) => None,
            Trouble::Event(event) => Some(self.with_detours(event)),
            _ => None,
        })
    }

    /// The same without any that would reverse a window.
    pub fn consistent_events(&self, now: f64) -> Vec<Event> {
        let mut seen = Situation::default();
        for event in self.events(now) {
            seen.events.push(event);
            if matches!(event, Event::Window { customer, .. } if seen.customer(self.instance, customer).span().is_reversed())
            {
                seen.events.pop();
            }
        }
        seen.events
    }

    /// Takes over the trouble with a stop that comes from another truck.
    pub fn adopt(&mut self, place: usize, all: &[Incident]) {
        let is_about_it = |incident: &&Incident| match incident.trouble {
            Trouble::Event(
                Event::Cancel { customer: to } | Event::Window { customer: to, .. } | Event::ClosedLeg { to, .. },
            ) => to == place,
            _ => false,
        };
        let new: Vec<Incident> =
            all.iter().filter(is_about_it).filter(|one| !self.incidents.contains(one)).copied().collect();
        self.incidents.extend(new);
        self.incidents.sort_by(|a, b| a.at.total_cmp(&b.at));
    }

    /// What has happened by `now`. Whatever a truck is told comes through here.
    pub fn so_far(&self, now: f64) -> impl Iterator<Item = Trouble> {
        self.incidents.iter().take_while(move |incident| incident.at <= now).map(|incident| incident.trouble)
    }

    /// A closed street does not end the day: the truck takes a detour.
    fn with_detours(&self, event: Event) -> Event {
        if let Event::ClosedLeg { from, to } = event {
            Event::SlowLeg { from, to, minutes: self.scenario.detour_minutes }
        } else {
            event
        }
    }

    /// How much slower than usual congestion makes a leg that starts at `now`.
    pub fn congestion(&self, from: usize, to: usize, now: f64) -> f64 {
        self.so_far(now).fold(1.0, |worst, trouble| match trouble {
            Trouble::Congestion { centre, radius_minutes, factor, until } if now < until => {
                let is_inside = |place| self.instance.minutes(centre, place) <= radius_minutes;
                if is_inside(from) || is_inside(to) { worst.max(factor) } else { worst }
            }
            _ => worst,
        })
    }

    /// The next leg as it really is.
    pub fn road(&self, situation: &Situation, to: usize) -> Road {
        let (instance, from) = (self.instance, situation.last_place(self.instance));
        let mut road = Road { minutes: situation.first_leg(instance, to), kilometres: instance.kilometres(from, to) };
        if road.minutes.is_infinite() {
            // A cancellation has joined two stops that have no leg, so the truck drives past another place.
            let past = |via| Road {
                minutes: instance.minutes(from, via) + instance.minutes(via, to),
                kilometres: instance.kilometres(from, via) + instance.kilometres(via, to),
            };
            road = (0..instance.places()).map(past).min_by(|a, b| a.minutes.total_cmp(&b.minutes)).unwrap_or(road);
        }
        Road { minutes: road.minutes * self.leg_factor(from, to) + self.jam_minutes(from, to), ..road }
    }

    /// What a leg loses in a queue near a customer.
    pub fn jam_minutes(&self, from: usize, to: usize) -> f64 {
        let mut random = self.random(Draw::Jam, from, to);
        let happens = from != to && random.chance(self.scenario.jam_chance);
        if happens { random.between(JAM_MINUTES.0, JAM_MINUTES.1) } else { 0.0 }
    }

    /// For how many minutes the first visit to a shop tries in vain.
    pub fn finds_shut(&self, place: usize) -> Option<f64> {
        let mut random = self.random(Draw::Shut, place, 0);
        (random.chance(self.scenario.shut_chance) || self.scenario.shut.contains(&place))
            .then(|| random.between(LOOK_MINUTES.0, LOOK_MINUTES.1))
    }

    pub fn passes_over(&self, place: usize) -> Option<Later> {
        let mut random = self.random(Draw::Skip, place, 0);
        random
            .chance(self.scenario.skip_chance)
            .then(|| if random.chance(0.5) { Later::AfterTheNext } else { Later::AtTheEndOfTheTrip })
    }

    fn leg_factor(&self, from: usize, to: usize) -> f64 {
        self.random(Draw::Leg, from, to).factor(self.scenario.leg_variation)
    }

    pub fn service_factor(&self, place: usize) -> f64 {
        self.random(Draw::Service, place, 0).factor(self.scenario.service_variation)
    }

    pub fn opens_again(&self, place: usize) -> bool {
        self.random(Draw::Opening, place, 0).chance(self.scenario.extra_opening_chance)
    }
}
