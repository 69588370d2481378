//! The loop with plain files, where `track` is the truck.

use super::*;

const T1: &str = "track day.json plan.json --vehicle T1 --positions T1.nmea";
const T2: &str = "track day.json plan.json --vehicle T2 --positions T2.nmea";

fn at_half_past_eight() -> Desk {
    let desk = desk();
    desk.put("T1.nmea", drive_of_t1()).put("T2.nmea", &drives_of_t2()[0]);
    desk.run(&format!("{T1} -o T1.status")).exits(0);
    desk.run(&format!("{T2} -o T2.status")).exits(0);
    desk
}

fn size(desk: &Desk, name: &str) -> u64 {
    desk.path(name).metadata().unwrap().len()
}

#[test]
fn a_truck_takes_over_on_a_second_trip_and_all_records_come_home() {
    let desk = at_half_past_eight();
    desk.run("replan day.json plan.json --status T1.status --status T2.status --truck T1 --breakdown -o rest.json")
        .exits(0);
    let rest: Value = serde_json::from_str(&desk.text("rest.json")).unwrap();
    assert_eq!((served(&rest), routes(&rest)), (vec!["T1 hotel".into(), "T2 cafe".into()], vec!["T2: school".into()]));
    desk.run("manifest day.json rest.json -o out/").exits(0);
    desk.put("T2.nmea", drives_of_t2().concat());
    let driven = desk.json(&format!("{T2} --manifest 08:31 out/T2.manifest"));
    assert_eq!(deliveries(&driven), ["cafe 08:10", "school 09:05"]);
    desk.run(&format!("{T2} --manifest 08:31 out/T2.manifest -o T2.status")).exits(0);
    let end = desk.json("replan day.json rest.json --status T2.status --status T1.status");
    assert_eq!(served(&end), ["T1 hotel", "T2 cafe", "T2 school"]);
    desk.run("replan day.json plan.json --status T2.status").refuses(&["T2 follows the re-plan of 08:29"]);
}

#[test]
fn a_fresh_status_is_a_report_and_what_is_presumed_since_an_old_one_is_said() {
    let desk = at_half_past_eight();
    let both = "replan day.json plan.json --status T1.status --status T2.status";
    let fresh = desk.run(&format!("{both} --truck T1 --breakdown")).prints(&["reported"]);
    assert_eq!((fresh.stdout.contains("by the plan"), &*fresh.stderr), (false, ""));
    desk.run(&format!("{both} --now 09:30")).says(&["the status of T1 is of 08:30", "no record confirms", "school"]);
    desk.put("T1.nmea", Drive::new(8 * 3600, &[(20.0, 5), (0.0, 10)]).nmea())
        .run(&format!("{T1} -o T1.status"))
        .exits(0);
    desk.run(both).says(&["T1 is at or near its depot with no record for", "school"]);
}

#[test]
fn a_stop_that_is_added_to_a_trip_that_has_left_is_refused_and_planned_anew() {
    let desk = at_half_past_eight();
    desk.put_json("other.json", &plan(&["T1: cafe hotel school"]));
    desk.run("manifest day.json other.json --vehicle T1 -o T1.manifest").exits(0);
    desk.run(&format!("{T1} --manifest 08:05 T1.manifest -o T1.status"))
        .exits(0)
        .says(&["adds 1 stop to a trip that has left"]);
    let rest = desk
        .run("replan day.json other.json --status T1.status --format json")
        .says(&["without the goods for", "cafe"])
        .json();
    assert_eq!(served(&rest), ["T1 hotel"]);
    assert!(
        routes(&rest).contains(&"T1: school".into()) && routes(&rest).concat().contains("cafe"),
        "{:?}",
        routes(&rest)
    );
}

