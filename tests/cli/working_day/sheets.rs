use super::*;

fn convert(fleet_changes: &[(&str, Value)], sheet: &str) -> Ran {
    let fleet = with(day(fleet_changes), &[("/customers", json!(null))]);
    Desk::new().put_json("fleet.json", &fleet).put("orders.csv", sheet).run("convert orders.csv --fleet fleet.json")
}

#[test]
fn every_customer_key_has_a_column() {
    let sheet = "id,x,y,milk,Priority,Skip cost,Vehicles,Ready,earliest,latest,Earliest 2,latest_2,windows\n\
        cafe,1,0,1,5,2.5,\"T1, dry\",6:30,07:00,09:00,14:00,17:00,\n\
        hotel,2,0,1,,,T1 dry,,,,,,7:00 - 9:00; 2:00 PM–17:00\n\
        school,3,0,1,,,,,,,14:00,17:00,\n";
    let customers = convert(&[], sheet).json()["customers"].clone();
    let windows = json!([{"earliest": "07:00", "latest": "09:00"}, {"earliest": "14:00", "latest": "17:00"}]);
    assert_eq!(
        ["priority", "skip_cost", "vehicles", "ready", "windows", "earliest"].map(|key| each(&customers, key)),
        [
            json!([5, null, null]),
            json!([2.5, null, null]),
            json!([["T1", "dry"], ["T1", "dry"], null]),
            json!(["06:30", null, null]),
            json!([windows, windows, null]),
            json!([null, null, "14:00"]),
        ]
    );
}

#[test]
fn a_bad_cell_is_refused_with_its_row_and_column() {
    let faults = [
        ("priority", "0", "row 2, column E (\"priority\"): \"0\" is not a priority"),
        ("skip_cost", "-1", "negative"),
        ("vehicles", "T9", "no vehicle or vehicle type \"T9\""),
        ("windows", "07:00-09:00; 08:00-10:00", "overlap"),
        ("windows", "07:00-dusk", "cannot be read"),
        ("latest,earliest_2", "09:00,08:00", "overlap"),
        ("latest,windows", "09:00,10:00-11:00", "clear one"),
    ];
    for (headings, cells, words) in faults {
        convert(&[], &format!("id,x,y,milk,{headings}\ncafe,1,0,1,{cells}\n")).refuses(&["row 2", words]);
    }
}

#[test]
fn an_older_sheets_own_columns_keep_their_meaning() {
    let sheet = "id,x,y,milk,priority,vehicles,ready,skip costs\ncafe,1,0,1,high,small ones only,yes,1\n";
    let ran = convert(&[], sheet).says(&[
        "(\"priority\") is ignored",
        "(\"vehicles\") is ignored",
        "did you mean \"skip_cost\"",
    ]);
    let details = json!({"priority": "high", "vehicles": "small ones only", "ready": "yes"});
    assert_eq!(
        ran.json(),
        with(convert(&[], "id,x,y,milk\ncafe,1,0,1\n").json(), &[("/customers/0/details", details)])
    );
    convert(&[(T1, json!({"fixed_cost": 1}))], &sheet.replace("skip costs", "note"))
        .refuses(&["\"high\" is not a priority"]);

    let rates = json!({"loss_per_hour": {"priority": 1}, "loss_per_opening": {"priority": 0}});
    let product = [(MILK, json!({"id": "priority"})), ("/vehicle_types/0", rates.clone()), ("/vehicle_types/1", rates)];
    let cafe = &convert(&product, "id,x,y,Priority\ncafe,1,0,7\n").json()["customers"][0];
    assert_eq!((&cafe["demand"], &cafe["priority"]), (&json!({"priority": 7.0}), &json!(null)));
}
