use serde_json::{Value, json};

use crate::support::*;

fn with_matrix(command: &str, matrix: impl ToString) -> Ran {
    let day = with(small_day(), &[("/travel", json!(null))]);
    Desk::new()
        .put_json("day.json", &day)
        .put("times", matrix.to_string())
        .run(&format!("{command} day.json --matrix times --format json"))
}

fn seconds() -> Value {
    json!([[0, 600, 1230, null], [660, 0, 300, 900], [1200, 360, 0, 120], [1800, 900, 180, 0]])
}

#[test]
fn every_servers_reply_and_a_csv_give_the_same_plan() {
    let pair = |from: usize, to: usize| json!({"from_index": from, "to_index": to, "time": seconds()[from][to]});
    let rows: Vec<Vec<Value>> = (0..4).map(|from| (0..4).map(|to| pair(from, to)).collect()).collect();
    let replies = [
        json!({"code": "Ok", "durations": seconds(), "distances": [[1]], "sources": [{"location": [1, 2]}]})
            .to_string(),
        json!({"durations": seconds(), "sources": [null], "metadata": {"query": {}}}).to_string(),
        json!({"sources_to_targets": rows, "units": "kilometers"}).to_string(),
        json!({"sources_to_targets": rows.concat().iter().rev().collect::<Vec<_>>()}).to_string(),
        json!({"sources_to_targets": {"durations": seconds(), "distances": []}}).to_string(),
        json!({"times": seconds(), "info": {}}).to_string(),
        "from,C9,school,depot,cafe,hotel\nC9,0,1,1,1,1\ncafe,1,15,11,0,5\ndepot,1,null,0,10,20.5\nhotel,1,2,20,6,0\nschool,1,0,30,15,3\n".into(),
        (0..16).fold("origin;destination;Duration (s)".into(), |rows, leg| {
            let [from, to] = [leg / 4, leg % 4].map(|place| ["Bodega", "cafe", "hotel", "school"][place]);
            format!("{rows}\n{from};{to};{}", seconds()[leg / 4][leg % 4])
        }),
        "0,10,20.5,null\n11,0,5,15\n20,6,0,2\n30,15,3,0\n".into(),
        "Minutes\r\n;10;20,5;NULL\r\n11;;5;15\r\n20;6;;2\r\n30;15;3;\r\n".into(),
        ",hotel,depot,cafe,school\ncafe,5,11,0,15\ndepot,20.5,0,10,null\nhotel,0,20,6,2\nschool,3,30,15,0\n".into(),
    ];
    let day = with(small_day(), &[("/travel", json!({"unit": "seconds", "matrix": seconds()}))]);
    let expected = Desk::new().put_json("day.json", &day).json("solve day.json");
    for reply in replies {
        assert_eq!(with_matrix("solve", &reply).json()["routes"], expected["routes"], "{reply}");
    }
}

#[test]
fn a_customer_who_cannot_be_reached_is_unassigned_by_name() {
    with_matrix("solve", "0,1,null,1\n1,0,null,1\n1,1,0,1\n1,1,null,0").exits(3).says(&["hotel: cannot be reached"]);
}

