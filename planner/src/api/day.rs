//! A day, as callers hold it.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;

use super::export::Document;
use super::{Export, Plan, Reader, attempt, within};
use crate::diagnostics::{Error, FileName, Warning};
use crate::input::benchmark::{Objective, solomon};
use crate::input::{self, Input, ReadDay};
use crate::model::Instance;
use crate::output::{self, Format};
use crate::studies::generate::generate;

/// A day to plan: its products, fleet, customers and roads, checked once. A clone is cheap.
#[derive(Clone)]
pub struct Day(Arc<Loaded>);

struct Loaded {
    day: ReadDay,
    /// What messages call it.
    source: String,
    files: Vec<PathBuf>,
}

impl Day {
    pub(super) fn new(day: ReadDay, input: &Input, others: &[&Option<Input>]) -> Self {
        let inputs = others.iter().copied().flatten().chain([input]);
        // Absolute, since the working folder may change before a plan is saved.
        let files = inputs.filter_map(|input| std::path::absolute(input.path()?).ok()).collect();
        Self(Arc::new(Loaded { day, source: input.name().into(), files }))
    }

    /// Reads a day that needs no other file. A [`Reader`] reads the others, and [`Input::json`] builds one in memory.
    ///
    /// ```
    /// let day = freshroute_planner::Day::read("../fixtures/monteria.json")?;
    /// assert_eq!(day.customers().len(), 40);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn read(input: impl Into<Input>) -> Result<Self, Error> {
        Reader::new().read(input)
    }

    /// Makes a day by the thesis's recipe for its case 1 or 2, from the customers of a file in Solomon's format.
    pub fn generate(solomon_file: impl Into<Input>, case: u8, customers: usize, seed: u64) -> Result<Self, Error> {
        let (input, case) = (solomon_file.into(), within("case", case, 1, 2)?);
        within("customers", customers, 1, usize::MAX)?;
        attempt(Vec::new(), |warnings| {
            let instance = input.open()?.read(warnings, |source| {
                let benchmark = solomon::read(&source.text()?, None).context("not in Solomon's format")?;
                generate(&benchmark.into_instance(Some(1), Objective::Latency)?, case, customers, seed)
            })?;
            Ok(Self::new(ReadDay::made(Instance { warnings: warnings.clone(), ..instance }), &input, &[]))
        })
    }

    /// The day with one more customer, or with new values for one that it has. `customer` is the JSON of a customer; of one
    /// that is known by its `id`, keys that are not given stay as they are, and `null` clears one.
    ///
    /// On real roads, only the legs to and from that customer are timed, and a map finds it by its address. A day whose times are a plain matrix takes no new
    /// position.
    ///
    /// ```
    /// use freshroute_planner::{Day, Edit, Input};
    ///
    /// let order = r#"{"id": "kiosk", "lat": 8.76, "lon": -75.88, "demand": {}}"#;
    /// let day = Day::read("../fixtures/monteria.json")?.with_customer(Input::bytes("the order", order))?;
    /// let plan = day.check("../fixtures/monteria-plan.json")?;
    /// assert!(plan.unassigned().eq(["kiosk"]));
    /// assert_eq!(plan.apply(&Edit::move_to("kiosk", "T1"))?.unassigned().count(), 0);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn with_customer(&self, customer: impl Into<Input>) -> Result<Self, Error> {
        self.changed(|day, name, warnings| day.with_customer(&customer.into(), name, warnings))
    }

    /// The day without one of its customers.
    pub fn without_customer(&self, id: &str) -> Result<Self, Error> {
        self.changed(|day, name, warnings| day.without_customer(id, name, warnings))
    }

    /// The day with new values for some of its outermost keys, such as `vehicles` or `join_orders`. `keys` is a JSON object of
    /// those, in which `null` clears one. The places and the legs stay, so it cannot have `customers`, a depot or `travel`.
    ///
    /// ```
    /// use freshroute_planner::{Day, Input};
    ///
    /// let day = Day::read("../fixtures/monteria.json")?.with_keys(Input::bytes("the form", r#"{"name": "Friday"}"#))?;
    /// assert_eq!((day.name(), day.customers().len()), ("Friday", 40));
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn with_keys(&self, keys: impl Into<Input>) -> Result<Self, Error> {
        self.changed(|day, name, warnings| day.with_keys(&keys.into(), name, warnings))
    }

    /// The day with the positions that its roads found, and without the times that they gave it. That is much smaller to keep.
    /// Read with the same roads, it is this day again.
    pub fn without_roads(&self) -> Result<Self, Error> {
        self.changed(|day, _, _| day.without_its_roads())
    }

    fn changed(
        &self,
        change: impl FnOnce(&ReadDay, &str, &mut Vec<Warning>) -> anyhow::Result<ReadDay>,
    ) -> Result<Self, Error> {
        let Loaded { day, source, files } = &*self.0;
        let day = attempt(Vec::new(), |warnings| change(day, source, warnings))?;
        Ok(Self(Arc::new(Loaded { day, source: source.clone(), files: files.clone() })))
    }

    /// Its name, which may be empty.
    pub fn name(&self) -> &str {
        &self.instance().name
    }

    /// The ids of its visits, in order. They are the customers' own, but for orders that are split or joined.
    pub fn customers(&self) -> impl ExactSizeIterator<Item = &str> {
        self.instance().customers.iter().map(|customer| customer.id.as_str())
    }

    /// The vehicles' ids, in order.
    pub fn vehicles(&self) -> impl ExactSizeIterator<Item = &str> {
        self.instance().vehicles.iter().map(|vehicle| vehicle.id.as_str())
    }

    /// What was ignored or guessed in reading it. Every plan of the day carries these too.
    pub fn warnings(&self) -> &[Warning] {
        &self.instance().warnings
    }

    /// Works out a plan's times, losses and breaches. Only its routes, its locks and a re-plan's day so far are read.
    ///
    /// ```
    /// let day = freshroute_planner::Day::read("../fixtures/monteria.json")?;
    /// let plan = day.check("../fixtures/monteria-plan.json")?;
    /// assert_eq!(day.check(&plan)?.cost(), plan.cost());
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn check(&self, plan: impl Into<Input>) -> Result<Plan, Error> {
        let input = plan.into();
        let checked = Plan::build(self, |instance, warnings| {
            let given = input::plan::read(&input, instance, warnings)?;
            given.outcome(instance)
        });
        Ok(checked?.made_from(&input))
    }

    /// Refuses a format in which no plan of this day could be written, so that a search is not wasted.
    pub fn require_plan_format(&self, format: Format) -> Result<(), Error> {
        attempt(Vec::new(), |_| output::require_fit(self.instance(), format))
    }

    pub(super) fn given(&self) -> &Instance {
        self.0.day.given()
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn instance(&self) -> &Instance {
        self.0.day.planned()
    }

    pub(super) fn source(&self) -> &str {
        &self.0.source
    }
}

impl Export for Day {
    const FORMATS: &'static [Format] = output::DAY_FORMATS;
}

impl Document for Day {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        Ok(out.write_all(&output::day(&self.0.day, format).with_context(|| FileName(self.source().into()))?)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        &self.0.files
    }
}

impl fmt::Debug for Day {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (customers, vehicles) = (self.customers().len(), self.vehicles().len());
        write!(formatter, "Day({:?}, {customers} customers, {vehicles} vehicles)", self.name())
    }
}
