//! What a day on real roads gives: its JSON, its pictures and its re-plans.

use super::*;

/// One street with two bends, beside the sea and a lake.
fn seaside() -> Desk {
    let mut map = Map::default();
    map.street(&[(0, 0), (1000, 0), (1000, 1000), (2000, 1000)]);
    map.way(&[(-9000, -50), (9000, -50)], "natural=coastline");
    let shores = [[(200, 300), (600, 300), (600, 700)], [(200, 300), (200, 700), (600, 700)]]
        .map(|half| ("outer", map.way(&half, "")));
    map.relation(&shores, "type=multipolygon natural=water");
    map.node((1500, 400), "place=village name=<b>Saint&Mer");
    let desk = desk_with(&map, &with(day(&[(0, 0), (1000, 500), (2000, 1000)]), &[("/traffic_factor", json!(2))]));
    desk.put_json("plan.json", &plan(&["T1: c1 c2"]));
    desk
}

#[test]
fn a_converted_day_costs_the_same_and_the_traffic_counts_once() {
    let desk = seaside();
    let (direct, converted) = (desk.json(&format!("check {ON_THE_MAP} plan.json")), convert(&desk).json());
    assert_eq!((metres(&converted, 0, 2), &converted["traffic_factor"]), (3000, &json!(2.0)));
    desk.put_json("day.json", &converted);
    assert_eq!(with(desk.json("check day.json plan.json"), &[("/attribution", direct["attribution"].clone())]), direct);
    assert_eq!(convert(&desk).json(), converted);
}

#[test]
fn a_workbook_keeps_the_settings() {
    let desk = seaside();
    let settings =
        [("/travel", json!({"speed_kmh": 30})), ("/truck_height_m", json!(3.4)), ("/traffic_factor", json!(2))];
    desk.put_json("fleet.json", &with(day(&[(0, 0), (1000, 0)]), &settings))
        .run("convert fleet.json -o day.xlsx")
        .exits(0);
    let day = desk.json("convert day.xlsx --roads map.osm.pbf --roads-cache cache");
    assert!(holds(&day, &json!({"truck_height_m": 3.4, "travel": {"matrix": [[0, 300], [300, 0]]}})), "{day}");
}

#[test]
fn the_pictures_follow_the_roads_and_give_credit() {
    let desk = seaside();
    desk.run(&format!("check {ON_THE_MAP} plan.json -o plan.geojson -o plan.gpx -o plan.html")).exits(0);
    let features: Value = serde_json::from_str(&desk.text("plan.geojson")).unwrap();
    let line = list(&features["features"][1]["geometry"]["coordinates"]);
    let at = |point: &Value| ((number(&point[0]) - 10.1) * 111_195.0, (number(&point[1]) - 0.1) * 111_195.0);
    let mut corners: Vec<Point> =
        line.iter().map(at).map(|(east, north)| (east.round() as i32, north.round() as i32)).collect();
    corners.dedup();
    assert_eq!(corners, [(0, 0), (1000, 0), (1000, 500), (1000, 1000), (2000, 1000), (1000, 1000), (1000, 0), (0, 0)]);

    let gpx = desk.text("plan.gpx");
    let counts = ["<wpt ", "<rtept ", "<trkpt "].map(|tag| gpx.matches(tag).count());
    assert_eq!(counts, [3, 4, line.len()]);
    assert!(["<metadata>", "<wpt ", "<rte>", "<trk>"].map(|tag| gpx.find(tag).unwrap()).is_sorted());

    let page = desk.text("plan.html");
    let counts = ["class=\"water\"", "class=\"street\"", "b&#62;Saint&#38;Mer", "<b>Saint"]
        .map(|part| page.matches(part).count());
    assert_eq!(counts, [2, 1, 1, 0]);
    assert!([page, gpx, features.to_string()].iter().all(|text| text.contains("OpenStreetMap contributors")));
}

#[test]
fn a_truck_between_stops_goes_on_by_road() {
    let desk = seaside();
    let situation = |point| json!({"vehicle": "T1", "now": "08:10", "served": [], "at": degrees(point)});
    let replan = |point| {
        desk.put_json("now.json", &situation(point))
            .run(&format!("replan {ON_THE_MAP} plan.json now.json --format json"))
    };
    // 1,000 m at 24 km/h, and twice that for the traffic.
    assert_eq!(replan((500, 20)).json()["routes"][0]["stops"][0]["arrives"], "08:15");
    replan((500, 5000)).refuses(&["at", "no road within 1 km"]);
    let at = degrees((500, 20));
    let fleet = desk.json(&format!(
        "replan {ON_THE_MAP} plan.json --truck T1 --now 08:10 --served 0 --at {},{}",
        at["lat"], at["lon"]
    ));
    assert_eq!(fleet["routes"][0]["stops"][0]["arrives"], "08:15");

    desk.put_json("now.json", &situation((500, 20)));
    let drawn = |format: &str| desk.run(&format!("replan {ON_THE_MAP} plan.json now.json --format {format}"));
    let line = &drawn("geojson").json()["features"][1]["geometry"]["coordinates"];
    for (point, expected) in list(line).iter().zip([at, degrees((500, 0))]) {
        assert_near(&point[0], number(&expected["lon"]), 1e-6);
        assert_near(&point[1], number(&expected["lat"]), 1e-6);
    }
    drawn("html").prints(&["where the truck stands"]);
}

#[test]
fn a_plan_made_on_roads_warns_where_they_are_forgotten() {
    let desk = seaside();
    desk.run(&format!("solve {ON_THE_MAP} -o made.json"));
    let day = with(serde_json::from_str(&desk.text("day.json")).unwrap(), &[("/travel", json!({"speed_kmh": 30}))]);
    desk.put_json("day.json", &day).run("check day.json made.json").says(&["made on real roads", "--roads again"]);
    assert!(!desk.run(&format!("check {ON_THE_MAP} made.json")).stderr.contains("--roads again"));
}