#[test]
fn a_reply_without_usable_times_is_refused_with_its_cause() {
    let replies = [
        (r#"{"code": "TooBig", "message": "Too many table coordinates"}"#, "TooBig: Too many table coordinates"),
        (r#"{"error": {"code": 6010, "message": "Point not found"}}"#, "not near a road"),
        (r#"{"error_code": 154, "error": "Too far", "status_code": 400}"#, "154: Too far"),
        (r#"{"code": "Ok", "distances": [[0]]}"#, "distances only"),
        (r#"{"durations": [[0, 1], [1, 0]]}"#, "needs 4"),
        ("n/a,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", "row 1, column A"),
        (r#"{"message": "Cannot find point 1"}"#, "Cannot find point 1"),
        (r#"[{"originIndex": 1, "duration": "5s"}]"#, "Google Routes"),
        ("0,null,null,null\nnull,0,null,null\nnull,null,0,null\nnull,null,null,0", "no leg that can be driven"),
        ("0\n1,0\n1,1,0\n1,1,1,0", "half a matrix"),
        ("from,to,minutes\ndepot,cafe,1\nhotel,school,1", "no row for the leg from \"depot\" to \"hotel\""),
        (
            ",depot,Cafe,hotel,school\ndepot,0,1,1,1\nCafe,1,0,1,1\nhotel,1,1,0,1\nschool,1,1,1,0",
            "write \"cafe\" if you meant",
        ),
        (
            "km,depot,cafe,hotel,school\ndepot,0,1,1,1\ncafe,1,0,1,1\nhotel,1,1,0,1\nschool,1,1,1,0",
            "these are distances",
        ),
        ("<html>502</html>", "web page"),
        ("0,1,1\n1,0,1\n1,1,0", "needs 4 rows"),
        ("0,1,1,1\n1,0,,1\n1,1,0,1\n1,1,1,0", "row 2, column C"),
    ];
    replies.into_iter().for_each(|(reply, words)| with_matrix("solve", reply).refuses(&["times", words]));
}

#[test]
fn a_matrix_of_zeros_or_of_other_places_gets_a_warning() {
    with_matrix("convert", "0,0,0,0\n".repeat(4)).exits(0).says(&["every travel time is zero"]);
    let reply = json!({"durations": vec![vec![60; 41]; 41], "sources": [{"location": [8.7385, -75.8702]}]});
    Desk::new()
        .put_json("times", &reply)
        .run("convert @monteria.json --matrix times")
        .exits(0)
        .says(&["km from \"depot\""]);
}

/// Twelve customers spread over a town, with times made by `minutes` from each leg's positions and straight line.
fn warnings_for(minutes: impl Fn(usize, usize, &dyn Fn(usize, usize) -> f64) -> f64, options: &str) -> String {
    let at = |place: usize| ((place * 7 % 13) as f64, (place * place % 11) as f64);
    let customers: Value =
        (1..13).map(|id| json!({"id": id, "x": at(id).0, "y": at(id).1, "demand": {"milk": 1}})).collect();
    let straight = |from, to| (at(from).0 - at(to).0).hypot(at(from).1 - at(to).1);
    let row = |from| {
        (0..13)
            .map(|to| if from == to { 0.0 } else { minutes(from, to, &straight) }.to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let desk = Desk::new();
    desk.put_json("day.json", &small_day_with(&[("/customers", customers)]))
        .put("times", (0..13).map(row).collect::<Vec<_>>().join("\n"));
    desk.run(&format!("convert day.json --matrix times {options}")).exits(0).stderr
}

#[test]
fn legs_are_compared_with_their_straight_lines() {
    let road = |from: usize, to: usize, straight: &dyn Fn(usize, usize) -> f64| {
        2.0 + straight(from, to) * (1.5 + ((from + 2 * to) % 5) as f64 * 0.4)
    };
    let swapped = |place| match place {
        2 => 11,
        11 => 2,
        other => other,
    };
    assert_eq!(warnings_for(road, ""), "");
    assert_eq!(warnings_for(|from, to, straight| road(from, to, straight) / 60.0, "--matrix-unit hours"), "");
    let faults = [
        (warnings_for(|from, to, straight| road(from, to, straight) / 60.0, ""), "If they are in hours"),
        (warnings_for(|from, to, straight| road(from, to, straight) * 60.0, ""), "If they are in seconds"),
        (
            warnings_for(|from, to, straight| if from < to { road(from, to, straight) } else { 0.0 }, ""),
            "half a matrix",
        ),
        (
            warnings_for(|from, to, straight| if (from, to) == (2, 5) { 0.0 } else { road(from, to, straight) }, ""),
            "on 1 leg: that from \"2\" to \"5\"",
        ),
        (warnings_for(|from, to, straight| if to == 3 { 9999.0 } else { road(from, to, straight) }, ""), "write null"),
        (warnings_for(|from, to, straight| road(from * 5 % 13, to * 5 % 13, straight) + 5.0, ""), "another order"),
        (
            warnings_for(|from, to, straight| road(swapped(from), swapped(to), straight) + 5.0, ""),
            "\"11\" do not follow",
        ),
    ];
    faults.into_iter().for_each(|(said, words)| assert!(said.contains(words), "no {words:?} in: {said}"));
}

#[test]
fn times_that_follow_the_roads_round_a_harbour_get_no_warning() {
    // Seven places along each shore, and the only bridge at the far end.
    let customer = |id: i32| json!({"id": id, "x": 2 * id.min(13 - id), "y": id / 7, "demand": {"milk": 1}});
    let table = |step: i32| {
        json!((0..14).map(|a| (0..14).map(|b: i32| step * (a - b).abs()).collect()).collect::<Vec<Vec<_>>>())
    };
    let said = |travel: Value| {
        let day = small_day_with(&[("/customers", (1..14).map(customer).collect()), ("/travel", travel)]);
        Desk::new().put_json("day.json", &day).run("convert day.json").exits(0).stderr
    };
    assert!(said(json!({"unit": "minutes", "matrix": table(4)})).contains("another order"));
    assert_eq!(said(json!({"unit": "minutes", "matrix": table(4), "kilometres": table(2)})), "");
}

#[test]
fn a_reply_for_neighbours_in_another_order_gets_a_warning() {
    let lats = [8.700, 8.705, 8.710, 8.715];
    let customers = [1, 2, 3].map(|id| json!({"id": id, "lat": lats[id], "lon": -75.8, "demand": {"milk": 1}}));
    let day = small_day_with(&[("/customers", json!(customers)), ("/depot", json!({"lat": lats[0], "lon": -75.8}))]);
    let said = |order: [usize; 4], first_leg: f64| {
        let times = order.map(|from| order.map(|to| 100.0 * from.abs_diff(to) as f64));
        let reply = json!({"durations": times, "sources": [order.map(|place| json!({"lat": lats[place] + 0.0004, "lon": -75.8}))]});
        let desk = Desk::new();
        desk.put_json("day.json", &day).put_json("times", &with(reply, &[("/durations/0/1", json!(first_leg))]));
        desk.run("convert day.json --matrix times")
    };
    assert_eq!(said([0, 1, 2, 3], 100.0).exits(0).stderr, "");
    said([0, 2, 1, 3], 200.0).exits(0).says(&["km from \"1\", and much nearer to \"2\" (2 places are off)"]);
    assert_eq!(said([0, 1, 2, 3], -0.1).says(&["just below zero"]).json()["travel"]["matrix"][0][1], 0);
    said([0, 1, 2, 3], -60.0).refuses(&["negative"]);
}

#[test]
fn the_label_that_is_taken_as_the_depot_is_named_where_it_may_be_another() {
    let customers = [1, 2].map(|id| json!({"id": id, "demand": {"milk": 1}}));
    let desk = Desk::new();
    desk.put_json("day.json", &small_day_with(&[("/customers", json!(customers)), ("/depot", json!(null))]));
    let convert = |times: &str| desk.put("times", times).run("convert day.json --matrix times");
    convert(",1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0\n").exits(0).says(&["the label \"3\" is taken as the depot"]);
    let ran = convert("from,0,2,1\n0,0,5,6\n2,5,0,7\n1,6,7,0\n");
    assert_eq!((ran.json()["travel"]["matrix"][0].clone(), ran.stderr.as_str()), (json!([0, 6, 5]), ""));
}

#[test]
fn a_workbook_is_a_matrix_too() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook
        .add_worksheet()
        .write_row_matrix(2, 1, [[0, 10, 20, 30], [11, 0, 12, 22], [21, 13, 0, 14], [31, 23, 15, 0]])
        .unwrap();
    let desk = Desk::new();
    desk.put_json("day.json", &small_day()).put("times", workbook.save_to_buffer().unwrap());
    assert_eq!(desk.json("convert day.json --matrix times")["travel"]["matrix"][2], json!([21, 13, 0, 14]));
}

#[test]
fn only_convert_does_without_travel_times() {
    let desk = Desk::new();
    desk.put_json("day.json", &with(small_day(), &[("/travel", json!(null))]));
    assert_eq!(desk.json("convert day.json")["customers"][2]["x"], 30.0);
    for line in ["solve day.json", "convert day.json -o day.postcard", "convert day.json -o day.lp"] {
        desk.run(line).refuses(&["\"travel\" is missing"]);
    }
}
