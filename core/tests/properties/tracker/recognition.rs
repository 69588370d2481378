use freshroute_core::track::*;

use super::drive::*;
use crate::bench::Bench;

fn served_after(town: &Town, script: impl FnOnce(&mut Truck)) -> Vec<u8> {
    town.drive(&mut Bench::default(), |truck| {
        script(truck);
        truck.unit.served()
    })
}

#[test]
fn a_stand_at_a_stop_is_a_delivery_with_its_times() {
    Town::new(&STREET).drive(&mut Bench::default(), |truck| {
        truck.serve([1]);
        truck.go_to([3000.0, 0.0]);
        let [delivery] = truck.unit.deliveries()[..] else { panic!() };
        assert_eq!((delivery.customer, delivery.evidence), (1, Evidence::Stood));
        assert_about(delivery.departed, DEPARTS, 15);
        assert_about(delivery.arrives, DEPARTS + 200, 15);
        assert_about(delivery.leaves, DEPARTS + 500, 15);
        let arrivals = truck.unit.arrivals();
        assert_eq!(arrivals.len(), 3);
        (0..).zip(arrivals).for_each(|(index, (_, at))| assert_about(at, DEPARTS + 700 + 500 * index, 15));
    });
}

#[test]
fn driving_past_a_red_light_at_the_door_and_a_jam_elsewhere_serve_nobody() {
    let served = served_after(&Town::new(&STREET), |truck| {
        truck.go_to(STREET[0]);
        truck.stand(50);
        truck.go_to([3500.0, 0.0]);
        truck.stand(1800);
        truck.go_to([9000.0, 0.0]);
    });
    assert_eq!(served, [0; 0]);
}

#[test]
fn the_driver_may_take_any_order() {
    assert_eq!(served_after(&Town::new(&STREET), |truck| truck.serve([3, 1, 4, 2])), [3, 1, 4, 2]);
}

#[test]
fn two_shops_in_one_street_are_served_one_at_a_time() {
    let town = Town::new(&[[2000.0, 0.0], [2035.0, 0.0], [4000.0, 0.0]]);
    assert_eq!(served_after(&town, |truck| truck.serve([1, 3])), [1, 3]);
    assert_eq!(served_after(&town, |truck| truck.serve([2, 3])), [2, 3]);
    assert_eq!(served_after(&town, |truck| truck.serve([1, 1, 3])), [1, 2, 3]);
}

#[test]
fn with_a_door_switch_an_opening_is_a_delivery_and_a_wait_is_not() {
    let mut town = Town::new(&STREET);
    town.setup.has_door_switch = true;
    let served = served_after(&town, |truck| {
        truck.serve([1]);
        truck.go_to(STREET[1]);
        truck.stand(10);
        truck.open_the_door();
        truck.go_to([5000.0, 0.0]);
        truck.open_the_door();
    });
    assert_eq!(served, [2]);
}

#[test]
fn in_a_tunnel_it_says_so_and_the_model_drives_on() {
    Town::new(&STREET).drive(&mut Bench::default(), |truck| {
        truck.serve([1]);
        truck.go_to([2300.0, 0.0]);
        truck.sees_the_sky = false;
        truck.go_to([3800.0, 0.0]);
        assert!(!truck.unit.status().has_fix);
        assert_about(truck.unit.arrivals()[0].1, DEPARTS + 700, 15);
        truck.sees_the_sky = true;
        truck.serve([2]);
        assert_eq!((truck.unit.served(), truck.unit.status().has_fix), (vec![1, 2], true));
    });
}

#[test]
fn without_a_fix_an_opening_is_presumed_to_be_at_the_next_stop() {
    Town::new(&STREET).drive(&mut Bench::default(), |truck| {
        truck.serve([1]);
        truck.sees_the_sky = false;
        truck.go_to(STREET[1]);
        truck.open_the_door();
        truck.stand(120);
        let last = *truck.unit.deliveries().last().unwrap();
        assert_eq!((last.customer, last.evidence), (2, Evidence::Presumed));
    });
}

#[test]
fn the_clock_counts_on_past_midnight() {
    let (mut town, departs) = (Town::new(&STREET), 86_400 - 600);
    town.setup.departs = departs;
    Bench::default().power_on(|unit| {
        town.hand_to(unit);
        let mut truck = Truck::new(unit, &town, departs, HOME);
        truck.serve(1..=3);
        assert_eq!((truck.unit.served(), truck.unit.status().wild_readings), (vec![1, 2, 3], 0));
        assert_about(truck.unit.deliveries()[2].arrives, 86_400 + 600, 15);
    });
}

