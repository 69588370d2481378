use freshroute_core::protocol::*;
use freshroute_core::track::*;
use freshroute_core::*;

use super::drive::*;
use crate::bench::*;
use crate::support::*;
use crate::working::day::*;
use crate::working::unit::set_out;

fn seconds(minutes: f32) -> u32 {
    (minutes * 60.0).round() as u32
}

/// The unit has no sensor, so it keeps to the model, and its deliveries are compared too.
#[test]
fn on_an_undisturbed_day_with_any_rules_the_forecast_is_the_schedule_at_every_moment() {
    let (mut breaks, mut reloads) = (0, 0);
    for seed in cases(300) {
        let rules = if seed % 3 == 0 { Rule::ALL.to_vec() } else { mixture(seed) };
        let day = WorkingDay::random(seed, 10, 1, &rules);
        let route = day.solve(&lns(seed, 300)).0.remove(0);
        let activities = day.with_problem(|problem| schedule(problem, 0, &route).0);
        let Some(&Activity::Departure(Departure { at: departs, .. })) = activities.first() else { continue };
        // The tracker counts whole seconds, and half of one can miss a window that the schedule meets on the dot.
        let leaves_between_seconds =
            |activity: &Activity| matches!(activity, Activity::Departure(trip) if (trip.at * 60.0).fract() != 0.0);
        if rules.contains(&Rule::Windows) && activities.iter().any(leaves_between_seconds) {
            continue;
        }
        let planned: Vec<(u8, u32)> =
            visits(&activities).iter().map(|visit| (visit.customer as u8, seconds(visit.arrives))).collect();
        breaks += activities.iter().filter(|activity| matches!(activity, Activity::Break(_))).count();
        reloads += route.iter().filter(|&&stop| stop == DEPOT).count();

        Bench::default().power_on(|unit| {
            set_out(unit, &day, &route);
            // A re-plan that found a better order would be a disturbance.
            unit.tell(&Request::Drive { vehicle: 0, settings: lns(1, 0), min_gain_percent: 100.0 }).unwrap();
            let mut setup = Setup::new(seconds(departs));
            setup.has_receiver = false;
            unit.unit.track(&[], &setup, unit.bench).unwrap();
            for now in (setup.departs - 300..planned.last().unwrap().1 + 300).step_by(97) {
                unit.unit.sense(Time::Local(now), Reading::Tick, unit.bench).unwrap();
                unit.settle();
                let made = unit.deliveries().into_iter().map(|delivery| (delivery.customer, delivery.arrives));
                let found: Vec<(u8, u32)> = made.chain(unit.arrivals()).collect();
                let is_same = |(a, b): (&(u8, u32), &(u8, u32))| a.0 == b.0 && a.1.abs_diff(b.1) <= 1;
                assert!(
                    found.len() == planned.len() && found.iter().zip(&planned).all(is_same),
                    "seed {seed} at {now}: {found:?}, and planned {planned:?} for {route:?}"
                );
            }
        });
    }
    assert!(breaks > 10 && reloads > 10, "{breaks} breaks and {reloads} reloads");
}

#[test]
fn a_truck_that_falls_behind_is_expected_to_rest_on_an_earlier_leg() {
    let mut day = WorkingDay::random(1, 3, 1, &[]);
    (day.base.travel, day.base.limit) = (vec![vec![30.0; 4]; 4], None);
    (day.base.customers, day.base.vehicles[0]) = (vec![Customer::new(1, 10.0); 4], Vehicle::new(0, 9));
    (day.base.vehicles[0].departs, day.breaks[0]) = (360.0, vec![Break::new(45.0, 400.0, 450.0)]);
    let arrivals = |slower: f32| {
        Bench::default().power_on(|unit| {
            set_out(unit, &day, &[1, 2, 3]);
            let event = Event::SlowLeg { from: DEPOT, to: 1, minutes: slower };
            unit.report(360.0, Update::Event { number: 0, event }).unwrap();
            unit.tell(&Request::Route { vehicle: 0, stops: &[1, 2, 3] }).unwrap();
            let mut setup = Setup::new(seconds(360.0));
            setup.has_receiver = false;
            unit.unit.track(&[], &setup, unit.bench).unwrap();
            unit.arrivals().iter().map(|&(_, at)| at / 60).collect::<Vec<_>>()
        })
    };
    assert_eq!([arrivals(0.0), arrivals(30.0)], [[390, 430, 515], [420, 505, 545]]);
}

/// With fixes, the tracker sees the truck stand but cannot know why.
#[test]
fn wherever_on_its_leg_the_driver_rests_the_forecast_stays_the_schedule() {
    let town = Town::new(&STREET);
    // By the schedule, the truck leaves its second stop at 08:16:40, and reaches the third at 08:20 without the break.
    for (earliest, latest, rests_at) in
        [(0.0, 497.0, STREET[1]), (0.0, 500.0, [5000.0, 0.0]), (500.0, 503.0, STREET[2]), (0.0, 481.0, HOME)]
    {
        let mut day = WorkingDay::random(1, 4, 1, &[]);
        (day.base, day.breaks[0]) = (town.day.clone(), vec![Break::new(30.0, earliest, latest)]);
        let activities = day.with_problem(|problem| schedule(problem, 0, &[1, 2, 3, 4]).0);
        let last_arrival = seconds(visits(&activities)[3].arrives);
        Bench::default().power_on(|unit| {
            set_out(unit, &day, &[1, 2, 3, 4]);
            let places: Vec<Position> = town.spots.iter().copied().map(position).collect();
            unit.unit.track(&places, &town.setup, unit.bench).unwrap();
            let mut truck = Truck::new(unit, &town, DEPARTS - 120, HOME);
            truck.stand(120);
            // Until it has stood at a stop for two minutes, it is taken to be still on its way there.
            let check = |truck: &mut Truck| {
                let (expected, now) = (truck.unit.arrivals().last().unwrap().1, truck.now);
                assert!(
                    expected.abs_diff(last_arrival) <= 150,
                    "{rests_at:?}, at {now}: {expected} for {activities:?}"
                );
            };
            for spot in [HOME, STREET[0], STREET[1], [5000.0, 0.0], STREET[2], [7000.0, 0.0]] {
                truck.go_to(spot);
                let minutes = 5 * u32::from(STREET.contains(&spot)) + 30 * u32::from(spot == rests_at);
                check(&mut truck);
                for _ in 0..minutes {
                    truck.stand(60);
                    check(&mut truck);
                }
            }
        });
    }
}
