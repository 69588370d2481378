//! A plan's sheet, out and back in.

use super::*;

/// T1 serves a, b and c, and T2 serves d, e and f, along one line. Then `edit` gets the rows' cells, without the header.
fn edited(edit: impl FnOnce(&mut Vec<Vec<String>>)) -> Ran {
    let customers = [("c", 30), ("a", 10), ("b", 20), ("d", 5), ("e", 15), ("f", 25)]
        .map(|(id, x)| json!({"id": id, "x": x, "y": 0, "demand": {"milk": 1}}));
    let desk = Desk::new();
    desk.put_json("day.json", &small_day_with(&[("/customers", json!(customers))]));
    let written = desk
        .put_json("plan.json", &plan(&["T1: a b c", "T2: d f e"]))
        .run("check day.json plan.json --format csv")
        .stdout;
    let (header, rows) = written.split_once('\n').unwrap();
    let mut rows = rows.lines().map(|row| row.split(',').map(String::from).collect()).collect();
    edit(&mut rows);
    let rows: Vec<String> = rows.iter().map(|row: &Vec<String>| row.join(",")).collect();
    desk.put("plan.csv", format!("{header}\n{}", rows.join("\n"))).run("check day.json plan.csv --format json")
}

const VEHICLE: usize = 0;
const STOP: usize = 1;

#[track_caller]
fn assert_means(edit: impl FnOnce(&mut Vec<Vec<String>>), expected: [&str; 2], words: &str) {
    let ran = edited(edit).says(&[words]);
    assert_eq!(routes(&ran.json()), expected);
    assert_eq!(list(&ran.json()["warnings"]).is_empty(), words.is_empty(), "{}", ran.stderr);
}

#[test]
fn a_moved_row_or_a_new_number_moves_the_stop() {
    assert_means(|_| {}, ["T1: a b c", "T2: d f e"], "");
    assert_means(|rows| rows.swap(0, 2), ["T1: c b a", "T2: d f e"], "order of the rows is followed, for T1");
    assert_means(|rows| rows[2][STOP] = "1".into(), ["T1: c a b", "T2: d f e"], "");
    assert_means(|rows| rows[0][STOP] = "2".into(), ["T1: b a c", "T2: d f e"], "");
    assert_means(|rows| rows[3..].swap(1, 2), ["T1: a b c", "T2: d f e"], "column stop gives the order, for T2");
    assert_means(|rows| rows[2][STOP] = "1.5".into(), ["T1: a c b", "T2: d f e"], "");
    assert_means(|rows| (rows[0][STOP], rows[1][STOP]) = ("2".into(), "1".into()), ["T1: b a c", "T2: d f e"], "");
    assert_means(
        |rows| rows.sort_by_key(|row| std::cmp::Reverse(row[STOP].clone())),
        ["T1: a b c", "T2: d f e"],
        "column stop gives the order",
    );
}

#[test]
fn a_stop_on_another_truck_goes_by_its_number_or_to_its_cheapest_place() {
    assert_means(|rows| rows[5][VEHICLE] = "t1".into(), ["T1: a e b c", "T2: d f"], "e is stop 2 of T1");
    assert_means(|rows| rows[3][VEHICLE] = "T1".into(), ["T1: d a b c", "T2: f e"], "d is stop 1 of T1");
    assert_means(|rows| (rows[3][VEHICLE], rows[3][STOP]) = ("T1".into(), "4".into()), ["T1: a b c d", "T2: f e"], "");
    assert_means(
        |rows| (rows[4][VEHICLE], rows[4][STOP]) = ("T1".into(), String::new()),
        ["T1: a b f c", "T2: d e"],
        "f is stop 3",
    );
    let between = |rows: &mut Vec<Vec<String>>| {
        (rows[4][VEHICLE], rows[4][STOP]) = ("T1".into(), String::new());
        rows[1..5].rotate_right(1);
    };
    assert_means(between, ["T1: a f b c", "T2: d e"], "");
}

#[test]
fn a_cleared_vehicle_leaves_the_stop_out_and_an_unknown_one_is_refused() {
    assert_eq!(edited(|rows| rows[1][VEHICLE].clear()).exits(3).json()["unassigned"][0]["customer"], "b");
    edited(|rows| rows[1][VEHICLE] = "T9".into()).refuses(&["plan.csv: row 3, column A", "no vehicle \"T9\""]);
    edited(|rows| rows[1][15] = "2".into()).refuses(&["row 3, column P", "T1 makes one trip"]);
    edited(|rows| rows[1][2] = "z".into()).refuses(&["row 3, column C", "no customer \"z\""]);
}

#[test]
fn a_sheet_written_by_hand_is_a_plan() {
    let desk = Desk::new();
    desk.put_json("day.json", &small_day());
    let sheets = [
        "Vehículo;Cliente\nT1;hotel\nT2;cafe\nT1;school\n",
        "vehicle,stop,customer\nT1,2,school\nT2,1,cafe\nT1,1,hotel\n",
        "vehicle,stop,customer\nT2,1,cafe\nT1,1,school\nT1,1,hotel\n",
    ];
    sheets.into_iter().for_each(|sheet| {
        assert_eq!(
            routes(&desk.put("plan", sheet).json("check day.json plan")),
            ["T1: hotel school", "T2: cafe"],
            "{sheet}"
        )
    });
}

