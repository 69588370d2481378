//! One table for each kind of record that people write. They drive the readers and writers of JSON and of sheets, and the
//! JSON Schemas and the manual's reference are made from them.
//!
//! A key with a plain value needs only its row here. Any other has a reader of its own, and its row says how it is written.

mod day;
mod fleet;
mod goods;
mod situation;
mod value;

pub use day::{CUSTOMER, DAY, MARGIN_MINUTES, PERIOD, ROAD_CLASS, TRAVEL, WINDOW, day_without_legs};
pub use fleet::{BREAK, DEPOT, VEHICLE};
pub use goods::{ARTICLE, COMPARTMENT, PRODUCT, SHELF_LIFE, VEHICLE_TYPE};
pub use situation::{EVENTS, FLEET, ONE_TRUCK, TRUCK};
pub use value::Value;

use freshroute_core::{MAX_MINUTES, MAX_RATE};
use serde_json::{Value as Json, json};

use crate::model::{Instance, clock};

/// What a value is, and so how it may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Id,
    Text,
    /// Text that is no loss where its formula has failed.
    Label,
    /// One of these words.
    Choice(&'static [&'static str]),
    Number,
    /// A number that is never as large as a thousand, so that "1.200" has decimals.
    Small,
    Whole,
    Celsius,
    Flag,
    Clock,
    /// Of a clock against UTC.
    Offset,
    Minutes,
    Hours,
    Lat,
    Lon,
    /// In a sheet, both of those in one cell. In JSON, the keys of [`POSITION`].
    Position,
    /// The record of this name, or a list of them.
    Record(&'static str),
    List(&'static str),
    /// Anything else, by its JSON Schema.
    Other(&'static str),
}

/// How a key that looks like a slip for this one is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is refused.
    Basic,
    /// Files are in use that predate this key, and may have keys of their own that look like it. So it is refused only in a
    /// file that has such a key, and was written by someone who knows them.
    WorkingDay,
    /// It is only unknown.
    Later,
    /// Likewise. This key has no bearing on a plan, so even a value that cannot be read is only a warning.
    ForPeople,
}

/// A key, without the way to its value.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    /// Of a number.
    pub range: [f64; 2],
    pub role: Role,
    pub is_required: bool,
    /// Whether JSON has it even at its default.
    pub is_always_written: bool,
    /// Its heading in a sheet, if it has a column; and whether that is there even where it is empty.
    pub heading: Option<&'static str>,
    pub is_always_shown: bool,
    /// Folded, without joining words, and with spaces between them.
    pub synonyms: &'static str,
    pub help: &'static str,
    /// For the manual, where a blank record does not tell it.
    pub default_in_words: &'static str,
    /// To more in the manual.
    pub link: &'static str,
}

pub struct Field<T> {
    pub key: Key,
    pub access: Access<T>,
}

pub enum Access<T> {
    Plain {
        get: fn(&T) -> Option<Value>,
        set: fn(&mut T, Value),
    },
    /// As it is written in JSON; null for not at all.
    Own(fn(&Instance, &T) -> Json),
    /// It is not kept in the record.
    None,
}

pub struct Record<T: 'static> {
    pub name: &'static str,
    pub fields: &'static [Field<T>],
    /// With every default, on this day.
    pub blank: fn(&Instance) -> T,
}

/// The way to a plain value.
macro_rules! at {
    ($record:ident $(.$path:ident)+) => {
        Access::<$record>::Plain { get: |record| Plain::get(&record$(.$path)+), set: |record, value| Plain::set(&mut record$(.$path)+, value) }
    };
}
use at;

pub const POSITION: [Key; 4] = [
    coordinate("x", Kind::Number, f32::MAX as f64, "", "Kilometres to the east. Give `x` and `y`, or `lat` and `lon`."),
    coordinate("y", Kind::Number, f32::MAX as f64, "", "Kilometres to the north."),
    coordinate("lat", Kind::Lat, 90.0, "latitude latitud", "Its latitude, in degrees."),
    coordinate("lon", Kind::Lon, 180.0, "lng long longitude longitud", "Its longitude, in degrees."),
];

const fn coordinate(name: &'static str, kind: Kind, most: f64, synonyms: &'static str, help: &'static str) -> Key {
    field::<()>(name, kind, Access::None, help).within(-most, most).column(synonyms).key
}

