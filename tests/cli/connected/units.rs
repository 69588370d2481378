//! Manifests and statuses over a serial line.

use super::*;
use crate::device::{Quality, with_a_unit};

#[test]
fn a_unit_on_a_slow_and_bad_line_takes_a_manifest_and_keeps_its_records() {
    for quality in [
        Quality::CLEAN,
        Quality { trouble_every: 7, ..Quality::CLEAN },
        Quality { delay_millis: 600, ..Quality::CLEAN },
    ] {
        let desk = desk();
        desk.run("manifest day.json plan.json -o out/").exits(0);
        with_a_unit(&desk, quality, |run| {
            assert_eq!(run("unit --send out/T1.manifest --format json").json()["manifest"]["vehicle"], "T1");
        });
    }
}

#[test]
fn only_ending_or_replacing_a_day_erases_records_and_that_is_said() {
    let desk = desk();
    desk.put("T1.nmea", drive_of_t1()).run("manifest day.json plan.json -o out/").exits(0);
    let drive = "track day.json plan.json --vehicle T1 --positions T1.nmea";
    with_a_unit(&desk, Quality::CLEAN, |run| {
        let records = || run("unit --format json").json()["manifest"]["deliveries"].clone();
        run("unit -o T1.status").refuses(&["manifest"]);
        run(drive).exits(0);
        for line in [
            "unit --send out/T1.manifest",
            "unit --send out/T1.manifest",
            "track day.json plan.json --vehicle T1 --start",
        ] {
            run(line).exits(0);
            assert_eq!(records(), 1, "{line}");
        }
        run("unit -o T1.status").exits(0);
        assert_eq!(served(&desk.json("replan day.json plan.json --status T1.status"))[0], "T1 hotel");
        run("unit --send out/T2.manifest").refuses(&["is for T2", "--end-day"]);
        run("unit --end-day --send out/T2.manifest").exits(0).says(&["erased", "(1)"]);
        run(drive).exits(0);
        desk.put_json("late.json", &json!({"vehicle": "T1", "now": "08:30", "served": ["hotel"]}));
        run("replan day.json plan.json late.json").says(&["erased", "(1)"]);
    });
}
