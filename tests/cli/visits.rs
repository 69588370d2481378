//! Orders that are split or joined, and customers who cannot be placed.

use freshroute_planner::{Day, Export, Format, Input, Solver};
use serde_json::{Value, json};

use crate::support::*;

fn solve(day: &Value, options: &str) -> (Desk, Ran) {
    let desk = Desk::new();
    let ran =
        desk.put_json("day.json", day).run(&format!("solve day.json --iterations 200 --format json -o - {options}"));
    (desk, ran)
}

/// In order of id.
fn stops(plan: &Value) -> Vec<Value> {
    let mut stops = Vec::from_iter(list(&plan["routes"]).iter().flat_map(|route| list(&route["stops"])).cloned());
    stops.sort_by_key(|stop| stop["customer"].to_string());
    stops
}

fn milk(plan: &Value) -> Value {
    stops(plan)
        .iter()
        .map(|stop| (stop["customer"].as_str().unwrap().to_owned(), stop["products"]["milk"]["quantity"].clone()))
        .collect()
}

fn large_order(quantity: f64) -> Value {
    with(small_day(), &[("/split_orders", json!(true)), ("/customers/1/demand/milk", json!(quantity))])
}

#[test]
fn an_order_that_no_truck_can_carry_is_delivered_in_parts_on_request() {
    let (desk, ran) = solve(&large_order(13.0), "-o plan.html -o plan.csv");
    assert_eq!(
        milk(&ran.exits(0).says(&["\"hotel\" in 2"]).json()),
        json!({"cafe": 1.0, "hotel/1": 7.0, "hotel/2": 6.0, "school": 3.0})
    );
    assert!(["part 1 of 2", "part 2 of 2"].iter().all(|words| desk.text("plan.html").contains(words)));
    desk.run("check day.json plan.csv").exits(0);
    desk.run("replan day.json plan.csv --now 08:05 --cancel hotel")
        .refuses(&["\"hotel\" is delivered in parts; use \"hotel/1\", \"hotel/2\""]);
    for format in ["xlsx", "postcard", "json"] {
        desk.run(&format!("convert day.json -o again.{format}")).exits(0);
        assert_eq!(desk.json(&format!("convert again.{format}"))["customers"][1]["demand"]["milk"], 13.0);
        desk.run(&format!("check again.{format} plan.csv")).exits(0);
    }
    let (_, unasked) = solve(&with(large_order(13.0), &[("/split_orders", json!(false))]), "");
    unasked.exits(3).prints(&["set split_orders"]);
    let (_, one_piece) = solve(&with(large_order(1.0), &[("/products/0/volume", json!(11))]), "");
    one_piece.exits(3).prints(&["cannot be split"]);
    solve(&with(large_order(13.0), &[("/customers/0/id", json!("hotel/2"))]), "").1.refuses(&["rename that customer"]);
}

#[test]
fn the_parts_are_sized_for_the_trucks_that_there_are() {
    let alone = |quantity: f64, changes: &[(&str, Value)]| {
        let customer = json!([{"id": "a", "x": 1, "y": 0, "demand": {"milk": quantity}}]);
        milk(&solve(&with(with(large_order(1.0), &[("/customers", customer)]), changes), "").1.exits(0).json())
    };
    assert_eq!(alone(30.0, &[("/vehicles/0/capacity", json!(20))]), json!({"a/1": 20.0, "a/2": 10.0}));
    assert_eq!(alone(12.5, &[]), json!({"a/1": 6.5, "a/2": 6.0}));
    let heavy = [
        ("/products/0/weight", json!(100)),
        ("/vehicles/0/max_weight", json!(300)),
        ("/vehicles/0/max_trips", json!(3)),
        ("/customers/0/vehicles", json!(["T1"])),
    ];
    assert_eq!(alone(7.0, &heavy), json!({"a/1": 3.0, "a/2": 2.0, "a/3": 2.0}));
    let matrix = json!({"unit": "minutes", "matrix": [[0, 7], [7, null]]});
    assert_eq!(alone(12.0, &[("/travel", matrix)]), json!({"a/1": 6.0, "a/2": 6.0}));
}

