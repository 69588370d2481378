//! Exports with their own item codes, rows that are parcels, and all faults at once.

use super::*;

/// Milk is chilled, and plátano is not.
fn export(changes: &[(&str, Value)], orders: &str) -> Desk {
    let desk = Desk::new();
    let fleet =
        with(fleet(), &[("/products/0/needs_refrigeration", json!(true)), ("/vehicles/0/max_weight", json!(500))]);
    desk.put_json("fleet.json", &with(fleet, changes)).put("orders.csv", orders);
    desk
}

fn solve(desk: &Desk, options: &str) -> Ran {
    desk.run(&format!("solve orders.csv --fleet fleet.json --iterations 50 --format json -o - {options}"))
}

const CODES: &str = "Customer,x,y,SKU,Description,Qty,UOM,Temp Class,Weight (kg),Volume m3
a,1,0,10452,Whole milk,6,case,CHILLED,72,0.02
a,1,0,20001,Rice,2,sack,Dry,50,0.05
a,1,0,10452,Whole milk,2,case,2-4 °C,24,0.02
a,1,0,10990,Butter,1,box,Refrigerado,5,0.01
";

#[test]
fn item_codes_ride_as_their_class_and_take_their_own_room_and_weight() {
    let desk = export(&[], CODES);
    let plan = quietly(solve(&desk, "-o plan.html")).json();
    let (trip, stop) = (&plan["routes"][0], &plan["routes"][0]["stops"][0]);
    assert_near(&trip["load"], 0.27, 1e-9);
    assert_near(&trip["weight"], 151.0, 1e-9);
    assert!(holds(stop, &json!({"products": {"milk": {"quantity": 9}, "plátano": {"quantity": 2}}})), "{stop}");
    assert_eq!(
        stop["articles"],
        json!({"10452 Whole milk (case)": 8.0, "20001 Rice (sack)": 2.0, "10990 Butter (box)": 1.0})
    );
    assert!(desk.text("plan.html").contains("10452 Whole milk (case) × 8"));
    solve(&export(&[("/vehicles/0/max_weight", json!(150))], CODES), "").exits(3).prints(&["its weight of 151"]);

    for format in ["xlsx", "json"] {
        quietly(desk.run(&format!("convert orders.csv --fleet fleet.json -o day.{format}")));
        assert_eq!(desk.json(&format!("solve day.{format} --iterations 50"))["routes"], plan["routes"]);
    }
    desk.put("next.csv", "id,milk\na,3\n");
    let next = desk.run("convert next.csv --fleet fleet.json --customers day.xlsx");
    assert_eq!([each(&next, "x"), each(&next, "articles")], [json!([1.0]), json!([null])]);
}

#[test]
fn a_large_order_is_split_by_its_articles() {
    let changes = [
        ("/split_orders", json!(true)),
        ("/vehicles/0/max_weight", json!(100)),
        ("/vehicles/0/max_trips", json!(2)),
        ("/vehicles/1/max_weight", json!(1)),
    ];
    let plan = solve(&export(&changes, CODES), "").exits(0).json();
    let weights = Vec::from_iter(list(&plan["routes"]).iter().map(|trip| number(&trip["weight"])));
    assert_eq!((weights.len(), weights.iter().sum::<f64>()), (2, 151.0));
    let has_rice = |trip: &&Value| !trip["stops"][0]["articles"]["20001 Rice (sack)"].is_null();
    assert_eq!(list(&plan["routes"]).iter().filter(has_rice).count(), 1, "a line that fits stays whole");
}

#[test]
fn a_weight_is_of_one_item_or_of_the_line_by_its_heading_or_its_numbers() {
    for (heading, cells, weight, is_guessed) in [
        ("Unit Weight", [3, 4], 22.0, false),
        ("Peso total", [3, 4], 7.0, false),
        ("weight", [3, 3], 18.0, false),
        ("weight", [3, 6], 9.0, false),
        ("weight", [3, 4], 7.0, true),
    ] {
        let orders =
            format!("id,x,y,product,quantity,{heading}\na,1,0,milk,2,{}\na,1,0,milk,4,{}\n", cells[0], cells[1]);
        let ran = solve(&export(&[], &orders), "");
        assert_eq!(
            (number(&ran.json()["routes"][0]["weight"]), ran.stderr.contains("for the whole line")),
            (weight, is_guessed)
        );
    }
    solve(&export(&[], "id,x,y,product,quantity,line weight (lb)\na,1,0,milk,2,3\n"), "")
        .says(&["nothing is converted"]);
}

