use super::*;

fn convert(day: &Value) -> Ran {
    desk_with(day, &[]).run("convert day.json")
}

#[test]
fn convert_keeps_every_key() {
    let given = with(fixture_json("every-rule.json"), &[("/travel/kilometres", json!(vec![vec![1.5; 11]; 11]))]);
    let desk = desk_with(&given, &[]);
    desk.run("convert day.json -o day.postcard").exits(0);
    for file in ["day.json", "day.postcard"] {
        let converted = desk.json(&format!("convert {file}"));
        assert!(holds(&converted, &given), "{converted}");
    }
}

#[test]
fn a_bad_value_is_refused_with_its_place_and_cure() {
    let windows = |second: &str| json!({"windows": [{"earliest": "07:00", "latest": "09:00"}, {"earliest": second}]});
    let faults = [
        ("", json!({"max_late_minutes": -1}), "max_late_minutes: -1 is negative"),
        ("", json!({"depots": [{"id": "a", "x": 0, "y": 0}]}), "both \"depot\" and \"depots\""),
        ("", json!({"depot": null, "depots": []}), "add a depot"),
        ("", json!({"depot": null, "depots": [{"id": "cafe", "x": 0, "y": 0}]}), "also a customer's id"),
        ("", json!({"depot": null, "depots": [{"id": "a", "x": 0, "y": 0}, {"id": "b"}]}), "depot \"b\" has no place"),
        ("/travel", json!({"kilometres": [[0]]}), "travel.kilometres: has 1 rows; it needs 4"),
        ("/travel", json!({"kilometres": vec![vec![None::<f64>; 4]; 4]}), "null from the depot to customer \"cafe\""),
        (MILK, json!({"value": "dear"}), "products[0] (\"milk\").value"),
        (MILK, json!({"weight": -2}), "negative"),
        (T1, json!({"depot": "north"}), "no depot \"north\""),
        (T1, json!({"returns": "no"}), "true or false"),
        (T1, json!({"cost_per_hour": -1}), "cost_per_hour: -1 is negative"),
        (T1, json!({"departs_by": "07:00"}), "departs_by 07:00 is before departs 08:00"),
        (T1, json!({"max_trips": 0}), "max_trips: found 0; write a whole number from 1"),
        (T1, json!({"breaks": [{"minutes": 30}]}), "breaks[0]: \"latest\" is missing"),
        (T1, json!({"breaks": [a_break(30, "12:00", "11:00")]}), "latest 11:00 is before earliest 12:00"),
        (T1, json!({"breaks": vec![a_break(5, "09:00", "10:00"); 5]}), "limit of 4"),
        (T1, json!({"fixed_cost": 1, "max_trip": 2}), "did you mean \"max_trips\""),
        (CAFE, json!({"priority": 101}), "from 1 to 100"),
        (CAFE, json!({"priority": 1.5}), "from 1 to 100"),
        (CAFE, json!({"vehicles": ["T9"]}), "vehicles[0]: there is no vehicle or vehicle type \"T9\""),
        (CAFE, json!({"ready": 7}), "a clock time"),
        (CAFE, windows("08:30"), "overlap or are out of order"),
        (CAFE, with(windows("10:00"), &[("/latest", json!("12:00"))]), "stands in place of"),
    ];
    for (pointer, keys, words) in faults {
        convert(&day(&[(pointer, keys)])).refuses(&["day.json", words]);
    }
}

#[test]
fn an_older_files_own_keys_stay_a_warning_that_travels_with_the_plan() {
    let plan = solve(&day(&[(MILK, json!({"height": 30}))]));
    assert_eq!(
        plan["warnings"],
        json!(["day.json: unknown key \"height\" in products is ignored; did you mean \"weight\"?"])
    );
    assert_eq!(solve(&day(&[]))["warnings"], json!([]));
}

/// Like the other files in `fixtures/formats/`, these are never made again.
#[test]
fn stored_files_of_version_2_still_open_whole() {
    let (desk, trips) =
        (Desk::new(), ["T1: cafe hotel", "T1: clinic school", "T1: market", "T2: grocer canteen bakery"]);
    let expected = desk.put_json("plan.json", &plan(&trips)).json("check @every-rule.json plan.json");
    assert_eq!(desk.json("check @formats/instance-v2.postcard @formats/plan-v2.postcard"), expected);
    // One section, of tag 0 and 17 bytes: four trips, each a vehicle and a list of customers.
    let start = b"\x89FRP\x02\x01\x00\x11\x04\x00\x02\x05\x02\x00\x02\x04\x03\x00\x01\x01\x01\x03\x06\x07\x08";
    assert!(std::fs::read(fixture("formats/plan-v2.postcard")).unwrap().starts_with(start));
    assert!(desk.run("check @every-rule.json plan.json --format postcard").bytes.starts_with(start));

    let rest = &std::fs::read(fixture("formats/plan-v2.postcard")).unwrap()[start.len() + 4..];
    let later = [b"\x89FRP\x02\x02\x63\x01\xff", &start[6..]].concat();
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&later).to_le_bytes();
    desk.put("later", [&later, &checksum[..], rest].concat());
    assert_eq!(desk.json("check @every-rule.json later"), expected, "a section with an unknown tag is passed over");
}
