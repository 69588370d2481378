//! Reading a day from several inputs, or with settings.

use super::{Day, attempt, within};
use crate::diagnostics::Error;
use crate::input::benchmark::Objective;
use crate::input::{self, Input};
use crate::model::{self, TimeUnit};
use crate::roads::Roads;

/// Reads a day. Its settings are the command's options for reading an instance.
///
/// ```
/// use freshroute_planner::{Cell, Input, Reader};
///
/// let fleet = Input::bytes("fleet", r#"{
///     "products": [{"id": "milk"}],
///     "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}}],
///     "vehicles": [{"id": "T1", "type": "van", "capacity": 10}]
/// }"#);
/// let orders = vec![vec!["id".into(), "milk".into()], vec!["cafe".into(), Cell::Number(2.0)]];
/// let minutes = Input::matrix("minutes", [vec![0.0, 12.0], vec![14.0, 0.0]]);
/// let day = Reader::new().fleet(fleet).matrix(minutes).read(Input::table("orders", orders))?;
/// assert!(day.customers().eq(["cafe"]));
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader(input::Options);

/// How each distance, or cell of a matrix, is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// As a VRPLIB file's `EDGE_WEIGHT_TYPE` says; other formats are exact.
    #[default]
    File,
    /// Not at all.
    Exact,
    /// To the nearest whole number.
    Nearest,
    /// Down to one decimal.
    Truncate1,
}

impl Rounding {
    /// Every way of rounding.
    pub const ALL: &[Self] = &[Self::File, Self::Exact, Self::Nearest, Self::Truncate1];

    /// Its word on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Exact => "exact",
            Self::Nearest => "nearest",
            Self::Truncate1 => "truncate1",
        }
    }
}

impl Reader {
    /// With no settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The rest of the day for a sheet of customers: JSON or a workbook.
    pub fn fleet(mut self, fleet: impl Into<Input>) -> Self {
        self.0.fleet = Some(fleet.into());
        self
    }

    /// Road times in place of the day's own: a routing server's reply, or a table of minutes.
    pub fn matrix(mut self, matrix: impl Into<Input>) -> Self {
        self.0.matrix = Some(matrix.into());
        self
    }

    /// Times and kilometres along real roads, in place of the day's own. Plans are then drawn along those roads too.
    pub fn roads(mut self, roads: Roads) -> Self {
        self.0.roads = Some(roads);
        self
    }

    /// What the numbers of a table of times count. The default is minutes.
    pub fn matrix_unit(mut self, unit: TimeUnit) -> Self {
        self.0.matrix_unit = Some(unit);
        self
    }

    /// A standing list of customers, to which the orders are joined by id. Those without an order are passed over.
    pub fn customers(mut self, list: impl Into<Input>) -> Self {
        self.0.customers = Some(list.into());
        self
    }

    /// An earlier plan, such as last Tuesday's. The truck that served a customer in it is that customer's `usual_vehicle`.
    pub fn rounds(mut self, plan: impl Into<Input>) -> Self {
        self.0.rounds = Some(plan.into());
        self
    }

    /// Whether to pass over a sheet's customers who order nothing.
    pub fn skip_empty_orders(mut self, skip: bool) -> Self {
        self.0.skip_empty_orders = skip;
        self
    }

    /// Whether to leave out the orders in a workbook's rows that are hidden or filtered out.
    pub fn skip_hidden_rows(mut self, skip: bool) -> Self {
        self.0.skip_hidden_rows = skip;
        self
    }

    /// The day's date, as the drivers' sheets are to show it.
    pub fn date(mut self, date: impl Into<String>) -> Self {
        self.0.date = Some(date.into());
        self
    }

    /// How many minutes before each deadline a plan aims to be there, in place of the day's `margin_minutes`.
    pub fn margin(mut self, minutes: f64) -> Self {
        self.0.margin_minutes = Some(minutes);
        self
    }

    /// Accepts a day that has no travel times yet. It can be written as JSON, but not planned.
    pub fn without_travel(mut self) -> Self {
        self.0.may_lack_travel = true;
        self
    }

    /// The fleet size of a benchmark file. Of a listed fleet, only this many are used, from the first.
    pub fn vehicles(mut self, count: usize) -> Self {
        self.0.vehicles = Some(count);
        self
    }

    /// How each distance is rounded.
    pub fn rounding(mut self, rounding: Rounding) -> Self {
        self.0.rounding = match rounding {
            Rounding::File => None,
            Rounding::Exact => Some(model::Rounding::Exact),
            Rounding::Nearest => Some(model::Rounding::Nearest(1.0)),
            Rounding::Truncate1 => Some(model::Rounding::Down(10.0)),
        };
        self
    }

    /// What a benchmark file's plan is to minimise.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.0.objective = objective;
        self
    }

    /// Reads JSON, postcard, VRPLIB, Solomon, a workbook with the whole day, or a sheet of customers.
    pub fn read(&self, input: impl Into<Input>) -> Result<Day, Error> {
        let (input, options) = (input.into(), &self.0);
        options.vehicles.map(|count| within("vehicles", count, 1, u32::MAX as usize)).transpose()?;
        options
            .margin_minutes
            .map(|minutes| within("margin", minutes, 0.0, crate::fields::MARGIN_MINUTES))
            .transpose()?;
        if options.roads.is_some() && options.matrix.is_some() {
            return Err(Error::usage("both roads and a matrix are given; keep one"));
        }
        let map = options.roads.as_ref().and_then(Roads::path).map(Input::from);
        let day = attempt(Vec::new(), |warnings| input::ReadDay::read(&input, options, warnings))?;
        Ok(Day::new(day, &input, &[&options.fleet, &options.matrix, &options.customers, &map]))
    }
}