#[test]
fn a_class_or_a_code_that_means_no_product_is_refused_with_all_its_rows() {
    let frozen = "id,x,y,sku,qty,storage\na,1,0,1,1,Frozen\na,1,0,2,1,Frozen\na,1,0,3,1,Frozen\na,1,0,4,1,dry\na,1,0,5,1,Frozen\n";
    solve(&export(&[], frozen), "")
        .refuses(&["rows 2 to 4, 6, column F (\"storage\"): the class \"Frozen\" is not one product"]);
    solve(&export(&[("/columns", json!({"Frozen": "milk"}))], frozen), "").exits(0);
    let codes = "id,x,y,sku,qty\na,1,0,X1,3\n";
    solve(&export(&[], codes), "").refuses(&["set default_product"]);
    solve(&export(&[("/default_product", json!("milk"))], codes), "").exits(0).prints(&["\"X1\": 3"]);
    solve(&export(&[("/default_product", json!("mlik"))], codes), "")
        .refuses(&["default_product", "\"milk\" if you meant that"]);
}

#[test]
fn an_export_needs_no_id_and_no_heading_for_its_class_but_one_measure() {
    let orders =
        "Order No,x,y,sku,qty,Category,Total Weight,Weight UOM\nSO1,1,0,X1,3,Chilled,5,LB\nSO2,2,0,X2,3,Dry,5,LB\n";
    let plan = solve(&export(&[("/default_product", json!("plátano"))], orders), "").says(&["is in \"lb\""]).json();
    assert!(
        holds(&plan["routes"][0]["stops"][0], &json!({"customer": "SO1", "products": {"milk": {"quantity": 3}}})),
        "{plan}"
    );
    solve(&export(&[], &orders.replacen("LB", "G", 1)), "").refuses(&["several measures (g, lb)"]);
}

#[test]
fn each_row_is_a_parcel_on_request() {
    let parcels = "name,x,y,kg\nshop,1,0,2.5\ncafe,2,0,1\nshop,1,0,4\n";
    solve(&export(&[], parcels), "").refuses(&["To count each row as one parcel, set default_product"]);
    let plan = quietly(solve(&export(&[("/default_product", json!("milk"))], parcels), "")).json();
    let stops = json!([{"customer": "shop", "load": 2}, {"customer": "cafe", "load": 1}]);
    assert!(holds(&plan["routes"], &json!([{"weight": 7.5, "stops": stops}])), "{plan}");
}

#[test]
fn returns_are_known_by_what_they_are_counted_in() {
    let cage = [("/products/1", json!({"id": "plátano", "unit": "empty plátano boxes"}))];
    let ran = read_with(&cage, "", "id,x,y,milk,Empty Plátano Boxes To Collect\na,1,0,1,2\n");
    assert_eq!(each(&quietly(ran), "pickup"), json!([{"plátano": 2.0}]));
}

#[test]
fn the_articles_of_a_json_order_are_part_of_its_demand() {
    let items = json!([{"name": "A1", "product": "milk", "quantity": 1, "volume": 0.5}]);
    let load = |changes: &[(&str, Value)]| {
        let day = with(with(small_day(), &[("/customers/1/articles", items.clone())]), changes);
        Desk::new()
            .put_json("day.json", &day)
            .put_json("plan.json", &plan(&["T1: hotel"]))
            .run("check day.json plan.json --format json")
    };
    assert_eq!(load(&[]).json()["routes"][0]["load"], 1.5);
    assert_eq!(load(&[("/customers/1/demand", json!(null))]).json()["routes"][0]["load"], 0.5);
    assert_eq!(
        load(&[("/customers/1/articles", json!(["a note"]))]).says(&["is ignored"]).json()["routes"][0]["load"],
        2.0
    );
    load(&[("/customers/1/articles/0/quantity", json!(3))]).refuses(&["more than its \"demand\""]);
}

#[test]
fn all_faults_are_listed_in_one_run() {
    let rows = String::from_iter((2..62).map(|row| format!("c{row},1,0,09:00,10:00,-{row}\n")));
    let desk = export(&[], &format!("id,x,y,earliest,latest,milk\n{rows}both,1,,11:00,10:00,lots\n"));
    desk.put("list.csv", "id,x,y\nc2,one,0\n");
    solve(&desk, "--customers list.csv").refuses(&[
        "row 2, column F",
        "row 61, column F",
        "row 62, column F",
        "row 62: give either both x and y",
        "row 62: latest",
        "list.csv: row 2, column B",
    ]);
    let trucks = [("/vehicles/0/capacity", json!(-1)), ("/vehicles/1/type", json!("tank"))];
    solve(&export(&trucks, CODES), "").refuses(&["vehicles[0]", "vehicles[1]"]);
}
