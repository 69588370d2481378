//! A unit that is driven by plain calls.

use freshroute_core::protocol::*;
use freshroute_core::*;

use crate::bench::*;
use crate::support::*;
use crate::working::day::{WorkingDay, lns, mixture, schedule};

fn stored(day: &Day) -> Vec<u8> {
    encoded(&day.problem(Buffers::new(day.shape().footprint()).lend()))
}

fn out_of_range(field: Field, index: u16) -> Result<(), Refusal> {
    Err(Refusal::Input(Error::OutOfRange { field, index }))
}

#[test]
fn calls_give_the_plan_and_the_schedule_of_a_plain_search() {
    for seed in cases(16) {
        let day = WorkingDay::random(seed, 9, 2, &mixture(seed));
        let (routes, _) = day.solve(&lns(seed, 40));
        Bench::default().power_on(|Running { unit, bench, .. }| {
            unit.load_day(&day.with_problem(|problem| encoded(problem)), Some(7), *bench).unwrap();
            unit.solve(&lns(seed, 40), *bench).unwrap();
            assert_eq!(unit.schedule(0, drop), Err(Refusal::OutOfOrder));
            while unit.poll(*bench) {}
            for (vehicle, route) in (0..).zip(&routes) {
                assert!(unit.best(|best| best.route(vehicle).eq(route.iter().copied())), "seed {seed}");
                let mut activities = Vec::new();
                let score = unit.schedule(vehicle, |activity| activities.push(activity)).unwrap();
                assert_eq!((activities, score), day.with_problem(|problem| schedule(problem, vehicle.into(), route)));
            }
        });
    }
}

#[test]
fn a_drafted_day_names_what_is_missing_and_is_then_driven() {
    Bench::default().power_on(|Running { unit, bench, .. }| {
        assert_eq!(unit.edit_day(|_| Ok(())), Err(Refusal::OutOfOrder));
        unit.begin_day(Shape::new(2, 1, 1, 0), Weighting::PerUnit, *bench).unwrap();
        let fill = |draft: &mut Draft| {
            draft.set_vehicle(0, Vehicle::new(0, 9))?;
            for (customer, other) in [(1, 2), (2, 1)] {
                draft.set_customer(customer, Customer::new(1, 5.0))?;
                draft.set_rates(0, customer, Rates::new(customer.into(), 0.0))?;
                draft.set_travel(DEPOT, customer, 10.0)?;
                draft.set_travel(customer, other, 3.0)?;
            }
            draft.set_travel(1, DEPOT, 10.0)
        };
        unit.edit_day(fill).unwrap();
        let missing = Error::Missing { field: Field::Travel, index: 2, other: DEPOT };
        assert_eq!(unit.commit_day(None, *bench), Err(missing.into()));
        assert_eq!(unit.solve(&lns(1, 9), *bench), Err(Refusal::NoDay));
        unit.edit_day(|draft| draft.set_travel(2, DEPOT, 10.0)).unwrap();
        unit.commit_day(None, *bench).unwrap();
        unit.set_route(0, &[1, 2], *bench).unwrap();
        unit.drive(0, &lns(1, 9), 0.0, *bench).unwrap();
        unit.report(20.0, &Update::Delay, *bench).unwrap();
        while unit.poll(*bench) {}
        let mut visits = Vec::new();
        let note = |activity| visits.extend(if let Activity::Visit(visit) = activity { Some(visit) } else { None });
        unit.schedule(0, note).unwrap();
        assert!(visits.iter().map(|visit| (visit.customer, visit.arrives)).eq([(2, 30.0), (1, 38.0)]));
    });
}

#[test]
fn a_damaged_day_is_refused_and_the_old_one_comes_back() {
    Bench::default().power_on(|running| {
        running.set_out(&Day::random(1, 9, 1, false));
        let (plan, mut bytes) = (running.routes(), stored(&Day::random(2, 5, 1, false)));
        *bytes.last_mut().unwrap() ^= 1;
        assert_eq!(running.unit.load_day(&bytes, None, running.bench), Err(Error::Malformed.into()));
        running.report(400.0, Update::Delay).unwrap();
        assert_eq!(running.routes()[0].len(), plan[0].len());
    });
}

#[test]
fn solve_does_not_drop_a_drive() {
    let (mut bench, solve) = (Bench::default(), Request::Solve(lns(1, 9)));
    bench.power_on(|unit| {
        unit.set_out(&Day::random(1, 9, 1, false));
        unit.report(400.0, Update::Served(4)).unwrap();
        assert_eq!(unit.tell(&solve), Err(Refusal::OutOfOrder));
    });
    bench.power_on(|unit| {
        assert!(unit.about(|about| about.served == [4]) && unit.routes()[0].len() == 8);
        unit.tell(&Request::EndDrive).unwrap();
        assert_eq!((unit.tell(&solve), unit.about(|about| about.vehicle)), (Ok(()), None));
    });
}

#[test]
fn the_clock_does_not_run_backwards() {
    Bench::default().power_on(|unit| {
        unit.set_out(&Day::random(1, 9, 1, false));
        unit.report(420.5, Update::Served(4)).unwrap();
        assert_eq!(unit.report(410.0, Update::Served(5)), out_of_range(Field::Now, 0));
        unit.report(420.0, Update::Served(6)).unwrap();
        assert!(unit.about(|about| (about.served, about.now) == (&[4, 6], Some(420.5))));
    });
}

#[test]
fn two_events_do_not_reverse_a_window() {
    let window = |earliest, latest| Event::Window { customer: 2, earliest, latest };
    let (events, day) = (
        [window(None, Some(450.0)), window(Some(500.0), None), window(None, Some(550.0))],
        Day::random(1, 5, 1, false),
    );
    for (count, expected) in [(1, Ok(())), (2, out_of_range(Field::Event, 1)), (3, Ok(()))] {
        let (mut tables, mut situation) = (Buffers::new(day.shape().footprint()), Situation::new(0, 400.0));
        let (mut problem, mut workspace) = (day.problem(tables.lend()), profile::TruckWorkspace::new());
        situation.events = &events[..count];
        let replan = Replan::new(&mut problem, &[1, 2, 3], &situation, &lns(1, 9), workspace.lend());
        assert_eq!(replan.map(drop).map_err(Refusal::from), expected);
        Bench::default().power_on(|unit| {
            unit.set_out(&day);
            let report = |(number, &event): (u8, _)| {
                let more_follows = usize::from(number) + 1 < count;
                unit.tell(&Request::Report { now: 400.0, update: Update::Event { number, event }, more_follows })
            };
            assert_eq!((0..).zip(&events[..count]).try_for_each(report), expected);
        });
    }
}
