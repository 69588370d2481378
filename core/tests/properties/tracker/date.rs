use freshroute_core::track::*;

use super::drive::*;
use crate::bench::{Bench, Running};

const DATE: u16 = 20_976;
const DAY: u32 = 86_400;
const HOURS_AHEAD: u32 = 2;

fn town() -> Town {
    let mut town = Town::new(&STREET);
    (town.setup.date, town.setup.utc_offset) = (Some(DATE), 3600 * HOURS_AHEAD as i32);
    town
}

/// Stands at the first stop for five minutes from an hour of the day's clock. The receiver's first fix has no date.
fn visit(unit: &mut Running, day: u16, hour: u32) {
    let from = u32::from(day) * DAY + 3600 * (hour - HOURS_AHEAD);
    for second in 0..300 {
        let time = if second == 0 { Time::Utc(from % DAY) } else { Time::Unix(from + second) };
        unit.unit.sense(time, Reading::Fix(position(STREET[0])), unit.bench).unwrap();
        unit.unit.sense(Time::Now, Reading::Tick, unit.bench).unwrap();
        unit.settle();
    }
}

#[test]
fn a_day_waits_for_its_date_through_any_resets_and_with_a_receiver_that_has_rolled_over() {
    for weeks_behind in [0, 1024] {
        let (mut bench, date) = (Bench::default(), DATE - 7 * weeks_behind);
        bench.power_on(|unit| town().hand_to(unit));
        for (days_before, hour) in [(3, 9), (1, 8), (1, 21)] {
            bench.power_on(|unit| {
                visit(unit, date - days_before, hour);
                assert_eq!((unit.status().now, unit.served()), (None, vec![]), "{days_before} days before");
            });
        }
        // Without a date, so late a start would be taken for the evening before.
        bench.power_on(|unit| {
            visit(unit, date, 19);
            assert_eq!((unit.status().now, unit.served()), (Some(19 * 3600 + 299), vec![1]));
        });
    }
}

#[test]
fn a_date_that_has_passed_is_not_waited_for() {
    Bench::default().power_on(|unit| {
        town().hand_to(unit);
        visit(unit, DATE + 30, 9);
        assert_eq!(unit.served(), [1]);
    });
}
