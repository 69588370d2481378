use freshroute_core::protocol::*;
use freshroute_core::track::*;

use super::drive::*;
use crate::bench::*;
use crate::protocol::message;
use crate::support::*;

#[test]
fn records_survive_a_loss_of_power_and_the_day_goes_on() {
    let (town, mut bench) = (Town::new(&STREET), Bench::default());
    let (before, now, at) = town.drive(&mut bench, |truck| {
        truck.celsius = Some(5.0);
        truck.serve([2, 1]);
        truck.go_to([3000.0, 0.0]);
        (truck.unit.deliveries(), truck.now, truck.at)
    });
    bench.power_on(|unit| {
        assert_eq!((unit.deliveries(), unit.order()), (before, vec![3, 4]));
        let mut truck = Truck::new(unit, &town, now + 5, at);
        truck.celsius = Some(5.0);
        truck.serve([3, 4]);
        let deliveries = truck.unit.deliveries();
        assert_eq!(truck.unit.served(), [2, 1, 3, 4]);
        assert_eq!((deliveries[3].departed, deliveries[3].exposure.unmeasured_minutes), (deliveries[0].departed, 0.0));
    });
}

#[test]
fn a_cut_at_any_byte_keeps_earlier_records_and_a_stop_is_served_or_to_come() {
    let (town, mut bench) = (Town::new(&STREET), Bench::with(Flash::new(4096)));
    let (first, now) = town.drive(&mut bench, |truck| {
        truck.serve([1]);
        truck.go_to([3000.0, 0.0]);
        (truck.unit.deliveries()[0], truck.now)
    });
    let mut counts = Vec::new();
    for power in 0..400 {
        let mut bench = Bench::with(Flash { power, ..bench.flash.clone() });
        bench.power_on(|unit| Truck::new(unit, &town, now, HOME).sense(Reading::Served(2)));
        bench.flash.power = usize::MAX;
        let (deliveries, all) = bench.power_on(|unit| (unit.deliveries(), [unit.served(), unit.order()].concat()));
        assert_eq!((deliveries[0], all), (first, vec![1, 2, 3, 4]), "cut at byte {power}");
        counts.push(deliveries.len());
    }
    counts.dedup();
    assert_eq!(counts, [1, 2]);
}

#[test]
fn ten_hours_of_the_fullest_day_at_a_fix_a_second_cost_one_erase() {
    let stops: Vec<Spot> = (1..=64).map(|number| [2600.0 * number as f32, 0.0]).collect();
    let mut bench = Bench::with(Flash::new(128 * 1024));
    Town::new(&stops).drive(&mut bench, |truck| {
        truck.celsius = Some(4.0);
        truck.serve(1..=64);
        truck.stand(DEPARTS + 36_000 - truck.now);
        assert_eq!(truck.unit.served().len(), 64);
    });
    assert_eq!(bench.flash.erases, 1);
}

