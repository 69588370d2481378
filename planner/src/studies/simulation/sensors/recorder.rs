//! What a truck's receiver, door switch and probe would have read on a simulated day, second by second.
//!
//! All figures here are assumptions. `docs/research/simulation-results.md` lists them.

use std::ops::Range;

use anyhow::Result;
use freshroute_core::track::Reading;

use super::thermal::ColdBox;
use super::way::{Spot, Streets, Way};
use crate::engine::random::Random;
use crate::model::clock::seconds;
use crate::model::{Leg, Place, Stop, TripReport};
use crate::studies::simulation::replay::{Log, Look};
use crate::studies::simulation::world::World;

/// A fix's error drifts, over about this time.
const DRIFT_SECONDS: f64 = 20.0;
const WILD_FIX_CHANCE: f64 = 0.001;
const WILD_METRES: f64 = 20_000.0;
/// For each leg.
const TUNNEL_CHANCE: f64 = 0.1;
const TUNNEL_SECONDS: (f64, f64) = (30.0, 180.0);
const SECONDS_A_LIGHT: u32 = 150;
const RED_SECONDS: (f64, f64) = (10.0, 50.0);
/// A leg that takes so much longer than usual spends that in one standstill.
const STANDSTILL_SECONDS: u32 = 120;
/// A jam near a customer stands this far from the nearest.
const JAM_METRES: Range<f64> = 30.0..150.0;
/// On real roads, a truck parks at the kerb where that is so near the door.
const KERB_METRES: f64 = 60.0;
/// Otherwise it parks up to this far east or west of a door, and as far north or south.
const PARKING_METRES: f64 = 20.0;
/// That the driver tells the unit of a shop that is shut.
const TELLING_CHANCE: f64 = 0.5;
const LOADING_SECONDS: u32 = 300;
const OPEN_SECONDS: u32 = 90;
const PROBE_SECONDS: u32 = 60;
/// From halting until the engine is off, and from driving on until the receiver has a fix again.
const ENGINE_OFF_SECONDS: (f64, f64) = (2.0, 30.0);
const WAKING_SECONDS: (f64, f64) = (5.0, 45.0);
const SPARSE_FIX_SECONDS: (f64, f64) = (15.0, 90.0);

/// What a simulated second brings.
#[derive(Clone, Copy)]
pub enum Sensed {
    Reading(Reading),
    /// The driver says whether the customer at a place is served.
    Said {
        place: usize,
        is_served: bool,
    },
    /// The unit has been off, and starts again.
    PowerOn,
}

/// What a truck does at the end of a leg.
enum Halt<'a> {
    Delivery(&'a Stop),
    Look(&'a Look),
    Depot,
}

/// How one truck's sensors behave, all day.
pub struct Habits {
    pub has_door_switch: bool,
    sleeps_at_stops: bool,
    is_off_at_stops: bool,
    seconds_a_fix: u32,
}

impl Habits {
    fn draw(world: &World, random: &mut Random) -> Self {
        let (scenario, has_door_switch) = (world.scenario, random.chance(world.scenario.door_switch_chance));
        // With no draw for a chance of 0, a scenario that does not name it keeps its days.
        let [sleeps, is_sparse, is_off_at_stops] =
            [scenario.engine_off_chance, scenario.sparse_fixes_chance, scenario.reset_chance]
                .map(|chance| chance > 0.0 && random.chance(chance));
        let seconds_a_fix =
            if is_sparse { random.between(SPARSE_FIX_SECONDS.0, SPARSE_FIX_SECONDS.1) as u32 } else { 1 };
        Self { has_door_switch, sleeps_at_stops: sleeps || is_off_at_stops, is_off_at_stops, seconds_a_fix }
    }
}

pub struct Recorder<'a> {
    world: &'a World<'a>,
    streets: &'a Streets,
    vehicle: usize,
    pub habits: Habits,
    /// When the receiver is asleep.
    asleep: Range<u32>,
    random: Random,
    now: u32,
    place: usize,
    spot: Spot,
    /// In metres.
    error: [f64; 2],
    compartments: Vec<ColdBox>,
    /// The driver has said that the shop where the truck stands is shut.
    has_said_so: bool,
    /// How many of the log's legs it has driven.
    legs: usize,
    /// The customers of its plan.
    customers: Vec<Spot>,
    /// Not yet taken. A second without a fix has a tick.
    pub sensed: Vec<(u32, Sensed)>,
}

