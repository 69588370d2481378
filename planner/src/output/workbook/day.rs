//! A whole day as a workbook, which `solve` reads with nothing else.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};
use serde_json::Value as Json;

use crate::fields::{
    Access, BREAK, COMPARTMENT, CUSTOMER, DAY, DEPOT, Field, Key, Kind, PERIOD, PRODUCT, Record, SHELF_LIFE, TRAVEL,
    VEHICLE, VEHICLE_TYPE, Value,
};
use crate::input::{self, Input};
use crate::model::{Article, Cell, Customer, Instance, Place, Travel, Vehicle, Window, clock};
use crate::output::instance::essentials;
use crate::output::sheet::Table;

struct Column {
    heading: String,
    /// Even where all its cells are empty.
    is_always_shown: bool,
    cells: Vec<Cell>,
}

fn column<C: Into<Cell>>(heading: impl Into<String>, is_always_shown: bool, cells: impl Iterator<Item = C>) -> Column {
    Column { heading: heading.into(), is_always_shown, cells: cells.map(Into::into).collect() }
}

fn table(mut columns: Vec<Column>) -> Table {
    columns.retain(|column| column.is_always_shown || column.cells.iter().any(|cell| *cell != Cell::Empty));
    let row = |row: usize| columns.iter().map(|column| column.cells[row].clone()).collect();
    Table::of(columns.iter().map(|column| &column.heading), (0..columns[0].cells.len()).map(row))
}

fn yes_or_no(flag: bool) -> &'static str {
    if flag { "yes" } else { "no" }
}

/// Empty at its default, unless that has to be seen.
fn cell<T>(field: &Field<T>, instance: &Instance, record: &T, blank: &T) -> Cell {
    let Key { kind, is_always_shown, .. } = field.key;
    let value = match field.access {
        Access::Own(write) => return write(instance, record).as_str().into(),
        Access::Plain { get, .. } if is_always_shown && kind == Kind::Flag => get(record),
        _ => field.value(record, blank),
    };
    match (kind, value) {
        (_, None) => Cell::Empty,
        (_, Some(Value::Text(text))) => text.into(),
        (_, Some(Value::Flag(flag))) => yes_or_no(flag).into(),
        (Kind::Clock, Some(Value::Number(minutes))) => Cell::Time(minutes),
        (Kind::Offset, Some(Value::Number(minutes))) => format!("UTC{}", clock::show_offset(minutes as i32)).into(),
        (_, Some(Value::Number(number))) => number.into(),
    }
}

/// Those of a table, for rows that may lack such a record. `own` gives the columns of a key that is not plain.
fn columns<T>(
    table: &Record<T>,
    instance: &Instance,
    records: &[Option<&T>],
    mut own: impl FnMut(&str) -> Option<Vec<Column>>,
) -> Vec<Column> {
    let blank = (table.blank)(instance);
    let plain = |field: &Field<T>| {
        let cells = records.iter().map(|record| record.map(|record| cell(field, instance, record, &blank)));
        Vec::from_iter(field.key.heading.map(|heading| column(heading, field.key.is_always_shown, cells)))
    };
    table.fields.iter().flat_map(|field| own(field.key.name).unwrap_or_else(|| plain(field))).collect()
}

fn all<T>(records: &[T]) -> Vec<Option<&T>> {
    records.iter().map(Some).collect()
}

fn place_columns(places: impl Iterator<Item = Option<Place>> + Clone) -> Vec<Column> {
    let coordinate = |key| column(key, false, places.clone().map(|place| serde_json::json!(place)[key].as_f64()));
    ["lat", "lon", "x", "y"].map(coordinate).into()
}