/// The fewest of the trucks that hold so many of two products, by trying every way to load each.
fn fewest(trucks: &[Value], sizes: [[f64; 2]; 2], wanted: [i32; 2]) -> Option<usize> {
    let mut trucks_for = std::collections::HashMap::from([(wanted, 0)]);
    for truck in trucks {
        for (left, used) in trucks_for.clone() {
            for [frozen, dry] in (0..=left[0]).flat_map(|frozen| (0..=left[1]).map(move |dry| [frozen, dry])) {
                let total = |measure: usize| f64::from(frozen) * sizes[0][measure] + f64::from(dry) * sizes[1][measure];
                let freezer = truck["compartments"]["freezer"].as_f64().unwrap_or(0.0);
                if total(0) <= number(&truck["capacity"])
                    && total(1) <= number(&truck["max_weight"])
                    && f64::from(frozen) * sizes[0][0] <= freezer
                {
                    let best = trucks_for.entry([left[0] - frozen, left[1] - dry]).or_insert(used + 1);
                    *best = (used + 1).min(*best);
                }
            }
        }
    }
    trucks_for.get(&[0, 0]).copied()
}

#[test]
fn random_orders_keep_all_their_goods_in_the_fewest_parts_that_fit() {
    let (mut random, mut split, mut more) = (fastrand::Rng::with_seed(1), 0, 0);
    for _ in 0..300 {
        let sizes = [(); 2].map(|()| [(); 2].map(|()| f64::from(random.u8(1..4))));
        let wanted = [random.i32(1..12), random.i32(1..20)];
        let truck = |id: u8| match (random.bool(), random.u8(8..30), random.u8(8..30), random.u8(3..10)) {
            (true, capacity, weight, freezer) => {
                json!({"id": id, "type": "multi", "capacity": capacity, "max_weight": weight, "compartments": {"freezer": freezer}})
            }
            (_, capacity, weight, _) => json!({"id": id, "type": "dry", "capacity": capacity, "max_weight": weight}),
        };
        let trucks = Vec::from_iter((0..5).map(truck));
        let Some(parts) = fewest(&trucks, sizes, wanted) else { continue };
        let life = json!({"hours": 1000, "at_celsius": 0, "q10": 2});
        let day = json!({
            "split_orders": true, "outside_celsius": 20, "depot": {"x": 0, "y": 0}, "travel": {"speed_kmh": 60}, "vehicles": trucks,
            "products": [
                {"id": "ice", "volume": sizes[0][0], "weight": sizes[0][1], "max_celsius": -18, "shelf_life": life},
                {"id": "rice", "volume": sizes[1][0], "weight": sizes[1][1], "min_celsius": 0, "shelf_life": life}],
            "vehicle_types": [{"id": "dry"}, {"id": "multi", "compartments": [{"id": "freezer", "refrigerated": true, "celsius": -20}, {"id": "box"}]}],
            "customers": [{"id": "a", "x": 1, "y": 0, "demand": {"ice": wanted[0], "rice": wanted[1]}}]
        });
        let plan = Solver::new()
            .iterations(300)
            .threads(1)
            .solve(&Day::read(Input::json("day", &day).unwrap()).unwrap())
            .unwrap();
        let served = stops(&serde_json::from_slice(&plan.render(Format::Json).unwrap()).unwrap());
        let total =
            |id: &str| served.iter().filter_map(|stop| stop["products"][id]["quantity"].as_f64()).sum::<f64>() as i32;
        let is_served = plan.breaches().is_empty();
        assert!(!is_served || [total("ice"), total("rice")] == wanted, "{day}");
        // Packing is a hard problem, and an order that fills its trucks to the last item may be missed.
        more += usize::from(!is_served || served.len() > parts);
        split += usize::from(parts > 1);
    }
    assert!(split > 100 && 50 * more <= split, "{more} of {split}");
}

fn two_at_one_door(changes: &[(&str, Value)]) -> Value {
    let second = json!({"id": "bar", "name": "Hotel Bar", "x": 10, "y": 0, "service_minutes": 3, "demand": {"milk": 2}, "notes": "Ask for the key"});
    with(with(small_day(), &[("/join_orders", json!(true)), ("/customers/1", second)]), changes)
}