#[test]
fn a_revision_cannot_bring_back_a_stop_and_an_old_or_foreign_one_changes_nothing() {
    let desk = at_half_past_eight();
    for number in [1, 2] {
        desk.run(&format!("manifest day.json plan.json --revision {number} -o {number}/")).exits(0);
    }
    let sent = "--manifest 08:26 2/T1.manifest --manifest 08:27 2/T1.manifest --manifest 08:28 1/T1.manifest";
    let driven = desk
        .run(&format!("{T1} {sent} --format json"))
        .says(&["has this revision already", "has a later revision"])
        .json();
    assert_eq!(deliveries(&driven), ["hotel 08:20"]);
    desk.run(&format!("{T1} --manifest 08:26 2/T2.manifest")).refuses(&["2/T2.manifest", "is for T2", "T1"]);
    let mut bytes = std::fs::read(desk.path("2/T1.manifest")).unwrap();
    bytes[40] ^= 1;
    desk.put("bad.manifest", bytes)
        .run(&format!("{T1} --manifest 08:26 bad.manifest"))
        .refuses(&["bad.manifest", "damaged"]);
    desk.run("replan day.json plan.json --status 2/T1.manifest").refuses(&["2/T1.manifest", "no status"]);
}

#[test]
fn a_status_of_another_date_is_passed_over() {
    let desk = at_half_past_eight();
    desk.put_json("next.json", &with(day(), &[("/date", json!("2026-03-03"))]));
    let rest = desk
        .run("replan next.json plan.json --status T1.status --now 08:05 --format json")
        .says(&["2026-03-02", "passed over"])
        .json();
    assert!(served(&rest).is_empty());
}

#[test]
fn the_office_keeps_the_order_that_a_truck_has_chosen_unless_that_causes_a_breach() {
    let desk = desk_with(&with(day(), &[("/customers/1/latest", json!("08:32"))]), &["T1: cafe hotel school"]);
    desk.put("T1.nmea", Drive::new(8 * 3600, &[(3.0, 12)]).nmea()).run(&format!("{T1} -o T1.status")).exits(0);
    let own = desk.json(T1)["advice"][0]["order"].clone();
    assert_eq!(own, json!(["hotel", "school", "cafe"]));
    assert_eq!(
        routes(&desk.run("replan day.json plan.json --status T1.status --format json").json()),
        ["T1: hotel school cafe"]
    );
    desk.put_json("day.json", &with(day(), &[("/customers/0/latest", json!("08:30"))]));
    let rest = desk.run("replan day.json plan.json --status T1.status --format json").says(&["not adopted"]).json();
    assert_eq!(routes(&rest), ["T1: cafe hotel school"]);
}

/// Shops 500 m apart with long names, and one truck that takes `a_trip` of them at a time.
fn long_day(shops: usize, a_trip: usize) -> Desk {
    let shop = |number: usize| {
        json!({"id": format!("s{number}"), "name": format!("Supermercado y Granero de la Esquina {number}"), "lat": 0, "lon": 10.0 + number as f64 / 222.39,
            "service_minutes": 3, "demand": {"milk": 1}, "earliest": "07:00", "latest": "22:00"})
    };
    let truck = json!([{"id": "T1", "type": "reefer", "capacity": a_trip, "max_trips": 3}]);
    let day = with(day(), &[("/customers", (1..=shops).map(shop).collect()), ("/vehicles", truck)]);
    let ids = Vec::from_iter((1..=shops).map(|number| format!("s{number}")));
    let trips = Vec::from_iter(ids.chunks(a_trip).map(|trip| format!("T1: {}", trip.join(" "))));
    desk_with(&day, &Vec::from_iter(trips.iter().map(String::as_str)))
}

#[test]
fn for_25_stops_a_manifest_has_at_most_6_kb_and_a_status_512_bytes() {
    let desk = long_day(25, 25);
    desk.run("manifest day.json plan.json --vehicle T1 -o T1.manifest").exits(0);
    assert!(size(&desk, "T1.manifest") <= 6000, "{}", size(&desk, "T1.manifest"));
    for served in [1, 12, 25] {
        let stands = Vec::from_iter(
            (1..=served).map(|number| (f64::from(number) / 2.0, 3)).chain([(f64::from(served) / 2.0 + 0.25, 0)]),
        );
        desk.put("T1.nmea", Drive::new(8 * 3600, &stands).nmea()).put("T1.csv", logger("time,celsius", |_| "4".into()));
        desk.run(&format!("{T1} --temperatures T1.csv -o T1.status")).exits(0);
        assert!(size(&desk, "T1.status") <= 512, "{served}: {}", size(&desk, "T1.status"));
    }
}