impl<'a> Recorder<'a> {
    /// It is switched on a little before the first of the truck's `trips` leaves, or could.
    pub fn new(world: &'a World, streets: &'a Streets, vehicle: usize, trips: &[TripReport]) -> Self {
        let leaves = trips.first().map_or(world.instance.vehicles[vehicle].departs, |trip| trip.outset.now);
        let (mut random, place) = (world.of_sensors(vehicle), world.instance.home(vehicle));
        Self {
            world,
            streets,
            vehicle,
            habits: Habits::draw(world, &mut random),
            asleep: 0..0,
            random,
            now: seconds(leaves).saturating_sub(LOADING_SECONDS),
            place,
            spot: Spot::of(world.instance.place(place)),
            error: [0.0; 2],
            compartments: (0..world.instance.type_of(vehicle).all_compartments().len())
                .map(|own| ColdBox::new(world, vehicle, own))
                .collect(),
            has_said_so: false,
            legs: 0,
            customers: trips.iter().flat_map(TripReport::places).map(|at| Spot::of(world.instance.place(at))).collect(),
            sensed: Vec::new(),
        }
    }

    /// Drives what is new in this truck's `log`, and then stands until `now`.
    pub fn catch_up(&mut self, log: &Log, now: f64) -> Result<()> {
        let home = self.world.instance.home(self.vehicle);
        let stops = log.visits.iter().map(|(_, stop)| (&stop.leg, stop.place, stop.arrives, Halt::Delivery(stop)));
        let looks = log.looks.iter().map(|(_, look)| (&look.leg, look.place, look.arrives, Halt::Look(look)));
        let ways_back = log.ways_back.iter().map(|(_, leg, back)| (leg, home, *back, Halt::Depot));
        let mut legs = Vec::from_iter(stops.chain(looks).chain(ways_back));
        legs.sort_by(|a, b| a.0.leaves.total_cmp(&b.0.leaves));
        for (leg, place, arrives, halt) in &legs[self.legs..] {
            self.stand(seconds(leg.leaves));
            if *place != self.place {
                self.start_the_engine();
            }
            self.drive(leg, *place, seconds(*arrives))?;
            match halt {
                Halt::Delivery(stop) => self.serve(stop),
                Halt::Look(look) => self.look(look),
                Halt::Depot => self.stop_the_engine(),
            }
        }
        self.legs = legs.len();
        self.stand(seconds(now));
        Ok(())
    }

    fn drive(&mut self, leg: &Leg, place: usize, arrives: u32) -> Result<()> {
        let (road, door) =
            (self.streets.between(self.world.instance, self.place, place)?, self.world.instance.place(place));
        let in_the_yard = Spot::of(door).moved([0; 2].map(|_| self.random.between(-PARKING_METRES, PARKING_METRES)));
        let at_the_kerb = road.last().copied().filter(|kerb| kerb.metres_to(Spot::of(door)) <= KERB_METRES);
        let to = if place == self.place { self.spot } else { at_the_kerb.unwrap_or(in_the_yard) };
        let (way, mut jam) = (Way::new(self.spot, &road, to), seconds(self.world.jam_minutes(self.place, place)));
        let (halts, jam_at) =
            (self.halts(leg, place, arrives, jam), if jam > 0 { self.near_a_customer(&way) } else { 0.0 });
        let is_halted = |second: &u32| halts.iter().any(|halt| halt.contains(second));
        let tunnel = if self.random.chance(TUNNEL_CHANCE) { self.span(arrives, TUNNEL_SECONDS) } else { 0..0 };
        let moving = ((self.now..arrives).filter(|second| !is_halted(second)).count() as u32).saturating_sub(jam);
        let (step, mut metres) = (way.metres() / f64::from(moving.max(1)), 0.0);
        while self.now < arrives {
            match is_halted(&self.now) {
                true => {}
                false if jam > 0 && metres + step > jam_at => jam -= 1,
                false => metres += step,
            }
            self.spot = way.after(metres);
            self.pass_a_second(!tunnel.contains(&self.now));
        }
        self.has_said_so &= place == self.place;
        (self.place, self.spot) = (place, to);
        Ok(())
    }

    /// The metres along a way to any spot that is a little way from one of the truck's customers, or else to its middle.
    fn near_a_customer(&mut self, way: &Way) -> f64 {
        let is_near = |&metres: &f64| {
            let (spot, customers) = (way.after(metres), self.customers.iter());
            JAM_METRES.contains(&customers.map(|&customer| spot.metres_to(customer)).fold(f64::INFINITY, f64::min))
        };
        let near = Vec::from_iter((0..way.metres() as u32).step_by(20).map(f64::from).filter(is_near));
        near.get(self.random.below(near.len().max(1))).copied().unwrap_or(way.metres() / 2.0)
    }

    /// Breaks, red lights, and one standstill for what a slow leg loses beside the seconds of its `jam`.
    fn halts(&mut self, leg: &Leg, place: usize, arrives: u32, jam: u32) -> Vec<Range<u32>> {
        let driving = seconds(leg.driving_minutes).saturating_sub(jam);
        let usual = seconds(self.world.instance.minutes(self.place, place));
        let lost = Some(driving.saturating_sub(usual)).filter(|&lost| lost >= STANDSTILL_SECONDS).map(f64::from);
        let lights = std::iter::repeat_n(RED_SECONDS, (driving.min(usual) / SECONDS_A_LIGHT) as usize);
        let breaks = leg.breaks.iter().map(|taken| seconds(taken.starts)..seconds(taken.starts + taken.minutes));
        lights.chain(lost.map(|lost| (lost, lost))).map(|lengths| self.span(arrives, lengths)).chain(breaks).collect()
    }

