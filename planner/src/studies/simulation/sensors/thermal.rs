//! The air of one compartment as one store of heat, which drifts to its own temperature or to that outside.

use crate::model::{Event, Trouble};
use crate::studies::simulation::world::World;

/// Without cooling, the box goes 63% of the way to the temperature outside in this time.
const WARMING_SECONDS: f64 = 3600.0;

pub struct ColdBox {
    celsius: f64,
    own: f64,
    outside: f64,
    opening_warms: f64,
    /// Likewise, to its own with cooling.
    cooling_seconds: f64,
    /// Of the present opening; `None` while its door is shut.
    rise_a_second: Option<f64>,
    /// In minutes.
    fails_at: f64,
}

impl ColdBox {
    pub fn new(world: &World, vehicle: usize, compartment: usize) -> Self {
        let (instance, kind) = (world.instance, &world.instance.type_of(vehicle).all_compartments()[compartment]);
        let failure = world.so_far(f64::INFINITY).find_map(|trouble| match trouble {
            Trouble::Event(Event::CoolingLost { as_type, since }) if as_type.reaches(compartment) => {
                let warm = instance.vehicle_type(as_type.kind).all_compartments();
                Some((warm.get(compartment).unwrap_or(&warm[0]), since))
            }
            _ => None,
        });
        let own = kind.usual_celsius(instance.outside_celsius);
        Self {
            celsius: own,
            own,
            outside: failure.map_or(own, |(warm, _)| warm.usual_celsius(instance.outside_celsius)),
            opening_warms: kind.opening_warms_celsius(),
            cooling_seconds: (60.0 * kind.opening_minutes()).max(1.0),
            rise_a_second: None,
            fails_at: failure.map_or(f64::INFINITY, |(_, since)| since),
        }
    }

    /// An opening's warmth comes in over so many seconds.
    pub fn open(&mut self, seconds: u32) {
        self.rise_a_second = Some(self.opening_warms / f64::from(seconds));
    }

    pub fn shut(&mut self) {
        self.rise_a_second = None;
    }

    /// Returns its temperature.
    pub fn pass_a_second(&mut self, now: u32) -> f64 {
        let has_failed = f64::from(now) >= 60.0 * self.fails_at;
        self.celsius += match (self.rise_a_second, has_failed) {
            (Some(rise), true) => rise.min((self.outside - self.celsius).max(0.0)),
            (Some(rise), false) => rise,
            (None, true) => (self.outside - self.celsius) / WARMING_SECONDS,
            (None, false) => (self.own - self.celsius) / self.cooling_seconds,
        };
        self.celsius
    }
}