#[test]
fn no_stream_of_readings_panics_or_loses_a_stop() {
    for seed in cases(60) {
        let (mut town, dice) = (Town::new(&STREET), &mut Dice::new(seed));
        town.day = Day::random(seed, 4, 1, true);
        (town.setup.has_receiver, town.setup.has_door_switch) = (!dice.one_in(4), dice.one_in(2));
        (town.setup.products[0], town.setup.forecast_type) =
            (Some(Keeping::new(dice.up_to(9.0), 50.0)), Some(1 - town.day.vehicles[0].vehicle_type));
        town.setup.further_compartments[dice.below(2) as usize] = Some(Climate::new(-20.0, true));
        town.setup.date = dice.one_in(2).then(|| dice.below(3) as u16);
        let (mut bench, mut now, mut spot) = (Bench::default(), DEPARTS, HOME);
        bench.power_on(|unit| town.hand_to(unit));
        for _ in 0..4 {
            bench.power_on(|unit| {
                for _ in 0..300 {
                    now += if dice.one_in(50) { dice.below(100_000) } else { dice.below(40) };
                    spot = if dice.one_in(12) { town.spots[dice.below(5) as usize] } else { spot };
                    let time = [
                        Time::Now,
                        Time::Utc(dice.below(u32::MAX)),
                        Time::Unix(now << dice.below(20)),
                        Time::Local(now),
                    ];
                    let reading = match dice.below(30) {
                        0 => Reading::Fix(Position { lat: dice.below(u32::MAX) as i32, lon: i32::MIN }),
                        1 => Reading::Celsius(f32::from_bits(dice.below(u32::MAX))),
                        2 => Reading::Served(dice.below(7) as u16),
                        3 => Reading::NotServed(dice.below(7) as u16),
                        4..7 => Reading::Door(dice.one_in(2)),
                        7 => Reading::DoorOf { compartment: dice.below(9) as u8, is_open: dice.one_in(2) },
                        14 => Reading::CelsiusIn { compartment: dice.below(4) as u8, celsius: dice.up_to(30.0) },
                        8..14 => Reading::Celsius(dice.up_to(30.0)),
                        _ => Reading::Fix(position(spot)),
                    };
                    let _ = unit.unit.sense(time[dice.below(20).min(3) as usize], reading, unit.bench);
                }
                unit.settle();
                let (served, order) = (unit.served(), unit.order());
                let times = |customer| served.iter().chain(&order).filter(|&&other| other == customer).count();
                // Where roads are closed, the advice leaves out what cannot be reached.
                let least = usize::from(town.day.travel.concat().iter().all(|minutes| minutes.is_finite()));
                assert!((1..=4).all(|one| (least..=1).contains(&times(one))), "seed {seed}: {served:?} {order:?}");
            });
        }
    }
}

#[test]
fn its_messages_are_pinned() {
    let place = Position { lat: 1, lon: -1 };
    let setup = "00 00 01 00 00 00 80 40 01 00 00 c0 3f 00 00 20 40 00 00 80 40 00 00 00 41 00 00 00 00 00 00 00 00 00";
    let requests = [
        (Request::Place { number: 3, position: place }, "0e 03 02 01"),
        (Request::Track(Setup::new(0)), &format!("0f {setup}")),
        (Request::Readings(&[1, 60, 0]), "10 03 01 3c 00"),
        (Request::Recall(Item::Status), "11 00"),
        (Request::Recall(Item::Place(2)), "11 05 02"),
        (Request::Recall(Item::Compartment(1)), "11 06 01"),
        (Request::Recall(Item::DeliveryFrom { compartment: 1, number: 2 }), "11 07 01 02"),
        (Request::Recall(Item::ExcursionIn { compartment: 1, number: 2 }), "11 08 01 02"),
    ];
    requests.iter().for_each(|(request, bytes)| assert_eq!(message(request), *bytes));
    let readings = [
        ((Time::Now, Reading::Fix(place)), "00 01 02 01"),
        ((Time::Local(60), Reading::Door(true)), "01 3c 02 01"),
        ((Time::Utc(60), Reading::Celsius(2.0)), "02 3c 03 00 00 00 40"),
        ((Time::Now, Reading::NotServed(4)), "00 05 04"),
        ((Time::Unix(1), Reading::DoorOf { compartment: 2, is_open: true }), "03 01 06 02 01"),
        ((Time::Now, Reading::CelsiusIn { compartment: 1, celsius: 2.0 }), "00 07 01 00 00 00 40"),
    ];
    readings.iter().for_each(|(reading, bytes)| assert_eq!(message(reading), *bytes));
    Bench::default().power_on(|unit| {
        Town::new(&STREET).hand_to(unit);
        let served =
            postcard::to_slice(&(Time::Local(DEPARTS + 60), Reading::Served(2)), &mut [0; 9]).unwrap().to_vec();
        let status = unit.ask(&Request::Readings(&served), |reply| message(&reply));
        assert_eq!(status, "07 01 01 bc e1 01 00 00 00 00 01 00 00 00 01");
        let delivery = format!("07 02 02 03 01 01 80 e1 01 bc e1 01 bc e1 01{} 00 00 80 3f", " 00".repeat(20));
        assert_eq!(unit.ask(&Request::Recall(Item::Delivery(0)), |reply| message(&reply)), delivery);
    });
}
