use serde_json::json;

use super::drive::*;
use crate::support::*;

#[test]
fn nmea_gpx_and_csv_tell_the_same_day() {
    let (desk, drive) = (usual_desk(), Drive::usual());
    for text in [drive.nmea(), drive.gpx(), drive.csv()] {
        let day = desk.put("log", text).json(&format!("{TRACK} --positions log"));
        assert_eq!(deliveries(&day), AS_PLANNED);
        assert_eq!((&day["last_fix"]["time"], &day["remaining"]), (&json!("08:49:55"), &json!([])));
        assert_near(&day["last_fix"]["lon"], 10.2256, 1e-4);
    }
}

#[test]
fn the_flag_wins_over_the_days_offset() {
    let day =
        usual_desk().put("log", Drive::usual().nmea()).json(&format!("{TRACK} --positions log --utc-offset +01:30"));
    assert_eq!(deliveries(&day)[0], "cafe 08:40");
}

#[test]
fn fahrenheit_after_a_preamble_is_celsius() {
    let desk = usual_desk();
    desk.put("c.csv", logger("time,celsius", |_| "10".into()));
    desk.put("f.csv", logger("Logger 7\nStart time,Temperature unit\n\nTime,Temperature (°F)", |_| "50".into()));
    let [c, f] = ["c", "f"].map(|name| desk.json(&format!("{TRACK} --temperatures {name}.csv")));
    assert_eq!((&c["deliveries"], deliveries(&c)), (&f["deliveries"], AS_PLANNED.map(String::from).into()));
}

#[test]
fn damage_is_counted_and_passed_over() {
    let desk = usual_desk();
    desk.put("log", Drive::usual().nmea().replacen("070300,A", "070301,A", 1) + "$GPRMC,0750");
    desk.put("t.csv", logger("time,celsius", |minute| if minute == 7 { "oops" } else { "4" }.into()));
    let ran = desk.run(&format!("{TRACK} --positions log --temperatures t.csv --format json"));
    let day = ran.says(&["log: ", "line 61", "t.csv: ", "row 9"]).json();
    assert_eq!(day["passed_over"], json!({"positions": 2, "temperatures": 1, "wild": 0}));
    assert_eq!(deliveries(&day), AS_PLANNED);
}

#[test]
fn a_file_with_no_usable_reading_is_an_error_that_names_the_cause() {
    let (desk, dead) = (usual_desk(), logger("time,celsius", |_| "-127".into()));
    for (flag, text, cause) in [
        ("positions", "$GPRMC,070000,V,,,,,,,020326,,\n", "had no fix"),
        ("positions", "$GPGSV,1,1,00\n", "no RMC"),
        ("positions", "<gpx><rte></rte></gpx>", "no track"),
        ("positions", "time,lat,lon\n08:00,95,0\n", "row 2"),
        ("positions", "a,b\n1,2\n", "time, lat and lon"),
        ("temperatures", "time,celsius\n", "no rows"),
        ("temperatures", &dead, "check the probe"),
    ] {
        desk.put("log", text).run(&format!("{TRACK} --{flag} log")).refuses(&["log", cause]);
    }
}

#[test]
fn what_cannot_be_followed_is_refused() {
    let desk = usual_desk();
    desk.put("log", Drive::usual().csv());
    desk.run(TRACK).exits(2).says(&["--positions"]);
    desk.run("track day.json plan.json --vehicle T2 --positions log").refuses(&["T2 has no stops"]);
    desk.run(&format!("{TRACK} --positions log --served inn 08:00")).refuses(&["\"inn\" is no stop of T1"]);
    desk.put_json("day.json", &small_day()).run(&format!("{TRACK} --positions log")).refuses(&["no lat and lon"]);
}

/// The loss at the last stop, where the logger says so.
fn last_loss(desk: &Desk, log: &str) -> (f64, Ran) {
    let ran = desk.put("t.csv", log).run(&format!("{TRACK} --temperatures t.csv --format json"));
    (number(&ran.json()["deliveries"][2]["products"]["milk"]["unit_loss"]), ran)
}

#[test]
fn the_boxs_temperature_is_found_however_the_logger_writes_it() {
    let (desk, plain) = (usual_desk(), logger("time,celsius", |_| "10".into()));
    let dated = |date: &str, celsius: &str| logger("", |_| celsius.into()).trim().replace("\n", &format!("\n{date} "));
    let two_days = format!("time,celsius\n4/3/2026 {}\n5/3/2026 {}", dated("4/3/2026", "25"), dated("5/3/2026", "10"));
    let morning_and_evening = ["AM,10", "PM,25"].map(|cells| logger("time,AM/PM,temp", |_| cells.into())).concat();
    let expected = last_loss(&desk, &plain).0;
    for (log, warning) in [
        (logger("Time,Setpoint (°C),Return Air (°C)", |_| "4,10".into()), "Return Air"),
        (logger("Time,Ambient Temp (°C),Probe Temp (°C)", |_| "26,10".into()), "Probe Temp"),
        (logger("Time,Temperature,Unit", |_| "50,°F".into()), ""),
        (logger("Unit,Fahrenheit\n\nTime,Temperature", |_| "50".into()), ""),
        (plain.replace("08:03:00,", "08:03:00,\""), ""),
        (two_days.replace("/3/", " Mar "), "2 days"),
        (two_days, "2 days"),
        (
            format!(
                "time,celsius\n{}",
                (0..90).map(|at| format!("{},10\n", 46083.0 + f64::from(480 + at) / 1440.0)).collect::<String>()
            ),
            "",
        ),
        (logger("time,celsius,door", |_| "10,0.0".into()), ""),
        (morning_and_evening, ""),
    ] {
        let (loss, ran) = last_loss(&desk, &log);
        ran.says(&[warning]);
        assert!((loss - expected).abs() < 1e-6, "{loss}, not {expected}: {}", &log[..60]);
    }
}

#[test]
fn temperatures_that_look_wrong_get_a_warning() {
    let desk = usual_desk();
    last_loss(&desk, &logger("time,temperature", |_| "39".into())).1.says(&["°F"]);
    last_loss(&desk, &logger("time,celsius", |_| "-15".into())).1.says(&["fell to -15 °C"]);
    last_loss(&desk, "time,celsius\n08:00,4\n10:00,4\n").1.says(&["apart"]);
}

#[test]
fn positions_that_look_wrong_get_a_warning() {
    let (desk, line) = (usual_desk(), format!("{TRACK} --positions log"));
    let elsewhere = Drive::new(8 * 3600, &[(3.0, 90)]);
    desk.put("log", elsewhere.nmea()).run(&line).says(&["none of this truck's stops"]);
    let sparse = Vec::from_iter(Drive::usual().nmea().lines().step_by(60).map(String::from)).join("\n");
    desk.put("log", sparse).run(&line).says(&["stops may be missed"]);
    desk.put("log", Drive::usual().nmea()).run(&format!("{line} --utc-offset +02:00")).says(&["check utc_offset"]);
    desk.run(&format!("{line} --served cafe 03:00")).refuses(&["03:00", "leaves at 08:00"]);
}

#[test]
fn a_door_switch_that_falls_silent_loses_no_delivery() {
    let door = logger("time,celsius,door", |minute| format!("4,{}", u8::from(minute == 11)));
    let desk = usual_desk();
    desk.put("log", Drive::usual().nmea()).put("t.csv", Vec::from_iter(door.lines().take(18)).join("\n"));
    assert_eq!(deliveries(&desk.json(&format!("{TRACK} --positions log --temperatures t.csv"))), AS_PLANNED);
}
