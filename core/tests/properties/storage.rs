//! What a unit asks of its flash.

use freshroute_core::protocol::*;
use freshroute_core::*;

use crate::bench::*;
use crate::power_loss::state;
use crate::support::*;

fn drive_a_little(unit: &mut Running) {
    unit.set_out(&Day::random(7, 6, 2, true));
    unit.report(400.0, Update::Served(2)).unwrap();
    unit.report(410.0, Update::Event { number: 0, event: Event::Cancel { customer: 5 } }).unwrap();
    unit.settle();
}

fn after(flash: Flash, work: impl FnOnce(&mut Running)) -> Flash {
    let mut bench = Bench::with(flash);
    bench.power_on(work);
    bench.flash
}

#[test]
fn words_of_every_size_keep_the_same_day_and_go_on_after_a_restart() {
    let serve = |unit: &mut Running| unit.report(420.0, Update::Served(1)).unwrap();
    let states = (1..=32).map(|word_size| {
        let flash = after(after(Flash { word_size, ..Flash::new(4096) }, drive_a_little), serve);
        assert_eq!(flash.erases, 1, "words of {word_size}");
        state(&flash)
    });
    let states: Vec<String> = states.collect();
    assert!(states[0].contains("Ok(())") && states.iter().all(|state| *state == states[0]));
}

#[test]
fn a_day_survives_a_change_of_word_size() {
    let before = after(Flash::new(4096), drive_a_little);
    let after = after(Flash { word_size: 16, ..before.clone() }, |unit| unit.report(500.0, Update::Delay).unwrap());
    assert_eq!((state(&after), after.erases), (state(&before), 2));
}

#[test]
fn only_what_changed_is_saved() {
    Bench::default().power_on(|unit| {
        unit.set_out(&Day::random(1, 64, 1, false));
        let mut bytes_for = |now, update| {
            let before = unit.bench.flash.bytes_written;
            unit.report(now, update).unwrap();
            unit.settle();
            unit.bench.flash.bytes_written - before
        };
        // Until no re-plan finds a better order.
        (0..20).for_each(|_| _ = bytes_for(400.0, Update::Delay));
        assert_eq!([bytes_for(400.0, Update::Delay), bytes_for(400.01, Update::Delay)], [0, 12]);
        assert!(unit.about(|about| about.saved));
    });
}

#[test]
fn a_worn_slot_is_given_up_and_the_other_does_the_work() {
    for (worn, erases) in [([true, false], 2), ([false, true], 2), ([true, true], 4)] {
        let flash = after(Flash { worn, ..Flash::new(4096) }, |unit| {
            (0..5).for_each(|_| drive_a_little(unit));
            let bad_slots = erases / 2;
            assert_eq!(unit.about(|about| (about.bad_slots, about.saved)), (bad_slots, bad_slots == 1), "{worn:?}");
        });
        assert!(flash.erases <= usize::from(erases) + if erases == 2 { 5 } else { 0 }, "{worn:?}: {}", flash.erases);
        assert_eq!(state(&flash) == state(&after(Flash::new(4096), drive_a_little)), erases == 2, "{worn:?}");
    }
}

#[test]
fn a_day_that_is_too_large_costs_one_erase_and_no_slot() {
    Bench::with(Flash::new(1024)).power_on(|unit| {
        unit.set_out(&Day::random(1, 40, 1, false));
        (0..9u8).for_each(|minute| unit.report(400.0 + f32::from(minute), Update::Delay).unwrap());
        assert_eq!((unit.about(|about| (about.saved, about.bad_slots)), unit.bench.flash.erases), ((false, 0), 1));
        drive_a_little(unit);
        assert!(unit.about(|about| about.saved));
    });
}

#[test]
fn the_id_and_the_stops_served_come_back_after_power_on() {
    let day = Day::random(1, 5, 1, false);
    let flash = after(Flash::new(4096), |unit| {
        let mut tables = Buffers::new(day.shape().footprint());
        let named = |request: &Request| match request {
            Request::Commit => unit.tell(&Request::CommitAs { id: 20_260_302 }),
            other => unit.tell(other),
        };
        upload(&day.problem(tables.lend()), named).unwrap();
        unit.tell(&Request::Route { vehicle: 0, stops: &[1, 2, 3, 4, 5] }).unwrap();
        unit.tell(&Request::Drive { vehicle: 0, settings: brief(Algorithm::Lns, 1, 9), min_gain_percent: 0.0 })
            .unwrap();
        [4, 2].into_iter().for_each(|stop| unit.report(400.0, Update::Served(stop)).unwrap());
    });
    let is_that_day =
        |about: About| (about.day_id, about.served, about.now) == (Some(20_260_302), &[4, 2], Some(400.0));
    after(flash, |unit| {
        assert!(unit.about(is_that_day));
        unit.upload(&day).unwrap();
        assert!(unit.about(|about| about.has_day && about.day_id.is_none() && about.served.is_empty()));
    });

    // The file is slot 0 as version 3 wrote it, and is never made again.
    let mut stored = Flash::new(4096);
    stored.slots[0] = [&include_bytes!("saved-day-v3.bin")[..], &[0xFF; 2048]].concat();
    after(stored, |unit| assert!(unit.about(is_that_day)));
}

#[test]
fn a_day_of_version_1_goes_on_in_the_present_version() {
    let mut old = Flash::new(4096);
    old.slots[0] = [&include_bytes!("saved-day-v1.bin")[..], &[0xFF; 2048]].concat();
    let new = after(old.clone(), |unit| unit.report(500.0, Update::Delay).unwrap());
    assert_eq!((&new.slots[1][..4], state(&new)), (&b"FRD\x03"[..], state(&old)));
}