#[test]
fn the_driver_can_correct_it_either_way() {
    Town::new(&STREET).drive(&mut Bench::default(), |truck| {
        truck.serve([1]);
        truck.sense(Reading::NotServed(1));
        truck.stand(600);
        assert_eq!((truck.unit.served(), truck.unit.order()), (vec![], vec![2, 3, 4, 1]));
        truck.go_to([3000.0, 0.0]);
        truck.sense(Reading::Served(2));
        assert_eq!((truck.unit.deliveries()[0].evidence, truck.unit.order()), (Evidence::Told, vec![3, 4, 1]));
        assert!(truck.unit.unit.sense(Time::Now, Reading::Served(9), truck.unit.bench).is_err());
    });
}

#[test]
fn a_stop_at_which_the_receiver_sleeps_is_served_once_it_wakes() {
    // From so many metres before the stop, after so many seconds there, until so many metres past it.
    for (before, awake, past, evidence) in
        [(0.0, 20, 0.0, Evidence::Stood), (0.0, 0, 300.0, Evidence::Stood), (400.0, 0, 400.0, Evidence::Presumed)]
    {
        Town::new(&STREET).drive(&mut Bench::default(), |truck| {
            truck.go_to([2000.0 - before, 0.0]);
            truck.stand(awake);
            truck.sees_the_sky = false;
            truck.serve([1]);
            truck.go_to([2000.0 + past, 0.0]);
            truck.sees_the_sky = true;
            truck.go_to([3000.0, 0.0]);
            let [delivery] = truck.unit.deliveries()[..] else { panic!("{before} {awake} {past}") };
            assert_eq!((delivery.customer, delivery.evidence), (1, evidence));
            assert_about(delivery.arrives, DEPARTS + 200, 30);
            assert_about(delivery.leaves, DEPARTS + 500 + awake, 30);
        });
    }
}

#[test]
fn a_tunnel_past_a_stop_and_a_break_with_the_engine_off_before_one_serve_nobody() {
    let served = served_after(&Town::new(&STREET), |truck| {
        truck.go_to([1400.0, 0.0]);
        truck.stand(20);
        truck.sees_the_sky = false;
        truck.stand(1800);
        truck.go_to([1600.0, 0.0]);
        truck.sees_the_sky = true;
        truck.go_to([1950.0, 0.0]);
        truck.sees_the_sky = false;
        truck.go_to([3500.0, 0.0]);
        truck.sees_the_sky = true;
        truck.stand(10);
    });
    assert_eq!(served, [0; 0]);
}

#[test]
fn a_unit_that_is_off_at_each_stop_recognises_them_all() {
    for seconds_before_it_is_off in [0, 30, 200] {
        let (town, mut bench) = (Town::new(&STREET), Bench::default());
        town.drive(&mut bench, |truck| {
            truck.go_to(STREET[0]);
            truck.stand(seconds_before_it_is_off);
        });
        for stop in 0..STREET.len() {
            let served = bench.power_on(|unit| {
                // It has its first fix 20 s after it has driven on.
                let mut truck =
                    Truck::new(unit, &town, DEPARTS + 520 + 500 * stop as u32, [STREET[stop][0] + 200.0, 0.0]);
                truck.go_to([STREET[stop][0] + 2000.0, 0.0]);
                let served = truck.unit.deliveries();
                truck.stand(seconds_before_it_is_off);
                served
            });
            assert_eq!(served.len(), stop + 1, "{seconds_before_it_is_off}");
            assert_about(served[stop].arrives, DEPARTS + 200 + 500 * stop as u32, 30);
            assert_about(served[stop].leaves, DEPARTS + 500 + 500 * stop as u32, 30);
        }
    }
}

/// With the engine off from the first of these customers until the truck has left the last.
fn serve_asleep(truck: &mut Truck, first: Spot, customers: &[u8], wakes_at: Spot) {
    truck.go_to(first);
    truck.sees_the_sky = false;
    truck.serve(customers.iter().copied());
    truck.go_to(wakes_at);
    truck.sees_the_sky = true;
}

