//! Customers who have an address and no position.

use super::*;

/// Elmton, at the origin, and Oakville, 12 km to the east. Each has a High Street.
fn map() -> Map {
    let mut map = Map::default();
    let mut street = |points: &[Point], name: &str| map.way(points, &format!("highway=residential name={name}"));
    street(&[(0, 0), (0, 200), (0, 400), (0, 600), (0, 800), (0, 1000), (0, 1200)], "North~Fifth~Avenue");
    street(&[(0, 0), (1000, 0)], "High~Street");
    street(&[(1000, 0), (12_000, 0)], "Long~Road");
    street(&[(12_000, 0), (13_000, 0)], "High~Street");
    street(&[(0, 200), (1000, 200)], "East~Saint~Paul~Street name:es=Calle~San~Pablo");
    street(&[(0, 400), (1000, 400)], "Avenida~de~la~Constitución");
    street(&[(0, 600), (600, 600), (1000, 600)], "Calle~27");
    street(&[(600, 600), (600, 700)], "Carrera~4");
    street(&[(0, 800), (1000, 800)], "O'Donnell~Street");
    street(&[(0, 1000), (1000, 1000)], "North~Avenue");
    street(&[(0, 1200), (1000, 1200)], "Elmton~Road");
    map.node((100, 100), "place=village name=Elmton");
    map.node((12_500, 100), "place=village name=Oakville");
    for (point, number, street) in [
        ((100, 10), "10", "High~Street addr:postcode=11111"),
        ((500, 10), "50", "High~Street addr:city=Elmton"),
        ((12_100, 10), "10", "High~Street addr:postcode=22222"),
        ((200, 210), "46-48", "East~Saint~Paul~Street"),
        ((300, 410), "12", "Avenida~de~la~Constitución"),
        ((320, 410), "12~B", "Avenida~de~la~Constitución"),
        ((900, 610), "9-15", "Calle~27"),
        ((10, 900), "7", "North~Fifth~Avenue"),
        ((700, 1010), "3", "North~Avenue"),
        ((500, 1500), "8", "North~Avenue"),
    ] {
        map.node(point, &format!("addr:housenumber={number} addr:street={street}"));
    }
    map.way(
        &[(390, 810), (410, 810), (410, 830), (390, 830), (390, 810)],
        "building=yes addr:housenumber=1;3 addr:street=O'Donnell~Street",
    );
    let house = map.node((800, 810), "addr:housenumber=99");
    map.relation(&[("house", house)], "type=associatedStreet name=O'Donnell~Street");
    map
}

fn desk_for(orders: &str) -> Desk {
    let desk = desk_with(&map(), &json!(null));
    desk.put_json("fleet.json", &with(day(&[(0, 0)]), &[("/travel", json!({"speed_kmh": 20}))]))
        .put("orders.csv", orders);
    desk
}

fn of_addresses(addresses: &[&str]) -> Desk {
    let rows = addresses.iter().enumerate().map(|(number, address)| format!("c{number},\"{address}\",0.1\n"));
    desk_for(&format!("id,address,milk\n{}", String::from_iter(rows)))
}

const READING: &str = "orders.csv --fleet fleet.json --roads map.osm.pbf --roads-cache cache";

/// To the nearest ten metres.
fn point(customer: &Value) -> Option<Point> {
    let metres =
        |key: &str| Some(10 * ((customer[key].as_f64()? - number(&degrees((0, 0))[key])) * 11_119.5).round() as i32);
    metres("lon").zip(metres("lat"))
}