pub fn write(instance: &Instance) -> Result<Vec<u8>> {
    ensure!(
        (matches!(instance.travel, Travel::Speed { .. }) || !instance.has_travel())
            && instance.distances.is_none()
            && instance.road_classes.is_none(),
        "a workbook holds a speed, and no travel matrix; write this day as JSON, or convert it without `matrix`"
    );
    let mut tables = vec![
        ("orders", orders(&with_the_absent(instance))),
        ("trucks", trucks(instance)),
        ("products", products(instance)),
        ("settings", settings(instance)),
    ];
    if !instance.has_only_a_plain_depot() {
        let places =
            |key: &str| (key == "position").then(|| place_columns(instance.depots.iter().map(|depot| depot.place)));
        tables.push(("depots", table(columns(&DEPOT, instance, &all(&instance.depots), places))));
    }
    tables.extend(compartments(instance).map(|table| ("compartments", table)));
    tables.extend(traffic(instance).map(|table| ("traffic", table)));
    let bytes = super::of_tables(tables)?;
    require_the_same(instance, &bytes)?;
    Ok(bytes)
}

/// Whether the workbook can pass over the customers who order nothing.
fn all_order_something(instance: &Instance) -> bool {
    instance.customers.iter().all(|customer| !customer.demand.is_empty() || !customer.pickup.is_empty())
}

fn with_the_absent(instance: &Instance) -> Instance {
    let today = instance.places_by_id();
    let absent =
        instance.absent.iter().filter(|other| all_order_something(instance) && !today.contains_key(other.id.as_str()));
    Instance { customers: instance.customers.iter().chain(absent).cloned().collect(), ..instance.clone() }
}

/// Some days have no form as sheets, such as one with a product called "name".
fn require_the_same(instance: &Instance, workbook: &[u8]) -> Result<()> {
    const CURE: &str = "a workbook cannot hold this day, so write it as JSON";
    let options = input::Options { may_lack_travel: true, ..input::Options::default() };
    let again = input::ReadDay::read(&Input::bytes("read back", workbook), &options, &mut Vec::new());
    let (given, again) =
        (essentials(instance)?, essentials(again.map_err(|error| anyhow!("{CURE} ({error:#})"))?.given())?);
    // One item to a line, of which only the vehicle types may come back in another order.
    let [given, again] = [&given, &again].map(|json| {
        str::from_utf8(json)
            .unwrap_or_default()
            .lines()
            .map(|line| line.trim_matches([' ', ',']))
            .collect::<BTreeSet<_>>()
    });
    match given.difference(&again).chain(again.difference(&given)).next() {
        Some(line) => {
            let id =
                serde_json::from_str::<Json>(line).ok().and_then(|item| Some(format!("the entry {}", item.get("id")?)));
            Err(anyhow!("{CURE}; {} would change", id.as_deref().or(line.split(':').next()).unwrap_or_default()))
        }
        None => Ok(()),
    }
}

fn orders(instance: &Instance) -> Table {
    let customers = || instance.customers.iter();
    let has_articles = customers().any(|customer| !customer.articles.is_empty());
    let several = |customer: &Customer| {
        let window = |window: &Window| {
            [window.earliest, window.latest].map(|end| end.map(clock::exact).unwrap_or_default()).join("-")
        };
        (customer.windows.len() > 1).then(|| customer.windows.iter().map(window).collect::<Vec<_>>().join("; "))
    };
    let carriers = |customer: &Customer| {
        let ids = instance.carrier_ids(customer.carriers.as_ref()?);
        Some(if ids.is_empty() { "[]".into() } else { ids.join("; ") })
    };
    let quantity =
        |goods: &[(usize, f64)], product| Some(goods[goods.binary_search_by_key(&product, |own| own.0).ok()?].1);
    let quantities = |product: usize| {
        let (id, is_picked_up) =
            (&instance.products[product].id, customers().any(|one| quantity(&one.pickup, product).is_some()));
        [
            column(
                id,
                !is_picked_up && !has_articles,
                customers().map(|one| quantity(&one.demand, product).filter(|_| !has_articles)),
            ),
            column(format!("pickup_{id}"), false, customers().map(|one| quantity(&one.pickup, product))),
        ]
    };
    let own = |key: &str| {
        let end = |end: fn(Window) -> Option<f64>| {
            column(key, true, customers().map(|one| end(one.only_window()).map(Cell::Time)))
        };
        let texts = |heading| column(heading, true, customers().map(|customer| customer.details.other(heading)));
        Some(match key {
            "position" => place_columns(customers().map(|customer| customer.place)),
            "earliest" => vec![end(|window| window.earliest)],
            "latest" => vec![end(|window| window.latest)],
            "windows" => vec![column(key, false, customers().map(several))],
            "vehicles" => vec![column(key, false, customers().map(carriers))],
            "details" => instance.detail_headings().into_iter().map(texts).collect(),
            _ => return None,
        })
    };
    let mut columns = columns(&CUSTOMER, instance, &all(&instance.customers), own);
    let notes = columns.iter().position(|column| column.heading == "notes").unwrap_or(0);
    columns.splice(notes..notes, (0..instance.products.len()).flat_map(quantities));
    table(if has_articles { as_lines(instance, columns) } else { columns })
}