#[test]
fn trips_and_odd_ids_come_back_from_every_form() {
    let mut day = fixture_json("every-rule.json");
    for (customer, id) in
        day["customers"].as_array_mut().unwrap().iter_mut().zip(["007", "7", "=1+1", "a,\"b\"\n", "1.10", "3-4"])
    {
        (customer["id"], customer["name"]) =
            (json!(id), json!(format!("Peña {}", id.len() + id.bytes().map(usize::from).sum::<usize>())));
    }
    let desk = Desk::new();
    desk.put_json("day.json", &day).run("solve day.json --iterations 300 -o plan.json -o plan.csv -o plan.xlsx");
    let expected = routes(&desk.json("check day.json plan.json"));
    assert!(expected.len() > 2, "{expected:?}");
    let saved_again = desk
        .text("plan.csv")
        .replace(",007,", ",7,")
        .replace(",1.10,", ",1.1,")
        .replace(",3-4,", ",04-Mar,")
        .replace("'=", "=")
        .replace('\n', "\r\n");
    desk.put("again.csv", saved_again.chars().map(|c| c as u8).collect::<Vec<u8>>());
    for plan in ["plan.csv", "plan.xlsx", "again.csv"] {
        assert_eq!(routes(&desk.json(&format!("check day.json {plan}"))), expected, "{plan}");
    }
}

#[test]
fn details_and_warnings_reach_every_output_and_stay_text() {
    let desk = Desk::new();
    desk.put_json("fleet.json", &with(fleet(), &[("/depot", json!({"lat": 8.7, "lon": -75.8}))]));
    desk.put(
        "orders.csv",
        "id,lat,lon,milk,cream,Dirección,Teléfono,note,=load\na,8.71,-75.8,1,4,<b>1 High St,+57 555 0101,=1+1,x\n",
    );
    let outputs = ["json", "csv", "xlsx", "html", "geojson", "gpx", "txt"]
        .map(|extension| format!("-o plan.{extension}"))
        .join(" ");
    desk.run(&format!("solve orders.csv --fleet fleet.json --date 2026-03-02 {outputs}")).exits(0);
    for extension in ["json", "csv", "html", "geojson", "gpx"] {
        let text = desk.text(&format!("plan.{extension}"));
        assert!(["1 High St", "57 555 0101", "=1+1", "=load"].iter().all(|part| text.contains(part)), "{extension}");
        assert_eq!(text.contains("<b>1 High"), !["html", "gpx"].contains(&extension), "{extension}");
    }
    assert!(desk.text("plan.csv").contains("break_after,planned_as,address,phone,notes,'=load,number,lock\n"));
    assert!(desk.text("plan.csv").ends_with(",'+57 555 0101,'=1+1,x,1,\n"));
    assert!(desk.text("plan.txt").starts_with("Warnings\n  orders.csv: column E (\"cream\") holds quantities"));
    assert!(["json", "html"].iter().all(|extension| {
        ["NOT PLANNED", "2026-03-02"].iter().all(|part| desk.text(&format!("plan.{extension}")).contains(part))
    }));

    let mut archive = zip::ZipArchive::new(std::fs::File::open(desk.path("plan.xlsx")).unwrap()).unwrap();
    let mut part = |name| std::io::read_to_string(archive.by_name(name).unwrap()).unwrap();
    assert!(["<t>=1+1</t>", "NOT PLANNED"].iter().all(|text| part("xl/sharedStrings.xml").contains(text)));
    assert!(!part("xl/worksheets/sheet1.xml").contains("<f>"));
}

#[test]
fn a_moved_stop_that_makes_a_new_trip_gets_a_warning() {
    let desk = Desk::new();
    desk.put_json(
        "day.json",
        &with(small_day(), &[("/vehicles/0/max_trips", json!(2)), ("/vehicles/1/max_trips", json!(2))]),
    );
    let check = |trip: &str| {
        let rows =
            format!("T1,1,1,cafe,T1 trip 1 stop 1\nT2,{trip},1,hotel,T1 trip 2 stop 1\nT2,1,1,school,T2 trip 1 stop 1");
        desk.put("plan.csv", format!("vehicle,trip,stop,customer,planned_as\n{rows}"))
            .run("check day.json plan.csv --format json")
    };
    assert_eq!(routes(&check("2").says(&["NEW TRIP", "T2 trip 2 for hotel"]).json()).len(), 3);
    assert_eq!(routes(&check("").json()).len(), 2);
}

#[test]
fn stored_sheets_still_open() {
    let desk = Desk::new();
    let expected = ["T1: hotel cafe school canteen", "T2: market grocer"];
    for plan in ["plan.csv", "plan.xlsx"] {
        let checked = quietly(desk.run(&format!("check @formats/day.xlsx @formats/{plan} --format json"))).json();
        assert_eq!(routes(&checked), expected);
        assert_near(&checked["cost"], 91.78, 0.005);
    }
}
