//! What the board senses by itself: a satellite receiver's NMEA on USART2, and a door switch on PA0.

use freshroute_core::track::{Position, Reading, Time};
use freshroute_nmea::{Parser, Sentence};
use stm32f4::stm32f405::GPIOA;

use crate::{clock, serial};

/// Without a fix for so long, the tracker is told the time by the board's clock.
const TICK_MICROSECONDS: u64 = 2_000_000;
/// The switch bounces, and rattles on a rough road, so a change counts once it has lasted so long.
const SETTLING_MICROSECONDS: u64 = 100_000;
/// Bytes taken in one look, so that a flood cannot starve the host's line.
const BYTES_A_LOOK: usize = 128;

pub struct Sensors {
    pins: GPIOA,
    parser: Parser,
    is_door_open: bool,
    /// When the pin was first seen to differ from that.
    door_changed: Option<u64>,
    last_time: u64,
}

impl Sensors {
    /// The door's switch closes to ground while the door is shut.
    pub fn start(pins: GPIOA) -> Self {
        pins.pupdr().modify(|_, w| w.pupdr0().pull_up());
        Self { pins, parser: Parser::new(), is_door_open: false, door_changed: None, last_time: 0 }
    }

    pub fn next(&mut self) -> Option<(Time, Reading)> {
        let (is_door_open, now) = (self.pins.idr().read().idr0().is_high(), clock::microseconds());
        self.door_changed = (is_door_open != self.is_door_open).then(|| self.door_changed.unwrap_or(now));
        if self.door_changed.take_if(|since| now >= *since + SETTLING_MICROSECONDS).is_some() {
            self.is_door_open = is_door_open;
            return Some((Time::Now, Reading::Door(is_door_open)));
        }
        let mut bytes = core::iter::from_fn(|| serial::RECEIVER.receive()).take(BYTES_A_LOOK);
        let reading = match bytes.find_map(|byte| self.parser.push(byte)) {
            Some(Sentence::Fix(fix)) => (
                fix.unix_seconds().map_or(Time::Utc(fix.utc_seconds), Time::Unix),
                Reading::Fix(Position { lat: fix.lat, lon: fix.lon }),
            ),
            _ if now >= self.last_time + TICK_MICROSECONDS => (Time::Now, Reading::Tick),
            _ => return None,
        };
        self.last_time = now;
        Some(reading)
    }
}