/// A row for each item. A customer's first has its `own` cells, and the others only its id.
fn as_lines(instance: &Instance, own: Vec<Column>) -> Vec<Column> {
    let mut rows = Vec::new();
    for (number, customer) in instance.customers.iter().enumerate() {
        let mut articles = customer.all_articles().into_iter();
        rows.push((number, true, articles.next()));
        rows.extend(articles.map(|item| (number, false, Some(item))));
    }
    let spread = |own: Column| {
        let is_id = own.heading == "id";
        let cells = rows.iter().map(|&(number, is_first, _)| (is_first || is_id).then(|| own.cells[number].clone()));
        column(&own.heading, own.is_always_shown, cells)
    };
    let of_articles = |heading, cell: &dyn Fn(&Article) -> Cell| {
        column(heading, false, rows.iter().map(|row| row.2.as_ref().map(cell)))
    };
    let articles = [
        of_articles("product", &|article| instance.products[article.product].id.as_str().into()),
        of_articles("item_name", &|article| article.name.as_deref().into()),
        of_articles("quantity", &|article| article.quantity.into()),
        of_articles("unit_volume", &|article| article.volume.into()),
        of_articles("unit_weight", &|article| article.weight.into()),
    ];
    own.into_iter().map(spread).chain(articles).collect()
}

fn trucks(instance: &Instance) -> Table {
    // Only a truck's row can describe a type, so one that no truck has gets a truck that is not available.
    let is_unused = |&kind: &usize| instance.vehicles.iter().all(|truck| truck.vehicle_type != kind);
    let spare =
        |kind: usize| Vehicle::new(format!("spare {}", instance.vehicle_types[kind].id), kind, 0.0, instance.start);
    let spares = (0..instance.vehicle_types.len()).filter(is_unused).map(spare);
    let trucks = Vec::from_iter(instance.vehicles.iter().cloned().chain(spares));
    let all_breaks = Vec::from_iter(trucks.iter().map(Vehicle::all_breaks));
    let breaks = |number: usize| {
        let owed = Vec::from_iter(all_breaks.iter().map(|own| own.get(number)));
        let suffix = if number == 0 { String::new() } else { format!("_{}", number + 1) };
        columns(&BREAK, instance, &owed, |_| None)
            .into_iter()
            .map(move |one| Column { heading: one.heading + &suffix, ..one })
    };
    let most_breaks = all_breaks.iter().map(Vec::len).fold(1, usize::max);
    let mut own = columns(&VEHICLE, instance, &all(&trucks), |key| match key {
        "breaks" => Some((0..most_breaks).flat_map(breaks).collect()),
        "compartments" => Some(capacities(instance, &trucks)),
        _ => None,
    });
    // The sheet of compartments describes the other types.
    let types = Vec::from_iter(
        trucks.iter().map(|truck| instance.vehicle_types.get(truck.vehicle_type).filter(|kind| !kind.is_divided())),
    );
    let available = column("available", true, (0..trucks.len()).map(|row| yes_or_no(row < instance.vehicles.len())));
    let capacity = own.iter().position(|column| column.heading == "capacity").unwrap_or(0);
    own.splice(capacity..capacity, [available].into_iter().chain(columns(&VEHICLE_TYPE, instance, &types, |_| None)));
    table(own)
}

