//! The whole day in one workbook.

use super::*;

const SHEETS: [(&str, &str); 4] = [
    ("Pedidos", "Código|x|y|leche\ncafe|10|0|1"),
    (
        "Camiones",
        "Placa|Tipo|Refrigerado|Capacidad|Salida|Costo por km|Descanso (h)|Descanso hasta|Disponible|Conductor\nT1|frío|sí|10|6:30 a. m.|0,5|0.5|12:00 m.||Ana\nT2|frío||5|||||no|Luis",
    ),
    ("Productos", "Producto|Pérdida máxima|frío pérdida por hora|Pérdida por apertura (frío)\nleche|15%|0.06|0.01"),
    ("Ajustes", "Ajuste|Valor\nInicio|06:00\nVelocidad|60|km/h\ndepot_x|0\ndepot_y|0\nservice_minutes|5"),
];

fn convert(from: &str, to: &str) -> Ran {
    let sheets = SHEETS.map(|(name, rows)| (name, rows.replace(from, to)));
    let bytes = workbook(&sheets.each_ref().map(|(name, rows)| (*name, rows.as_str())), |_| {});
    Desk::new().put("day.xlsx", bytes).run("convert day.xlsx")
}

#[test]
fn init_writes_one_workbook_that_is_the_day_of_its_two_files() {
    let desk = Desk::new();
    quietly(desk.run("init")).prints(&["solve customers.csv --fleet fleet.json"]);
    quietly(desk.run("init new/day.xlsx")).prints(&["solve new/day.xlsx\n"]);
    assert_eq!(quietly(desk.run("convert new/day.xlsx")).json(), desk.json("convert customers.csv --fleet fleet.json"));
    quietly(desk.run("solve new/day.xlsx")).prints(&["6 stops"]);
    assert_eq!(desk.json("convert customers.csv --fleet new/day.xlsx"), desk.json("convert new/day.xlsx"));
    desk.run("init new/day.xlsx").refuses(&["exists already"]);
}

#[test]
fn every_rule_survives_a_workbook_and_what_would_not_is_refused() {
    let desk = Desk::new();
    desk.run("convert @every-rule.json -o day.xlsx").exits(0);
    assert_eq!(quietly(desk.run("convert day.xlsx")).json(), desk.json("convert @every-rule.json"));
    desk.run("convert @annex4.json -o other.xlsx").refuses(&["no travel matrix"]);
    desk.put("odd.json", small_day().to_string().replace("milk", "name"))
        .run("convert odd.json -o other.xlsx")
        .refuses(&["cannot hold this day"]);
    assert!(!desk.path("other.xlsx").exists());
}

#[test]
fn the_fleets_sheets_may_be_in_spanish() {
    let truck = json!({"id": "T1", "type": "frío", "capacity": 10, "departs": "06:30", "cost_per_km": 0.5, "breaks": [{"minutes": 30, "latest": "12:00"}]});
    let kind = json!({"id": "frío", "refrigerated": true, "loss_per_hour": {"leche": 0.06}, "loss_per_opening": {"leche": 0.01}});
    let day = json!({"start": "06:00", "vehicles": [truck], "vehicle_types": [kind], "products": [{"max_loss": 0.15}], "travel": {"speed_kmh": 60}});
    let ran = quietly(convert("\0", ""));
    assert!(holds(&ran.json(), &day), "{}", ran.stdout);
}

#[test]
fn a_fault_in_the_fleet_names_its_cell() {
    let faults = [
        ("sí|10", "sí|-10", "sheet \"Camiones\", row 2, column D (\"Capacidad\"): -10 is negative"),
        ("sí|10", "sí|", "sheet \"Camiones\", row 2: \"capacity\" is missing"),
        ("sí|10", "quizás|10", "row 2, column C (\"Refrigerado\"): \"quizás\" is neither yes nor no"),
        ("frío||5", "frío|no|5", "row 3, column C (\"Refrigerado\"): row 2 says otherwise"),
        ("12:00 m.", "", "row 2: its break has no break_latest"),
        ("Costo por km", "cost_per_kn", "did you mean \"cost_per_km\""),
        ("|0.06", "|-1", "sheet \"Productos\", row 2, column C"),
        ("|0.06", "|", "\"frío loss_per_hour\""),
        ("Velocidad|60", "Velocidad|0", "sheet \"Ajustes\", row 3, column B (\"Velocidad\"): the speed is 0"),
        ("Costo por km", "Costo por km (mile)", "miles are not read"),
        ("por hora", "por hora (%)", "take the % out"),
        ("Velocidad", "sped_kmh", "did you mean \"speed_kmh\""),
    ];
    faults.into_iter().for_each(|(from, to, words)| convert(from, to).refuses(&["day.xlsx", words]));
    assert_eq!(convert("Velocidad|60", "Speed (mph)|50").json()["travel"]["speed_kmh"], 80.4672);
    convert("15%", "15").exits(0).says(&["write 15%"]);
    convert("Costo por km", "Peajes").exits(0).says(&["(\"Peajes\") is unknown"]);
}