#[test]
fn orders_for_one_door_are_one_visit_on_request() {
    let windows = [("/customers/0/latest", json!("10:00")), ("/customers/1/earliest", json!("09:00"))];
    let (desk, ran) = solve(&two_at_one_door(&windows), "-o plan.html -o plan.csv");
    let visit = json!({"customer": "cafe+bar", "orders": ["cafe", "bar"], "load": 3, "starts": "09:00", "leaves": "09:08", "notes": "Ask for the key"});
    assert!(holds(&stops(&ran.json())[0], &visit), "{}", ran.stdout);
    for file in ["plan.html", "plan.csv"] {
        assert!(
            ["Order cafe: milk × 1", "Order bar Hotel Bar: milk × 2"].iter().all(|line| desk.text(file).contains(line))
        );
    }
    desk.run("replan day.json plan.csv --now 08:05 --cancel bar")
        .refuses(&["joined with another order, as \"cafe+bar\""]);
    assert_eq!(list(&desk.json("convert day.json")["customers"]).len(), 3);
    let mut late = two_at_one_door(&windows);
    late["customers"].as_array_mut().unwrap().push(json!({"id": "late", "x": 30, "y": 0, "demand": {"milk": 1}}));
    desk.put_json("late.json", &late).run("replan late.json plan.csv --now 08:05").refuses(&["give it own_visit"]);
    desk.put_json("late.json", &with(late, &[("/customers/3/own_visit", json!(true))]));
    desk.run("replan late.json plan.csv --now 08:05").prints(&["late"]);
    solve(&two_at_one_door(&[("/join_orders", json!(false))]), "").1.says(&["\"cafe\" and \"bar\"", "set join_orders"]);
}

#[test]
fn a_door_is_one_position_or_one_address_and_orders_that_do_not_go_together_stay_apart() {
    let address = |text: &str| {
        [
            ("/customers/0/address", json!("1 Elm St.")),
            ("/customers/1/address", json!(text)),
            ("/customers/1/x", json!(10.05)),
        ]
    };
    assert_eq!(stops(&solve(&two_at_one_door(&address("1 elm st")), "").1.json()).len(), 2);
    for (changes, warning) in [
        (&address("2 Elm St.")[..], ""),
        (&[("/customers/1/own_visit", json!(true))], ""),
        (&[("/customers/0/latest", json!("10:00")), ("/customers/1/earliest", json!("09:50"))], "their windows differ"),
        (
            &[("/customers/0/vehicles", json!(["T1"])), ("/customers/1/vehicles", json!(["dry"]))],
            "no one truck can carry them",
        ),
        (&[("/customers/1/demand/milk", json!(10))], "no one truck can carry them"),
        (&[("/customers/1/skip_cost", json!(1000))], "only one is optional"),
        (
            &[
                ("/customers/0/latest", json!("09:00")),
                ("/customers/1/ready", json!("09:30")),
                ("/vehicles/1/departs", json!("10:00")),
            ],
            "ready too late",
        ),
    ] {
        let ran = solve(&two_at_one_door(changes), "").1.says(&[warning]);
        assert_eq!((stops(&ran.json()).len(), ran.stderr.contains("door")), (3, !warning.is_empty()), "{ran:?}");
    }
}

#[test]
fn all_who_have_no_position_are_named_and_the_day_goes_on_without_them() {
    let nowhere = |id| json!({"id": id, "demand": {"milk": 1}});
    let day = with(
        small_day(),
        &[("/customers/0", nowhere("a")), ("/customers/2", nowhere("b")), ("/vehicles/0/cost_per_km", json!(1))],
    );
    let (desk, ran) = solve(&day, "-o plan.json -o plan.html -o plan.xlsx");
    assert_eq!(milk(&ran.exits(3).says(&["LEFT UNASSIGNED: \"a\", \"b\""]).json()), json!({"hotel": 2.0}));
    desk.run("replan day.json plan.json --now 08:05").exits(3).prints(&["a: has no position"]);
    desk.run("simulate day.json --days 2").exits(0);
    desk.run("convert day.json -o day.postcard -o day.xlsx").exits(0);
}

#[test]
fn a_day_on_which_no_stop_takes_any_time_gets_a_warning() {
    let day = with(small_day(), &[("/customers", json!([{"id": "a", "x": 1, "y": 0, "demand": {"milk": 1}}]))]);
    solve(&day, "").1.says(&["no stop takes any time"]);
    for key in ["/service_minutes", "/products/0/service_minutes", "/customers/0/service_minutes"] {
        assert_eq!(solve(&with(day.clone(), &[(key, json!(2))]), "").1.stderr, "");
    }
}
