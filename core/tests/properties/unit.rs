use freshroute_core::profile::{UnitProblem, UnitWorkspace};
use freshroute_core::protocol::*;
use freshroute_core::*;

use crate::bench::*;
use crate::support::*;

#[test]
fn a_unit_gives_the_plan_of_a_plain_search_for_every_algorithm() {
    let day = Day::random(2, 64, 8, true);
    for &algorithm in Algorithm::ALL {
        let settings = brief(algorithm, 3, 12);
        let (routes, score, _) = Bench::default().power_on(|unit| {
            unit.upload(&day).unwrap();
            unit.tell(&Request::Solve(settings.clone())).unwrap();
            unit.settle();
            unit.outcome(&Request::Best)
        });
        assert_eq!((routes, score.unwrap()), day.solve(&settings), "{algorithm:?}");
    }
}

#[test]
fn one_small_message_makes_it_replan_as_a_plain_replan_does() {
    let (day, mut tables, mut workspace) =
        (Day::random(6, 20, 2, false), UnitProblem::new(), Box::<UnitWorkspace>::default());
    let (mut problem, mut route, mut served) = (day.problem(tables.lend()), (1..=20).collect::<Vec<u16>>(), Vec::new());
    let events = [Event::Cancel { customer: 20 }, Event::Window { customer: 19, earliest: Some(900.0), latest: None }];
    Bench::default().power_on(|unit| {
        unit.set_out(&day);
        for turn in 0..8 {
            let (now, update) = (400.0 + 9.0 * f32::from(turn), events.get(usize::from(turn)));
            unit.report(now, update.map_or(Update::Served(route[0]), |&event| Update::Event { number: turn, event }))
                .unwrap();
            served.extend(update.is_none().then_some(route[0]));
            let mut situation = Situation::new(0, now);
            (situation.served, situation.events) = (&served, &events[..2.min(usize::from(turn) + 1)]);
            let mut replan =
                Replan::new(&mut problem, &route, &situation, &brief(Algorithm::Lns, 1, 30), workspace.lend()).unwrap();
            while replan.step(0) != Status::Finished {}
            route = replan.best().stops().collect();
            assert_eq!(unit.routes(), [route.clone()], "turn {turn}");
        }
    });
}

#[test]
fn a_search_can_be_asked_for_its_best_and_cancelled() {
    let day = Day::random(3, 30, 3, false);
    Bench::default().power_on(|unit| {
        unit.upload(&day).unwrap();
        unit.tell(&Request::Solve(brief(Algorithm::Lns, 1, u64::MAX))).unwrap();
        let (routes, score, searching) = (0..40).map(|_| unit.outcome(&Request::Best)).last().unwrap();
        assert!(searching && day.verify(&(routes, score.unwrap()), "mid-search").0 < 30);
        let (routes, last, searching) = unit.outcome(&Request::Cancel);
        assert!(!searching && !score.unwrap().beats(&last.unwrap()) && unit.routes() == routes);
    });
}

#[test]
fn a_repeated_frame_does_no_harm() {
    let day = Day::random(4, 12, 2, true);
    let settings = brief(Algorithm::Lns, 1, 5);
    Bench::default().power_on(|unit| {
        let mut thrice = |request: &Request| {
            let frame = unit.frame(request);
            let answers =
                unit.feed(&frame.repeat(3), |sequence, reply| (sequence != UNASKED).then_some(reply == Reply::Done));
            assert!(answers.into_iter().flatten().eq([true; 3]));
            Ok::<(), ()>(())
        };
        upload(&day.problem(UnitProblem::new().lend()), &mut thrice).unwrap();
        thrice(&Request::Solve(settings.clone())).unwrap();
        assert_eq!(unit.routes(), day.solve(&settings).0);
    });
}