    /// Some time between now and `end`.
    fn span(&mut self, end: u32, (shortest, longest): (f64, f64)) -> Range<u32> {
        let (length, left) = (self.random.between(shortest, longest), f64::from(end.saturating_sub(self.now)));
        let starts = self.now + self.random.between(0.0, (left - length).max(0.0)) as u32;
        starts..starts + length as u32
    }

    fn stop_the_engine(&mut self) {
        if self.habits.sleeps_at_stops {
            let off = self.now + self.random.between(ENGINE_OFF_SECONDS.0, ENGINE_OFF_SECONDS.1) as u32;
            self.asleep = if self.asleep.contains(&self.now) { self.asleep.start } else { off }..u32::MAX;
        }
    }

    fn start_the_engine(&mut self) {
        if self.asleep.end == u32::MAX {
            self.asleep.end = self.now + self.random.between(WAKING_SECONDS.0, WAKING_SECONDS.1) as u32;
        }
    }

    fn look(&mut self, look: &Look) {
        self.stop_the_engine();
        self.stand(seconds(look.leaves));
        self.has_said_so = self.random.chance(TELLING_CHANCE);
        if self.has_said_so {
            self.note(Sensed::Said { place: look.place, is_served: false });
        }
    }

    fn serve(&mut self, stop: &Stop) {
        let (starts, length) = (seconds(stop.starts), seconds(stop.leaves - stop.starts));
        self.stop_the_engine();
        let (kind, customer) = (self.world.instance.type_of(self.vehicle), self.world.instance.customer(stop.place));
        let doors =
            Vec::from_iter((0..self.compartments.len()).filter(|&own| !kind.is_divided() || kind.opens(own, customer)));
        for share in [0.05, 0.7].into_iter().take(1 + usize::from(self.world.opens_again(stop.place))) {
            self.stand(starts + (share * f64::from(length)) as u32);
            let open_seconds = (length / 4).clamp(1, OPEN_SECONDS);
            doors.iter().for_each(|&door| self.move_door(door, Some(open_seconds)));
            self.stand(self.now + open_seconds);
            doors.iter().for_each(|&door| self.move_door(door, None));
        }
        self.stand(seconds(stop.leaves));
        if std::mem::take(&mut self.has_said_so) {
            self.note(Sensed::Said { place: stop.place, is_served: true });
        }
    }

    /// Opens it for so many seconds, or shuts it.
    fn move_door(&mut self, compartment: usize, seconds: Option<u32>) {
        match seconds {
            Some(seconds) => self.compartments[compartment].open(seconds),
            None => self.compartments[compartment].shut(),
        }
        if self.habits.has_door_switch {
            self.note(Sensed::Reading(Reading::DoorOf { compartment: compartment as u8, is_open: seconds.is_some() }));
        }
    }

    fn note(&mut self, sensed: Sensed) {
        if !(self.habits.is_off_at_stops && self.asleep.contains(&self.now)) {
            self.sensed.push((self.now, sensed));
        }
    }

    fn stand(&mut self, until: u32) {
        while self.now < until {
            self.pass_a_second(true);
        }
    }

    fn pass_a_second(&mut self, sees_the_sky: bool) {
        if self.habits.is_off_at_stops && self.now == self.asleep.end {
            self.note(Sensed::PowerOn);
        }
        // Uniform steps of this size keep the error's standard deviation at the scenario's.
        let kept = 1.0 - 1.0 / DRIFT_SECONDS;
        let step = self.world.scenario.fix_noise_metres * (3.0 * (1.0 - kept * kept)).sqrt();
        self.error = self.error.map(|error| kept * error + self.random.between(-step, step));
        let is_wild = self.random.chance(WILD_FIX_CHANCE);
        let error = if is_wild { [0; 2].map(|_| self.random.between(-WILD_METRES, WILD_METRES)) } else { self.error };
        let Spot { lat, lon } = self.spot.moved(error);
        let has_a_fix =
            sees_the_sky && !self.asleep.contains(&self.now) && self.now.is_multiple_of(self.habits.seconds_a_fix);
        let position = Place::Globe { lat, lon }.position().filter(|_| has_a_fix);
        self.note(Sensed::Reading(position.map_or(Reading::Tick, Reading::Fix)));
        for compartment in 0..self.compartments.len() {
            let celsius = self.compartments[compartment].pass_a_second(self.now);
            if self.now.is_multiple_of(PROBE_SECONDS) {
                let celsius = ((10.0 * celsius + self.random.between(-1.0, 1.0)).round() / 10.0) as f32;
                self.note(Sensed::Reading(Reading::CelsiusIn { compartment: compartment as u8, celsius }));
            }
        }
        self.now += 1;
    }
}
