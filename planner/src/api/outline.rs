//! A day and a plan in outline, for a program that draws them or has forms for them.

use serde::Serialize;
use serde_json::Value as Json;

use super::{Day, Plan, attempt};
use crate::diagnostics::Error;
use crate::fields::{self, Access, CUSTOMER, DAY, Kind, VEHICLE};
use crate::model::{Customer, Instance};
use crate::output::json::Texts;
use crate::pages::streets::{StreetMap, point};

/// What a stop delivers, wherever a plan puts it. Clock times are minutes since midnight.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Visit<'a> {
    /// By which plans name it.
    pub id: &'a str,
    /// Its name, or failing that its id.
    pub name: &'a str,
    /// The ids of the day's customers that it is for. That is its own, unless it is split or joined.
    pub orders: Vec<&'a str>,
    /// Its longitude and latitude, or its `x` and `y`.
    pub point: Option<[f64; 2]>,
    /// When each of its windows opens and closes.
    pub windows: Vec<(Option<f64>, Option<f64>)>,
    /// The volume of its goods.
    pub load: f64,
    /// Their weight.
    pub weight: f64,
    /// A line for each product, for each that is collected, and for each article or joined order.
    pub goods: Vec<String>,
    /// What the driver is told of it.
    #[serde(flatten)]
    pub texts: Texts<'a>,
}

/// A key of a day's JSON that has one plain value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Key {
    /// `day`, `customer` or `vehicle`.
    pub record: &'static str,
    /// As JSON has it.
    pub name: &'static str,
    /// `text`, `number`, `flag` or `clock`.
    pub kind: &'static str,
    /// Its value where it is left out, if it has one.
    pub default: Option<Json>,
    /// What it means.
    pub help: &'static str,
}

impl Key {
    /// Those of the day itself, of a customer and of a vehicle.
    pub fn all() -> Vec<Self> {
        [Self::of(&DAY), Self::of(&CUSTOMER), Self::of(&VEHICLE)].concat()
    }

    fn of<T>(table: &fields::Record<T>) -> Vec<Self> {
        let blank = (table.blank)(&Instance::default());
        let key = |fields::Field { key, access }: &fields::Field<T>| {
            let Access::Plain { get, .. } = access else { return None };
            let kind = match key.kind {
                Kind::Id | Kind::Text | Kind::Label | Kind::Choice(_) | Kind::Offset => "text",
                Kind::Flag => "flag",
                Kind::Clock => "clock",
                _ => "number",
            };
            let default = get(&blank)
                .filter(|_| !key.is_required && key.default_in_words.is_empty())
                .map(|value| key.json(value));
            Some(Self { record: table.name, name: key.name, kind, default, help: key.help })
        };
        table.fields.iter().filter_map(key).collect()
    }
}

impl<'a> Visit<'a> {
    fn new(day: &'a Instance, place: usize) -> Self {
        let customer = day.customer(place);
        let id = |order: &'a Customer| order.part_of.as_deref().unwrap_or(&order.id);
        let collected = day.goods_in_words(&customer.pickup).into_iter().map(|line| format!("collect {line}"));
        Self {
            id: &customer.id,
            name: day.place_name(place),
            orders: if customer.joined.is_empty() {
                vec![id(customer)]
            } else {
                customer.joined.iter().map(id).collect()
            },
            point: customer.place.map(point),
            windows: customer.windows.iter().map(|window| (window.earliest, window.latest)).collect(),
            load: day.load(customer),
            weight: day.weight(customer),
            goods: day
                .goods_in_words(&customer.demand)
                .into_iter()
                .chain(collected)
                .chain(day.contents_in_words(customer))
                .collect(),
            texts: Texts::new(&customer.details),
        }
    }
}

impl Day {
    /// In the order of [`Self::customers`].
    pub fn visits(&self) -> impl ExactSizeIterator<Item = Visit<'_>> {
        self.instance().customer_places().map(|place| Visit::new(self.instance(), place))
    }

    /// Its JSON without `travel`.
    pub fn keys(&self) -> Json {
        fields::day_without_legs(self.given(), true).into()
    }

    /// For each truck, the CSS colour that it has on a plan's page.
    pub fn colours(&self) -> impl Iterator<Item = String> + use<> {
        (0..self.vehicles().len()).map(crate::pages::plan::colour)
    }

    /// `None` for a day that was not read with roads. A routing server gives an empty one.
    pub fn street_map(&self) -> Option<StreetMap> {
        StreetMap::of(self.instance())
    }
}

impl Plan {
    /// The line of each of its [trips](Self::trips), along the roads if the day has any. Its points are like a [`Visit`]'s.
    pub fn lines(&self) -> Result<Vec<Vec<[f64; 2]>>, Error> {
        let lines = attempt(Vec::new(), |_| self.outcome().lines(self.report().trips.iter()))?;
        Ok(lines.into_iter().map(|legs| legs.into_iter().flatten().map(point).collect()).collect())
    }
}