/// A column for each id that a compartment has.
fn capacities(instance: &Instance, trucks: &[Vehicle]) -> Vec<Column> {
    let mut seen = BTreeSet::new();
    let ids = instance
        .vehicle_types
        .iter()
        .flat_map(|kind| &kind.compartments)
        .map(|own| &own.id)
        .filter(|id| seen.insert(*id));
    let capacity = |truck: &Vehicle, id: &String| {
        let position = instance.vehicle_types[truck.vehicle_type].compartments.iter().position(|own| own.id == *id)?;
        *truck.compartments.get(position)?
    };
    ids.map(|id| column(format!("capacity_{id}"), true, trucks.iter().map(|truck| capacity(truck, id)))).collect()
}

fn compartments(instance: &Instance) -> Option<Table> {
    let rows = instance.vehicle_types.iter().flat_map(|kind| kind.compartments.iter().map(move |own| (kind, own)));
    let (types, records): (Vec<_>, Vec<_>) = rows.map(|(kind, own)| (kind.id.as_str(), Some(own))).unzip();
    let ids = column("compartment", true, records.iter().flatten().map(|own| own.id.as_str()));
    let own = columns(&COMPARTMENT, instance, &records, |_| None);
    (!records.is_empty())
        .then(|| table([column("type", true, types.into_iter()), ids].into_iter().chain(own).collect()))
}

/// A row for each period, and one for a class that has none.
fn traffic(instance: &Instance) -> Option<Table> {
    let (mut classes, mut periods) = (Vec::new(), Vec::new());
    for class in &instance.traffic {
        periods.extend(if class.periods.is_empty() { vec![None] } else { all(&class.periods) });
        classes.resize(periods.len(), class.id.as_str());
    }
    let own = columns(&PERIOD, instance, &periods, |_| None);
    (!periods.is_empty()).then(|| table([column("class", true, classes.into_iter())].into_iter().chain(own).collect()))
}

fn products(instance: &Instance) -> Table {
    let lives = Vec::from_iter(instance.products.iter().map(|product| product.shelf_life.as_ref()));
    let own = |key: &str| (key == "shelf_life").then(|| columns(&SHELF_LIFE, instance, &lives, |_| None));
    let mut columns = columns(&PRODUCT, instance, &all(&instance.products), own);
    for (whole, kind) in
        instance.vehicle_types.iter().flat_map(|whole| whole.all_compartments().iter().map(move |own| (whole, own)))
    {
        for (key, rates) in [("loss_per_hour", &kind.loss_per_hour), ("loss_per_opening", &kind.loss_per_opening)] {
            columns.push(column(
                format!("{} {key}", whole.name_of(kind)),
                kind.derived.iter().all(Option::is_none),
                rates.iter().copied(),
            ));
        }
    }
    table(columns)
}

fn settings(instance: &Instance) -> Table {
    let (blank, mut rows) = (Instance::default(), Vec::new());
    let mut add =
        |name: &str, value: Cell, help: &str| rows.push(vec![name.into(), value, help.replace('`', "").into()]);
    for field @ Field { key, .. } in DAY.fields {
        let value = match key.name {
            "skip_empty_orders" => yes_or_no(all_order_something(instance)).into(),
            "skip_hidden_rows" => yes_or_no(false).into(),
            "start" => Cell::Time(instance.start),
            _ => cell(field, instance, instance, &blank),
        };
        if key.heading.is_some() && (key.is_always_shown || value != cell(field, instance, &blank, &blank)) {
            add(key.name, value, key.help);
        } else if key.name == "depot" && instance.has_only_a_plain_depot() {
            for Column { heading, mut cells, .. } in place_columns([instance.depots[0].place].into_iter()) {
                let value = cells.pop().filter(|cell| *cell != Cell::Empty);
                value
                    .into_iter()
                    .for_each(|value| add(&format!("depot_{heading}"), value, "Where the trucks are loaded."));
            }
        } else if let ("travel", Travel::Speed { kmh, .. }, Some(speed)) =
            (key.name, &instance.travel, TRAVEL.field("speed_kmh"))
        {
            add(speed.key.name, (*kmh).into(), speed.key.help);
        }
    }
    Table::of(["setting", "value", "meaning"], rows)
}
