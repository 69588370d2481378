#![allow(missing_docs)]
//! What must hold for any input to the parsers that we wrote. `fuzz/` and the seeded tests below both call these.

use freshroute_core::protocol::{Deframer, Frame};

use crate::engine;
use crate::input::benchmark::Objective;
use crate::input::{self, Input};
use crate::model::{Customer, Instance, Vehicle, clock};

/// VRPLIB, Solomon or JSON: whatever is accepted can be checked, and written as JSON that reads back.
pub fn instance(bytes: &[u8]) -> bool {
    let read_as = |bytes: &[u8], objective| {
        input::read_instance(
            &Input::bytes("", bytes),
            &input::Options { objective, ..input::Options::default() },
            &mut Vec::new(),
        )
    };
    let read = |bytes: &[u8]| read_as(bytes, Objective::Latency);
    let given = read(bytes).or_else(|_| read_as(bytes, Objective::Distance));
    let Some(instance) = given.ok().filter(|instance| instance.places() < 200) else { return false };
    let cost = engine::check(&instance, &vec![instance.customer_places().collect()]).map(|report| report.cost());
    assert!(cost.as_ref().is_ok_and(|cost| cost.is_finite()), "{cost:?}");
    let again = crate::output::instance::json(&instance).and_then(|json| read(&json));
    assert_eq!(again.map(|again| again.places()).map_err(|error| format!("{error:#}")), Ok(instance.places()));
    true
}

pub fn sol(bytes: &[u8]) -> bool {
    let vehicles = vec![Vehicle { max_trips: 2, ..Vehicle::new(String::new(), 0, 1.0, 0.0) }; 3];
    let day = Instance { customers: vec![Customer::default(); 12], vehicles, ..Instance::default() };
    let routes = input::plan::sol::read(&String::from_utf8_lossy(bytes), &day);
    routes.inspect(|routes| assert!(routes.iter().flatten().flatten().all(|&stop| stop <= 12))).is_ok()
}

pub fn clock_time(bytes: &[u8]) -> bool {
    let read_back = |minutes: &f64| {
        assert!(clock::parse(&clock::exact(*minutes)).is_ok_and(|again| (again - minutes).abs() < 1e-6))
    };
    clock::parse(&String::from_utf8_lossy(bytes)).inspect(read_back).is_ok()
}

/// As noise, after which the next frame must be found; and as a message inside a whole frame.
pub fn frames(bytes: &[u8]) -> bool {
    let mut deframer = Deframer::new();
    let mut feed = |bytes: &[u8]| {
        bytes
            .iter()
            .filter(|&&byte| {
                deframer.push(byte).is_some_and(|packet| packet.is_ok_and(|packet| packet.request().is_ok()))
            })
            .count()
    };
    feed(bytes);
    let frame = postcard::from_bytes(bytes).ok().and_then(|request| Frame::request(1, &request));
    frame.inspect(|frame| assert!(feed(frame.bytes()) >= 1)).is_some()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Damages a sample in many small ways. Some of the results must be accepted, and some refused.
    fn mutate(sample: &[u8], check: fn(&[u8]) -> bool) {
        let words = [
            "-1",
            "0",
            "1e38",
            "1e-320",
            "NaN",
            "99999999999",
            ":",
            "\n",
            " ",
            "é",
            "EOF",
            "EXPLICIT",
            "GEO",
            "null",
            ".",
        ];
        let (rng, mut outcomes) = (&mut Rng::with_seed(1), [false; 2]);
        for _ in 0..1500 {
            let mut bytes = sample.to_vec();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(0..=bytes.len());
                let end = bytes.len().min(start + rng.usize(0..4));
                let piece = if rng.bool() {
                    words[rng.usize(0..words.len())].into()
                } else {
                    vec![rng.u8(..); rng.usize(0..2)]
                };
                bytes.splice(start..end, piece);
            }
            outcomes[usize::from(check(&bytes))] = true;
        }
        assert_eq!(outcomes, [true; 2]);
    }

    #[test]
    fn damaged_instances_are_refused_or_sound() {
        for name in ["ring.vrp", "solomon-30.txt", "annex4.json", "every-rule.json", "depots.vrp"] {
            mutate(&std::fs::read(format!("{}/../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(), instance);
        }
    }

    #[test]
    fn damaged_plans_times_and_frames_are_refused_or_sound() {
        mutate(b"Route #1: 3 7 0 2\nRoute #2: 12 1\nCost 247\n", sol);
        mutate(b"11:59:59.5 PM", clock_time);
        mutate(&[9, 0, 0, 17, 68, 3, 2, 2, 5, 0, 1, 0, 0, 0, 64, 0], frames);
    }
}