#[test]
fn a_day_of_more_than_64_stops_is_sent_by_whole_trips() {
    let desk = long_day(70, 32);
    desk.run("manifest day.json plan.json --vehicle T1 -o T1.manifest")
        .exits(0)
        .says(&["more than 64 stops", "last 1 trip"]);
    let stands = Vec::from_iter((1..=32).map(|number| (f64::from(number) / 2.0, 3)).chain([(0.0, 5), (3.0, 0)]));
    desk.put("T1.nmea", Drive::new(8 * 3600, &stands).nmea())
        .run(&format!("{T1} --manifest 08:00 T1.manifest -o T1.status"))
        .exits(0);
    desk.run("replan day.json plan.json --status T1.status -o rest.json").exits(0);
    assert!(!desk.run("manifest day.json rest.json --vehicle T1 -o T1.manifest").exits(0).stderr.contains("64"));
    desk.run(&format!("{T1} --manifest 12:00 T1.manifest -o T1.status")).exits(0);
    let rest = desk.json("replan day.json rest.json --status T1.status");
    assert_eq!((served(&rest).len(), routes(&rest).concat().matches(" s").count()), (32, 38));
    long_day(65, 65).run("manifest day.json plan.json -o out/").refuses(&["65 stops on one trip"]);
}

#[test]
fn the_first_versions_of_both_messages_are_still_read_and_written() {
    let desk = at_half_past_eight();
    desk.run("manifest day.json plan.json --vehicle T1 --revision 7 -o T1.manifest").exits(0);
    desk.run(&format!("{T1} --manifest 08:00 @formats/v1.manifest -o T1.status")).exits(0);
    for (own, sample) in [("T1.manifest", "formats/v1.manifest"), ("T1.status", "formats/v1.status")] {
        assert_eq!(std::fs::read(desk.path(own)).unwrap(), std::fs::read(fixture(sample)).unwrap(), "{own}");
    }
    assert_eq!(served(&desk.json("replan day.json plan.json --status @formats/v1.status"))[0], "T1 hotel");
}

#[test]
fn a_simulated_loop_makes_up_for_a_breakdown() {
    let desk = desk();
    desk.put_json(
        "breaks.json",
        &json!({"outage_minutes": 120, "incidents": [{"at": "08:10", "vehicle": "T1", "breakdown": {}}]}),
    );
    let days = desk.json("simulate day.json --plan plan.json --scenario breaks.json --days 2 --connected");
    let undelivered = |policy: &str| number(&days["policies"][policy]["undelivered"]);
    assert_eq!(["sensors", "loop", "office", "outage"].map(undelivered), [1.0, 0.0, 0.0, 0.0]);
    assert_eq!(number(&days["loop_less_sensors"]["undelivered"]["mean"]), -1.0);
    assert!(number(&days["outage_less_loop"]["last_return_minutes"]["mean"]) > 10.0, "{}", days["outage_less_loop"]);
}

#[test]
#[cfg(unix)]
fn the_guide_s_commands_bring_all_records_home() {
    let (desk, guide) = (Desk::new(), std::fs::read_to_string(checkout().join("docs/guide/connected-day.md")).unwrap());
    let script = String::from_iter(guide.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()));
    std::os::unix::fs::symlink(fixture(""), desk.path("fixtures")).unwrap();
    let script =
        format!("freshroute() {{ '{}' \"$@\"; }}\n{} --format json", env!("CARGO_BIN_EXE_freshroute"), script.trim());
    let ran =
        Ran::from(std::process::Command::new("sh").args(["-ec", &script]).current_dir(desk.folder()).output().unwrap())
            .exits(0);
    let end = serde_json::from_str(&ran.stdout[ran.stdout.find('{').unwrap()..]).unwrap();
    assert_eq!(served(&end), ["T1 hotel", "T2 cafe", "T2 school"]);
}