const fn field<T>(name: &'static str, kind: Kind, access: Access<T>, help: &'static str) -> Field<T> {
    let range = match kind {
        Kind::Minutes => [0.0, MAX_MINUTES as f64],
        Kind::Celsius => [-60.0, 80.0],
        _ => [0.0, f64::MAX],
    };
    let key = Key {
        name,
        kind,
        range,
        role: Role::Basic,
        is_required: false,
        is_always_written: false,
        heading: None,
        is_always_shown: false,
        synonyms: "",
        help,
        default_in_words: "",
        link: "",
    };
    Field { key, access }
}

impl<T> Field<T> {
    const fn within(mut self, least: f64, greatest: f64) -> Self {
        self.key.range = [least, greatest];
        self
    }

    /// A rate of loss, or a cost.
    const fn rate(self) -> Self {
        self.within(0.0, MAX_RATE as f64)
    }

    const fn role(mut self, role: Role) -> Self {
        self.key.role = role;
        self
    }

    const fn required(mut self) -> Self {
        self.key.is_required = true;
        self.written()
    }

    const fn written(mut self) -> Self {
        self.key.is_always_written = true;
        self
    }

    /// It has a column where it is used.
    const fn column(mut self, synonyms: &'static str) -> Self {
        (self.key.heading, self.key.synonyms) = (Some(self.key.name), synonyms);
        self
    }

    /// It always has one.
    const fn shown(mut self, synonyms: &'static str) -> Self {
        self.key.is_always_shown = true;
        self.column(synonyms)
    }

    const fn headed(mut self, heading: &'static str) -> Self {
        self.key.heading = Some(heading);
        self
    }

    const fn by_default(mut self, words: &'static str) -> Self {
        self.key.default_in_words = words;
        self
    }

    const fn see(mut self, link: &'static str) -> Self {
        self.key.link = link;
        self
    }

    /// Its plain value, unless it has none, or that of `blank` and need not be written.
    pub fn value(&self, record: &T, blank: &T) -> Option<Value> {
        let Access::Plain { get, .. } = self.access else { return None };
        get(record).filter(|value| self.key.is_always_written || get(blank).as_ref() != Some(value))
    }
}

impl Key {
    pub fn json(&self, value: Value) -> Json {
        match (self.kind, value) {
            (_, Value::Text(text)) => text.into(),
            (_, Value::Flag(flag)) => flag.into(),
            (Kind::Clock, Value::Number(minutes)) => clock::exact(minutes).into(),
            (Kind::Offset, Value::Number(minutes)) => clock::show_offset(minutes as i32).into(),
            (Kind::Whole, Value::Number(number)) => json!(number as u64),
            (_, Value::Number(number)) => number.into(),
        }
    }
}

impl<T> Record<T> {
    /// As JSON has them.
    pub fn keys(&self) -> impl Iterator<Item = Key> + Clone + use<T> {
        let own = |key: Key| if key.kind == Kind::Position { POSITION.to_vec() } else { vec![key] };
        self.fields.iter().flat_map(move |field| own(field.key))
    }

    pub fn names(&self, roles: &[Role]) -> Vec<&'static str> {
        self.keys().filter(|key| roles.contains(&key.role)).map(|key| key.name).collect()
    }

    pub fn all_names(&self) -> Vec<&'static str> {
        self.keys().map(|key| key.name).collect()
    }

    pub fn field(&self, name: &str) -> Option<&'static Field<T>> {
        self.fields.iter().find(|field| field.key.name == name)
    }

    /// Its keys and their values. Unless it `is_whole`, it lacks what has no bearing on a plan.
    pub fn json(&self, instance: &Instance, record: &T, is_whole: bool) -> Json {
        let (blank, mut object) = ((self.blank)(instance), serde_json::Map::new());
        for field @ Field { key, access } in
            self.fields.iter().filter(|field| is_whole || field.key.role != Role::ForPeople)
        {
            let value = match access {
                Access::Own(write) => write(instance, record),
                _ => field.value(record, &blank).map(|value| key.json(value)).into(),
            };
            match value {
                Json::Null => {}
                Json::Object(coordinates) if key.kind == Kind::Position => object.extend(coordinates),
                value => _ = object.insert(key.name.into(), value),
            }
        }
        object.into()
    }

    /// The same for each of some records; null for none.
    fn list(&self, instance: &Instance, records: &[T]) -> Json {
        (!records.is_empty())
            .then(|| Json::from_iter(records.iter().map(|record| self.json(instance, record, true))))
            .into()
    }
}
