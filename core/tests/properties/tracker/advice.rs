use freshroute_core::Rates;
use freshroute_core::track::*;

use super::drive::*;
use crate::bench::Bench;

/// The plan reaches the last stop at 08:28, which has until 08:35.
fn town_with_a_deadline() -> Town {
    let mut town = Town::new(&STREET);
    town.day.customers[4].latest = 515.0;
    town
}

#[test]
fn a_truck_that_keeps_its_times_gets_no_advice() {
    town_with_a_deadline().drive(&mut Bench::default(), |truck| {
        truck.serve(1..=4);
        assert_eq!((truck.unit.status().advice, truck.unit.unasked_orders()), (None, vec![]));
    });
}

#[test]
fn a_delay_brings_a_better_order_unasked_and_no_nagging() {
    town_with_a_deadline().drive(&mut Bench::default(), |truck| {
        truck.go_to([300.0, 0.0]);
        truck.go_to([-300.0, 0.0]);
        truck.stand(600);
        let advice = truck.unit.status().advice.unwrap();
        let order = truck.unit.order();
        assert_eq!((advice.number, advice.reason), (1, Reason::Late));
        assert_eq!(truck.unit.unasked_orders(), [[&order[..], &[0]].concat()]);
        truck.serve(order);
        // The old order would be over five minutes late.
        assert!(truck.unit.deliveries().iter().all(|delivery| delivery.late_minutes < 1.0));
        assert_eq!(truck.unit.status().advice, Some(advice));
    });
}

#[test]
fn the_stop_that_the_truck_is_about_to_reach_stays_the_next() {
    town_with_a_deadline().drive(&mut Bench::default(), |truck| {
        truck.go_to([1700.0, 0.0]);
        for _ in 0..60 {
            truck.stand(60);
            assert_eq!(truck.unit.order()[0], 1);
        }
        assert!(truck.unit.order()[3] != 4 && truck.unit.status().advice.unwrap().number == 1);
    });
}

#[test]
fn goods_that_a_warm_box_would_spoil_come_sooner() {
    let stops: Vec<Spot> = (1..=12).map(|number| [1000.0 * number as f32, 0.0]).collect();
    let mut town = Town::new(&stops);
    town.day.limit = Some(([Rates::new(0.0002, 0.0); 2], 0.045, (0..=12).map(|place| place == 12).collect()));
    (town.setup.products[0], town.setup.forecast_type) = (Some(Keeping::new(0.007, 4.0)), Some(1));
    let advice_at = |celsius| {
        town.drive(&mut Bench::default(), |truck| {
            truck.celsius = Some(celsius);
            truck.serve(1..=2);
            (truck.unit.status().advice.map(|advice| advice.reason), truck.unit.order().last() == Some(&12))
        })
    };
    assert_eq!([advice_at(4.0), advice_at(14.0)], [(None, true), (Some(Reason::Spoilage), false)]);
}
