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
        assert_eq!((truck.unit.served(), truck.unit.order()), (vec![], vec![1, 2, 3, 4]));
        truck.go_to([3000.0, 0.0]);
        truck.sense(Reading::Served(2));
        assert_eq!((truck.unit.deliveries()[0].evidence, truck.unit.order()), (Evidence::Told, vec![1, 3, 4]));
        assert!(truck.unit.unit.sense(Time::Now, Reading::Served(9), truck.unit.bench).is_err());
    });
}