#[test]
fn a_neighbour_who_is_served_before_the_receiver_wakes_is_presumed_and_one_who_is_not_yet_is_seen() {
    let town = Town::new(&[[2000.0, 0.0], [2150.0, 0.0], [4000.0, 0.0]]);
    for (unseen, evidence) in [(&[1, 2][..], Evidence::Presumed), (&[1], Evidence::Stood)] {
        town.drive(&mut Bench::default(), |truck| {
            serve_asleep(truck, [2000.0, 0.0], unseen, [1950.0 + 150.0 * unseen.len() as f32, 0.0]);
            truck.serve(unseen.len() as u8 + 1..=3);
            let [first, second, third] = truck.unit.deliveries()[..] else { panic!("{unseen:?}") };
            assert_eq!(([first.customer, second.customer, third.customer], second.evidence), ([1, 2, 3], evidence));
            assert_about(second.arrives, DEPARTS + 515, 30);
        });
    }
}

#[test]
fn a_quick_stop_that_passed_unseen_is_presumed_once_the_truck_goes_on_without_it() {
    let mut town = Town::new(&[[2000.0, 0.0], [2150.0, 0.0], [4000.0, 0.0]]);
    town.day.customers[1].service_minutes = 15.0;
    town.drive(&mut Bench::default(), |truck| {
        serve_asleep(truck, [2000.0, 0.0], &[1, 2], [2075.0, 150.0]);
        truck.stand(5);
        assert_eq!(truck.unit.served(), [1]);
        truck.go_to([3000.0, 0.0]);
        assert_eq!(truck.unit.served(), [1, 2]);
    });
}

#[test]
fn a_door_switch_is_not_trusted_for_the_time_in_which_the_unit_was_off() {
    let (mut town, mut bench) = (Town::new(&STREET), Bench::default());
    town.setup.has_door_switch = true;
    town.drive(&mut bench, |truck| truck.go_to(STREET[0]));
    bench.power_on(|unit| {
        Truck::new(unit, &town, DEPARTS + 520, [2200.0, 0.0]).go_to([3000.0, 0.0]);
        assert_eq!(unit.served(), [1]);
    });
}

#[test]
fn a_wild_fix_on_waking_loses_no_stop() {
    let served = served_after(&Town::new(&STREET), |truck| {
        serve_asleep(truck, STREET[0], &[1], [2200.0, 0.0]);
        truck.sense(Reading::Fix(position([9000.0, 9000.0])));
        truck.go_to([3000.0, 0.0]);
    });
    assert_eq!(served, [1]);
}

#[test]
fn a_shop_that_was_shut_is_served_when_the_driver_comes_back() {
    // He says so before the tracker has taken it for served, or after, or not at all.
    for says_so_after in [Some(30), Some(130), None] {
        Town::new(&STREET).drive(&mut Bench::default(), |truck| {
            truck.go_to(STREET[0]);
            truck.stand(says_so_after.unwrap_or(130));
            if says_so_after.is_some() {
                truck.sense(Reading::NotServed(1));
                truck.stand(300);
                assert_eq!((truck.unit.served(), truck.unit.order()), (vec![], vec![2, 3, 4, 1]));
            }
            truck.serve([2, 1]);
            assert_eq!(truck.unit.served(), [2, 1], "{says_so_after:?}");
            assert_about(truck.unit.deliveries()[1].arrives, truck.now - 300, 15);
        });
    }
}

#[test]
fn a_look_at_a_shop_before_it_opens_and_a_jam_near_a_later_stop_are_no_deliveries() {
    let mut town = Town::new(&[[2000.0, 0.0], [4000.0, 0.0], [1000.0, 80.0]]);
    town.day.customers[1].earliest = DEPARTS as f32 / 60.0 + 60.0;
    town.day.customers[3].service_minutes = 10.0;
    let served = served_after(&town, |truck| {
        truck.go_to([1000.0, 0.0]);
        truck.stand(240);
        truck.go_to([2000.0, 0.0]);
        truck.stand(180);
        truck.serve([2]);
    });
    assert_eq!(served, [2]);
}

#[test]
fn a_stop_that_the_driver_passes_over_is_expected_last_unless_it_is_on_his_way() {
    Town::new(&STREET).drive(&mut Bench::default(), |truck| {
        truck.serve([1, 3]);
        truck.go_to([7400.0, 0.0]);
        assert_eq!(truck.unit.order(), [4, 2]);
        assert_about(truck.unit.arrivals()[0].1, truck.now + 60, 15);
    });
    Town::new(&[[2000.0, 0.0], [2500.0, 0.0], [0.0, 3000.0]]).drive(&mut Bench::default(), |truck| {
        truck.serve([2]);
        assert_eq!(truck.unit.order(), [1, 3]);
    });
}