#[test]
fn bad_frames_get_a_typed_error_and_the_plan_stays() {
    Bench::default().power_on(|unit| {
        assert_eq!(unit.report(400.0, Update::Delay), Err(Refusal::NoDay));
        unit.set_out(&Day::random(1, 9, 1, false));
        let (plan, good) = (unit.routes(), unit.frame(&Request::Route { vehicle: 0, stops: &[2, 1] }));
        let mut refusals = |bytes: &[u8]| {
            unit.feed(bytes, |_, reply| if let Reply::Refused(refusal) = reply { refusal } else { panic!("{reply:?}") })
        };
        for at in 2..good.len() - 1 {
            let mut flipped = good.clone();
            flipped[at] ^= 0x40;
            for damaged in [flipped, [&good[..at], &[0]].concat()] {
                assert_eq!(refusals(&damaged).first(), Some(&Refusal::Corrupt));
            }
        }
        assert_eq!(refusals(&[&[7; 900][..], &[0]].concat()), [Refusal::Corrupt]);
        assert_eq!(refusals(b"\x00\x02\x09\x02\x01\x05\xd7\xa1\x57\x45\x00"), [Refusal::UnknownVersion(9)]);
        assert_eq!(refusals(b"\x00\x02\x01\x07\x01\x63\xda\xb9\x58\x54\x00"), [Refusal::UnknownMessage]);
        assert_eq!(refusals(b"boot chatter, with no zero after it"), []);
        assert_eq!(unit.routes(), plan);
    });
}

#[test]
fn bad_values_get_a_typed_error_and_the_day_stays() {
    let begin = |customers| Request::Begin {
        shape: Shape::new(customers, 1, 1, 0),
        weighting: Weighting::PerUnit,
        driving_weight: 0.0,
    };
    let out_of_range = |field| Err(Refusal::Input(Error::OutOfRange { field, index: 0 }));
    Bench::default().power_on(|unit| {
        unit.set_out(&Day::random(1, 9, 1, false));
        unit.report(400.0, Update::Served(4)).unwrap();
        let plan = unit.routes();
        assert_eq!(
            unit.tell(&begin(65)),
            Err(Refusal::Input(Error::TooMany { field: Field::Customer, needed: 65, limit: 64 }))
        );
        assert_eq!(unit.report(f32::NAN, Update::Served(5)), out_of_range(Field::Now));
        assert_eq!(
            unit.report(400.0, Update::MinutesTo { first: 0, minutes: [f32::NAN; 16] }),
            out_of_range(Field::Travel)
        );
        unit.tell(&begin(3)).unwrap();
        assert_eq!(
            (unit.tell(&Request::Commit), unit.tell(&Request::Records { first: 5, bytes: &[] })),
            (Err(Refusal::OutOfOrder), Err(Refusal::OutOfOrder))
        );
        let departs_at_nan = [0, 9, 0, 0, 0xC0, 0x7F, 0, 0, 0, 0, 0];
        assert_eq!(unit.tell(&Request::Records { first: 0, bytes: &departs_at_nan }), out_of_range(Field::Shift));
        unit.report(400.0, Update::Delay).unwrap();
        assert_eq!(unit.routes(), plan);
    });
}

#[test]
fn random_requests_in_whole_frames_never_make_it_panic() {
    for seed in cases(20) {
        Bench::default().power_on(|unit| {
            let (dice, mut carried_out) = (&mut Dice::new(seed), 0);
            unit.set_out(&Day::random(seed, 6, 2, true));
            for _ in 0..600 {
                let mut bytes: Vec<u8> = (0..80)
                    .map(|_| [0, 1, dice.below(8), 0x44, dice.below(256)][dice.below(5) as usize] as u8)
                    .collect();
                bytes[0] = [dice.below(10) as u8, 9][dice.below(2) as usize];
                bytes[4] = if bytes[0] == 9 { 0x44 } else { bytes[4] };
                carried_out += postcard::from_bytes(&bytes).map_or(0, |request| u32::from(unit.tell(&request).is_ok()));
            }
            assert!(carried_out > 50, "seed {seed}");
        });
    }
}