#[test]
fn a_limit_and_its_loads_have_one_unit() {
    let convert = |limit: &str| {
        let trucks = format!("id|type|capacity|{limit}\nT1|van|10|900");
        let products = "id|weight (kilos)|van loss_per_hour|van loss_per_opening\nleche|12|0.06|0.01";
        let bytes = workbook(&[SHEETS[0], ("trucks", &trucks), ("products", products), SHEETS[3]], |_| {});
        Desk::new().put("day.xlsx", bytes).run("convert day.xlsx")
    };
    quietly(convert("Payload (kg)"));
    convert("Payload (t)").refuses(&["\"Payload (t)\"", "different units"]);
}

#[test]
fn a_truck_has_a_driver_and_a_plate_and_a_minimum_is_no_typo_for_a_maximum() {
    let trucks = "id|plate|driver|type|capacity|min_hours\nT1|AB-12|Driver One|frío|10|8";
    let ran = convert(SHEETS[1].1, trucks).says(&["\"min_hours\") is unknown"]);
    assert!(holds(&ran.json()["vehicles"], &json!([{"id": "T1", "plate": "AB-12", "driver": "Driver One"}])));
    let desk = Desk::new();
    desk.put_json("day.json", &ran.json()).run("convert day.json -o day.xlsx").exits(0);
    desk.run("solve day.xlsx --format html").prints(&["Driver: <b>Driver One", "AB-12"]);
}

#[test]
fn a_type_that_no_truck_has_survives_a_workbook() {
    let desk = Desk::new();
    desk.put_json("day.json", &with(small_day(), &[("/vehicles/0/type", json!("dry"))]));
    quietly(desk.run("convert day.json -o day.xlsx"));
    let day = desk.json("convert day.xlsx");
    assert_eq!((list(&day["vehicles"]).len(), &day["vehicle_types"][1]["refrigerated"]), (2, &json!(true)));
}

#[test]
fn a_slip_in_the_compartments_or_the_traffic_is_pointed_at() {
    let sheets = [
        ("orders", "id|x|y|milk\ncafe|10|0|1"),
        ("trucks", "id|type|capacity|capacity_chiller\nT1|multi|10|4"),
        ("compartments", "type|compartment|refrigerated|celsius\nmulti|chiller|yes|3"),
        ("traffic", "class|from|to|factor\ntown|07:00|09:00|1.5\nTown|16:00|18:00|1.25"),
        ("products", "id|shelf_life_hours|shelf_life_celsius|q10\nmilk|200|4|3"),
        ("settings", "setting|value\nspeed_kmh|60\ndepot_x|0\ndepot_y|0\nservice_minutes|5"),
    ];
    let convert = |from: &str, to: &str| {
        let sheets = sheets.map(|(name, rows)| (name.replace(from, to), rows.replace(from, to)));
        let bytes = workbook(&sheets.each_ref().map(|(name, rows)| (name.as_str(), rows.as_str())), |_| {});
        Desk::new().put("day.xlsx", bytes).run("convert day.xlsx")
    };
    assert_eq!(list(&quietly(convert("\0", "")).json()["traffic"][0]["periods"]).len(), 2);
    convert("traffic", "trafic").says(&["\"trafic\" is NOT READ; did you mean \"traffic\""]);
    convert("|1.5", "|0.5").says(&["row 2: a factor below 1"]);
    convert("capacity_chiller", "capacity_chiler").refuses(&["did you mean \"capacity_chiller\""]);
    convert("|yes|3", "|yes|3\nmutli|freezer|yes|-20").says(&["no truck is of the type \"mutli\""]);
}
