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
