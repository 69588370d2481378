//! What is made from the tables of fields and the types of a plan: `schema/`, and the manual's tables of keys.
//! After a change, `FRESHROUTE_WRITE=1 cargo test published` writes them again.

mod manual;
mod schema;

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::fields::*;
use crate::model::Instance;
use crate::{Day, Export, Format, Input};

/// A record without its type.
struct Table {
    name: &'static str,
    /// Each with its default.
    keys: Vec<(Key, Option<Json>)>,
}

fn table<T>(record: &Record<T>) -> Table {
    let blank = (record.blank)(&Instance::default());
    let default = |key: Key| match record.field(key.name)?.access {
        Access::Plain { get, .. } if !key.is_required && key.default_in_words.is_empty() => {
            get(&blank).map(|value| key.json(value)).filter(|value| value != "")
        }
        _ => None,
    };
    Table { name: record.name, keys: record.keys().map(|key| (key, default(key))).collect() }
}

/// The outermost first.
fn of_a_day() -> [Table; 14] {
    let [products, lives, types] = [table(&PRODUCT), table(&SHELF_LIFE), table(&VEHICLE_TYPE)];
    let [trucks, breaks, depots] = [table(&VEHICLE), table(&BREAK), table(&DEPOT)];
    let [compartments, roads, periods] = [table(&COMPARTMENT), table(&ROAD_CLASS), table(&PERIOD)];
    let [customers, windows, travel] = [table(&CUSTOMER), table(&WINDOW), table(&TRAVEL)];
    [
        table(&DAY),
        products,
        lives,
        types,
        compartments,
        trucks,
        breaks,
        depots,
        customers,
        table(&ARTICLE),
        windows,
        travel,
        roads,
        periods,
    ]
}

fn in_the_checkout(file: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file)
}

fn require_current(file: &str, text: String) {
    let path = in_the_checkout(file);
    if std::env::var_os("FRESHROUTE_WRITE").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == text;
    assert!(is_current, "{file} is out of date; run `FRESHROUTE_WRITE=1 cargo test published`");
}

#[test]
fn the_schemas_are_current() {
    for (name, schema) in [("day", schema::day()), ("plan", schema::plan()), ("situation", schema::situation())] {
        require_current(&format!("schema/{name}.json"), format!("{schema:#}\n"));
    }
}

#[test]
fn the_manual_has_every_table_of_keys() {
    let mut unused = manual::tables();
    for page in ["day", "plans", "situation"].map(|name| format!("docs/reference/{name}.md")) {
        require_current(&page, manual::filled(&std::fs::read_to_string(in_the_checkout(&page)).unwrap(), &mut unused));
    }
    assert!(unused.is_empty(), "no page has <!-- keys: NAME --> for {:?}", unused.keys());
}

#[test]
fn every_plain_key_of_a_day_survives_json_and_a_workbook() {
    let text = std::fs::read_to_string(in_the_checkout("fixtures/every-rule.json")).unwrap();
    let (mut usual, mut tried) = (serde_json::from_str::<Json>(&text).unwrap(), 0);
    // Some keys need another.
    usual["vehicle_types"][0]["celsius"] = json!(1.25);
    usual["vehicle_types"][1]["celsius"] = json!(1.25);
    usual["vehicles"][0]["overtime_after_hours"] = json!(7);
    usual["vehicles"][0]["overtime_cost_per_hour"] = json!(5);
    let mut try_keys = |pointer: &str, keys: Vec<Key>| {
        for key in keys.into_iter().filter(|key| key.kind != Kind::Id) {
            let value = match key.kind {
                Kind::Text | Kind::Label => json!("=a text"),
                Kind::Choice(words) => json!(words[1]),
                Kind::Flag => json!(key.name != "returns"),
                Kind::Offset => json!("-05:00"),
                Kind::Clock if ["back_by", "departs_by"].contains(&key.name) => json!("12:34"),
                Kind::Clock => json!("01:23"),
                Kind::Whole => json!(3),
                _ => json!(key.range[0].max(0.0) + 1.25),
            };
            let mut given = usual.clone();
            given.pointer_mut(pointer).unwrap()[key.name] = value.clone();
            let day = Day::read(Input::json("the day", &given).unwrap()).unwrap();
            for format in [Format::Json, Format::Xlsx] {
                let again = Day::read(Input::bytes("again", day.render(format).unwrap())).unwrap();
                let written: Json = serde_json::from_slice(&again.render(Format::Json).unwrap()).unwrap();
                assert_eq!(written.pointer(pointer).unwrap()[key.name], value, "{} in {format:?}", key.name);
            }
            tried += 1;
        }
    };
    fn plain<T>(record: &Record<T>) -> Vec<Key> {
        record
            .fields
            .iter()
            .filter(|field| matches!(field.access, Access::Plain { .. }))
            .map(|field| field.key)
            .collect()
    }
    try_keys("", plain(&DAY));
    try_keys("/products/0", plain(&PRODUCT));
    try_keys("/vehicle_types/0", plain(&VEHICLE_TYPE));
    try_keys("/vehicles/0", plain(&VEHICLE));
    try_keys("/depots/0", plain(&DEPOT));
    try_keys("/customers/0", plain(&CUSTOMER));
    assert!(tried > 45, "{tried}");
}
