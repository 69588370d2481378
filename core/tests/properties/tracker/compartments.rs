use freshroute_core::protocol::Refusal;
use freshroute_core::track::*;
use freshroute_core::{Error, Field};

use super::drive::*;
use crate::bench::{Bench, Running};

/// A chiller at 4 °C, and a freezer.
fn town() -> Town {
    let mut town = Town::new(&STREET);
    town.setup.further_compartments[0] = Some(Climate::new(-20.0, true));
    town.setup.has_door_switch = true;
    town
}

fn hold_the_freezer(truck: &mut Truck, celsius: f32, minutes: u32) {
    for _ in 0..minutes {
        truck.sense(Reading::CelsiusIn { compartment: 1, celsius });
        truck.stand(60);
    }
}

fn from_the_freezer(unit: &mut Running, number: u8) -> Delivery {
    let Ok(Record::Delivery(one)) = unit.unit.recall(Item::DeliveryFrom { compartment: 1, number }) else { panic!() };
    one
}

#[test]
fn each_compartment_has_its_own_exposure_and_keeps_it_through_a_loss_of_power() {
    let (town, mut bench) = (town(), Bench::default());
    let (first, now) = town.drive(&mut bench, |truck| {
        truck.celsius = Some(0.0);
        hold_the_freezer(truck, -20.0, 1);
        truck.go_to(STREET[0]);
        truck.stand(20);
        truck.open_the_door();
        truck.go_to([3000.0, 0.0]);
        (from_the_freezer(truck.unit, 0), truck.now)
    });
    bench.power_on(|unit| {
        assert_eq!(from_the_freezer(unit, 0), first);
        let mut truck = Truck::new(unit, &town, now, [3000.0, 0.0]);
        truck.celsius = Some(0.0);
        truck.go_to(STREET[1]);
        truck.stand(20);
        truck.open_the_door();
        for number in 0..2 {
            let (chilled, frozen) =
                (truck.unit.deliveries()[usize::from(number)], from_the_freezer(truck.unit, number));
            let slower = chilled.exposure.hours_at_zero[2] / frozen.exposure.hours_at_zero[2];
            assert!((slower - 16.0).abs() < 0.2 && frozen.arrives == chilled.arrives, "{chilled:?} {frozen:?}");
        }
    });
}

#[test]
fn only_a_compartments_own_door_puts_off_its_alarm() {
    let minutes_to_the_alarm = |door: Option<u8>| {
        town().drive(&mut Bench::default(), |truck| {
            truck.go_to([1200.0, 0.0]);
            hold_the_freezer(truck, -12.0, 20);
            for is_open in [true, false] {
                door.into_iter().for_each(|compartment| truck.sense(Reading::DoorOf { compartment, is_open }));
            }
            let minutes = (1..60).find(|_| {
                hold_the_freezer(truck, -12.0, 1);
                truck.unit.status().has_lost_cooling
            });
            let excursion = truck.unit.unit.recall(Item::ExcursionIn { compartment: 1, number: 0 });
            assert!(matches!(excursion, Ok(Record::Excursion(_))) && truck.unit.excursions().is_empty());
            minutes
        })
    };
    assert_eq!(minutes_to_the_alarm(Some(0)), minutes_to_the_alarm(None));
    assert!(minutes_to_the_alarm(Some(1)) > minutes_to_the_alarm(None));
}

#[test]
fn a_reading_of_a_compartment_that_the_truck_lacks_is_refused() {
    town().drive(&mut Bench::default(), |truck| {
        let refusal =
            truck.unit.unit.sense(Time::Now, Reading::DoorOf { compartment: 2, is_open: true }, truck.unit.bench);
        assert_eq!(refusal, Err(Refusal::Input(Error::Unknown { field: Field::Compartment, index: 2 })));
        assert_eq!(truck.unit.unit.recall(Item::Compartment(2)), Ok(Record::Nothing));
    });
}