#[test]
fn an_address_is_found_however_it_is_written_and_each_guess_is_told() {
    let cases = [
        ("50 High Street, Elmton", Some((500, 10)), "house"),
        ("HIGH ST. 50 ELMTON", Some((500, 10)), "house"),
        ("Flat 2, 10 high st, oakville", Some((12_100, 10)), "house"),
        ("The Crown, 10 High Street 11111", Some((100, 10)), "house"),
        ("48 E St Paul St, Suite 4", Some((200, 210)), "house"),
        ("C/ San Pablo, nº 46, 2º B", Some((200, 210)), "house"),
        ("Avda. Constitucion 12", Some((300, 410)), "house"),
        ("av de la constitución, 12b", Some((320, 410)), "house"),
        ("Avenida Constitución, 12 Elmton", Some((300, 410)), "house"),
        ("Cl. 27 No. 9-15", Some((900, 610)), "house"),
        ("7 N 5th Ave", Some((10, 900)), "house"),
        ("3 North Ave", Some((700, 1010)), "house"),
        ("3 ODonnell St", Some((400, 820)), "house"),
        ("2/99 O’Donnell Street", Some((800, 810)), "house"),
        ("46 St Paul Street", Some((200, 210)), "likely house: taken as 46-48 East Saint Paul Street (Elmton)"),
        ("99 O'Donell Street", Some((800, 810)), "likely house: taken as 99 O'Donnell Street"),
        (
            "50 High Street",
            Some((500, 10)),
            "likely house: taken as 50 High Street (Elmton); the map has another street",
        ),
        (
            "3 North Avenue, Faraway",
            Some((700, 1010)),
            "likely house: taken as 3 North Avenue (Elmton); the map knows no town \"faraway\"",
        ),
        ("20 High Street, Elmton", Some((200, 0)), "street: High Street (Elmton), between the numbers 10 and 50"),
        (
            "50 High Street, Oakville",
            Some((12_100, 10)),
            "street: High Street (Oakville), at its nearest known number, 10",
        ),
        ("Calle 27 # 4-30", Some((600, 600)), "street: Calle 27 (Elmton), at the corner with Carrera 4"),
        (
            "Avenida de la Constitución s/n",
            Some((500, 400)),
            "street: Avenida de la Constitución (Elmton), at the middle of its 1 km",
        ),
        ("3 North Avenue, 2nd Floor (rear door)", Some((700, 1010)), "house"),
        ("50 High Stret, Elmton", Some((500, 10)), "house"),
        (
            "10 High Street, Oakville 99999",
            Some((12_100, 10)),
            "likely house: taken as 10 High Street (22222); the map has the postcode",
        ),
        (
            "8 North Avenue",
            Some((500, 1500)),
            "likely house: taken as 8 North Avenue (Elmton); the map has that house far from",
        ),
        (
            "North Ave & N 5th Ave, Elmton",
            Some((0, 1000)),
            "street: North Avenue (Elmton), at the corner with North Fifth Avenue",
        ),
        ("Calle 27 con Carrera 4", Some((600, 600)), "street: Calle 27 (Elmton), at the corner with Carrera 4"),
        ("Elmton, 11111", None, "not found"),
        ("10 High Street", None, "ambiguous: 10 High Street (11111) at 0.10009, 10.1009, or 10 High Street (22222) at"),
        ("High Street", None, "ambiguous"),
        ("46 West Saint Paul Street", None, "not found: the map has no such street"),
        ("46 East Saint Paul Road", None, "not found"),
        ("Calle 27 Sur # 9-15", None, "not found"),
        ("Calle 2 # 7-15", None, "not found"),
        ("3 North Avenue, Oakville", None, "not found: the map has that street only elsewhere"),
    ];
    let day = of_addresses(&cases.map(|case| case.0)).json(&format!("convert {READING}"));
    let is_wrong = |(customer, (_, expected, how)): &(&Value, (&str, Option<Point>, &str))| {
        point(customer) != *expected || !customer["address_match"].as_str().unwrap().starts_with(how)
    };
    let wrong = list(&day["customers"]).iter().zip(cases).filter(is_wrong);
    let wrong =
        Vec::from_iter(wrong.map(|(found, case)| format!("{}: {:?} {}", case.0, point(found), found["address_match"])));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_number_the_town_and_the_postcode_may_have_columns_of_their_own() {
    let desk = desk_for("id,House No,Street,City,ZIP,milk\na,10,High Street,Oakville,,1\nb,10,High Street,,11111,1\n");
    let day = desk.json(&format!("convert {READING}"));
    assert_eq!(Vec::from_iter(list(&day["customers"]).iter().map(point)), [Some((12_100, 10)), Some((100, 10))]);
}

#[test]
fn those_who_are_not_found_are_named_and_the_others_are_planned() {
    let desk =
        of_addresses(&["50 High Street, Elmton", "1 Nowhere Lane", "10 High Street", "", "20 High Street, Elmton"]);
    let ran = desk
        .run(&format!("solve {READING} --iterations 50 --format json -o - -o plan.html -o plan.gpx"))
        .exits(3)
        .says(&[
            "the exact house for 1 of 4 customers",
            "1 customer is placed only by the street, so check where: \"c4\" (High Street (Elmton), between",
            "3 customers have no position, and are LEFT UNASSIGNED",
            "\"c1\" (\"1 Nowhere Lane\" is not found",
            "\"c2\" (\"10 High Street\" is ambiguous",
            "\"c3\" (it has no address either)",
        ]);
    let plan = ran.json();
    assert_eq!(Vec::from_iter(list(&plan["unassigned"]).iter().map(|left| &left["customer"])), ["c1", "c2", "c3"]);
    assert!(plan["unassigned"][0]["reason"].as_str().unwrap().starts_with("has no position"));
    assert_eq!(desk.text("plan.html").matches("The map may be off here").count(), 1);
    of_addresses(&["1 Nowhere Lane"]).run(&format!("solve {READING}")).refuses(&["no customer has a position"]);
    desk.run("solve orders.csv --fleet fleet.json").refuses(&["looked up only with a map"]);
}

#[test]
fn a_workbook_keeps_the_positions_and_serves_as_tomorrows_list() {
    let desk = desk_for(
        "Order No,id,address,milk,pickup_milk\nSO1,a,\"50 High Street, Elmton\",1,3\nSO2,b,Long Road,1,\nSO3,c,Nowhere,1,\n",
    );
    desk.run(&format!("convert {READING} -o day.xlsx")).exits(0);
    let day = desk.json("convert day.xlsx");
    assert_eq!(Vec::from_iter(list(&day["customers"]).iter().map(point)), [Some((500, 10)), Some((6500, 0)), None]);
    assert!(holds(&day, &json!({"travel": {"speed_kmh": 20}, "customers": [{"address_match": "house"}, {}, {}]})));

    desk.put("orders.csv", "id,address,milk\na,,2\nd,3 North Avenue,1\n");
    desk.run(&format!("convert {READING} --customers day.xlsx -o next.xlsx"))
        .exits(0)
        .says(&["exact house for 1 of 1"]);
    assert!(holds(
        &desk.json("convert next.xlsx")["customers"],
        &json!([{"id": "a", "details": null, "pickup": null}, {"id": "d"}])
    ));

    desk.put("orders.csv", "id,milk\nb,1\nd,1\n");
    let ran = desk.run(&format!("convert {READING} --customers next.xlsx --format json"));
    assert_eq!(Vec::from_iter(list(&ran.json()["customers"]).iter().map(point)), [Some((700, 1010)), Some((6500, 0))]);
    assert_eq!(ran.stderr, "");
}

#[test]
fn a_late_order_is_found_by_its_address() {
    let desk = desk_with(&map(), &json!(null));
    let day = on_roads(Roads::map(desk.path("map.osm.pbf")).cache(desk.path("cache")), &[(0, 0), (0, 200)]);
    let order = |address| json!({"id": "c2", "address": address, "lat": null, "lon": null, "demand": {"milk": 1}});
    let lost = day.with_customer(Input::json("order", &order("Nowhere")).unwrap()).unwrap();
    assert!(lost.warnings().iter().any(|warning| warning.to_string().contains("LEFT UNASSIGNED")));
    let found = lost.with_customer(Input::json("order", &order("3 North Avenue")).unwrap()).unwrap();
    assert_eq!(travel(&found), travel(&with_place(&day, "c2", (700, 1010))));
    assert!(
        found.warnings().iter().all(|warning| !warning.to_string().contains("UNASSIGNED")),
        "{:?}",
        found.warnings()
    );
}

#[test]
fn the_parts_of_an_order_follow_the_roads_to_its_door() {
    let changes = [("/split_orders", json!(true)), ("/customers/0/demand/milk", json!(15))];
    let desk = desk_with(&map(), &with(day(&[(0, 0), (1000, 200), (0, 800)]), &changes));
    let map = desk.run(&format!("solve {ON_THE_MAP} --iterations 50 --format geojson")).exits(0).json();
    let corners = list(&map["features"]).iter().filter(|feature| feature["geometry"]["type"] == "LineString");
    let passes = |line: &Value, at| {
        list(&line["geometry"]["coordinates"])
            .iter()
            .any(|one| point(&json!({"lon": one[0], "lat": one[1]})) == Some(at))
    };
    assert_eq!(corners.filter(|line| passes(line, (1000, 200)) && passes(line, (0, 200))).count(), 2);
}
