//! A town on a flat map, and a truck in it with a noisy receiver.

use freshroute_core::protocol::*;
use freshroute_core::track::*;
use freshroute_core::*;

use crate::bench::*;
use crate::support::*;

/// Metres east and north of the depot.
pub type Spot = [f32; 2];

pub const DEPARTS: u32 = 8 * 3600;
pub const HOME: Spot = [0.0; 2];
pub const STREET: [Spot; 4] = [[2000.0, 0.0], [4000.0, 0.0], [6000.0, 0.0], [8000.0, 0.0]];
const METRES_A_MINUTE: f32 = 600.0;
const NOISE_METRES: f32 = 24.0;

/// The depot is at 60° north, where a degree of longitude is half as long as one of latitude.
pub fn position([east, north]: Spot) -> Position {
    Position { lat: 600_000_000 + (north / 0.011_119_5) as i32, lon: 250_000_000 + (2.0 * east / 0.011_119_5) as i32 }
}

fn metres(from: Spot, to: Spot) -> f32 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

pub struct Town {
    /// The depot first.
    pub spots: Vec<Spot>,
    pub day: Day,
    pub setup: Setup,
}

impl Town {
    /// Each stop takes five minutes.
    pub fn new(stops: &[Spot]) -> Self {
        let (spots, mut truck) = ([&[HOME], stops].concat(), Vehicle::new(0, 100));
        truck.departs = DEPARTS as f32 / 60.0;
        let day = Day {
            weighting: Weighting::PerUnit,
            driving_weight: 0.0,
            vehicles: vec![truck],
            customers: vec![Customer::new(1, 5.0); spots.len()],
            rates: [(); 2].map(|()| vec![Rates::new(0.001, 0.002); spots.len()]),
            limit: None,
            travel: spots.iter().map(|&a| spots.iter().map(|&b| metres(a, b) / METRES_A_MINUTE).collect()).collect(),
        };
        Self { spots, day, setup: Setup::new(DEPARTS) }
    }

    /// Gives a unit its day, with the stops in order.
    pub fn hand_to(&self, unit: &mut Running) {
        unit.set_out(&self.day);
        let places: Vec<Position> = self.spots.iter().copied().map(position).collect();
        unit.unit.track(&places, &self.setup, unit.bench).unwrap();
    }

    /// Has `script` drive a truck that has stood at its depot for the last two minutes.
    pub fn drive<T>(&self, bench: &mut Bench, script: impl FnOnce(&mut Truck) -> T) -> T {
        bench.power_on(|unit| {
            self.hand_to(unit);
            let mut truck = Truck::new(unit, self, DEPARTS - 120, HOME);
            truck.stand(120);
            script(&mut truck)
        })
    }
}

pub struct Truck<'a, 'b> {
    pub unit: &'a mut Running<'b>,
    spots: &'a [Spot],
    dice: Dice,
    pub now: u32,
    pub at: Spot,
    pub sees_the_sky: bool,
    /// What the probe reads, once a minute.
    pub celsius: Option<f32>,
}

impl<'a, 'b> Truck<'a, 'b> {
    pub fn new(unit: &'a mut Running<'b>, town: &'a Town, now: u32, at: Spot) -> Self {
        Self { unit, spots: &town.spots, dice: Dice::new(now.into()), now, at, sees_the_sky: true, celsius: None }
    }

    /// The clock starts again at midnight, as a receiver's does.
    pub fn sense(&mut self, reading: Reading) {
        self.unit.unit.sense(Time::Local(self.now % 86_400), reading, self.unit.bench).unwrap();
        self.unit.settle();
    }

    pub fn stand(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.celsius.filter(|_| self.now.is_multiple_of(60)).inspect(|&read| self.sense(Reading::Celsius(read)));
            let fix = position(self.at.map(|axis| axis + self.dice.up_to(NOISE_METRES) - NOISE_METRES / 2.0));
            self.sense(if self.sees_the_sky { Reading::Fix(fix) } else { Reading::Tick });
            self.now += 1;
        }
    }

    pub fn go_to(&mut self, to: Spot) {
        let (from, seconds) = (self.at, (60.0 * metres(self.at, to) / METRES_A_MINUTE) as u32);
        for second in 1..=seconds {
            self.at = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * second as f32 / seconds as f32);
            self.stand(1);
        }
    }

    pub fn serve(&mut self, customers: impl IntoIterator<Item = u8>) {
        for customer in customers {
            self.go_to(self.spots[usize::from(customer)]);
            self.stand(300);
        }
    }

    pub fn open_the_door(&mut self) {
        self.sense(Reading::Door(true));
        self.stand(30);
        self.sense(Reading::Door(false));
    }
}

impl Running<'_> {
    fn list<T>(&mut self, item: fn(u8) -> Item, read: fn(Record) -> Option<T>) -> Vec<T> {
        (0..).map_while(|number| read(self.unit.recall(item(number)).unwrap())).collect()
    }

    pub fn status(&mut self) -> track::Status {
        let Ok(Record::Status(status)) = self.unit.recall(Item::Status) else { panic!("it is not tracking") };
        status
    }

    pub fn deliveries(&mut self) -> Vec<Delivery> {
        self.list(Item::Delivery, |record| if let Record::Delivery(one) = record { Some(one) } else { None })
    }

    pub fn served(&mut self) -> Vec<u8> {
        self.deliveries().iter().map(|delivery| delivery.customer).collect()
    }

    pub fn excursions(&mut self) -> Vec<Excursion> {
        self.list(Item::Excursion, |record| if let Record::Excursion(one) = record { Some(one) } else { None })
    }

    pub fn arrivals(&mut self) -> Vec<(u8, u32)> {
        let read = |record| if let Record::Arrival { customer, at } = record { Some((customer, at)) } else { None };
        self.list(Item::Arrival, read)
    }

    pub fn order(&mut self) -> Vec<u8> {
        self.arrivals().iter().map(|&(customer, _)| customer).collect()
    }

    /// The routes that it has sent unasked since the last look.
    pub fn unasked_orders(&mut self) -> Vec<Vec<u8>> {
        let read = |sequence, reply: Reply| match reply {
            Reply::Outcome(outcome) if sequence == UNASKED => Some(outcome.routes.to_vec()),
            _ => None,
        };
        self.feed(&[], read).into_iter().flatten().collect()
    }
}

#[track_caller]
pub fn assert_about(found: u32, expected: u32, seconds: u32) {
    assert!(found.abs_diff(expected) <= seconds, "{found} is not within {seconds} s of {expected}");
}
