//! A plan, as callers hold it.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::export::Document;
use super::{Day, Export, attempt};
use crate::diagnostics::{Error, FileName, Warning};
use crate::engine::{Outcome, SearchSummary};
use crate::input::Input;
use crate::model::{Instance, Report, Saving, State, WholeDay};
use crate::output::json::{Breach, Call, Trip};
use crate::output::sheet::{self, Table};
use crate::output::{self, Format};

self_cell::self_cell! {
    struct Owned {
        owner: Day,
        #[covariant]
        dependent: Outcome,
    }
}

/// A checked plan, with its day. Its figures are worked out in `f64` from the day's own numbers, and
/// [`Format::Json`] has every one of them. A clone is cheap.
#[derive(Clone)]
pub struct Plan {
    checked: Arc<Owned>,
    /// Those that it must not be saved over.
    files: Arc<[PathBuf]>,
}

impl Plan {
    /// `make` may add to the day's warnings.
    pub(super) fn build(
        day: &Day,
        make: impl for<'a> FnOnce(&'a Instance, &mut Vec<Warning>) -> anyhow::Result<Outcome<'a>>,
    ) -> Result<Self, Error> {
        let checked = Owned::try_new(day.clone(), |day| {
            attempt(day.warnings().into(), |warnings| {
                let outcome = make(day.instance(), warnings).map_err(|error| {
                    // The core knows no files.
                    let is_unplaced = error.is::<freshroute_core::Error>() && !error.is::<FileName>();
                    if is_unplaced { error.context(FileName(day.source().into())) } else { error }
                })?;
                warnings.extend(outcome.search.iter().flat_map(SearchSummary::warnings));
                warnings.extend(
                    outcome.report().margin_warning().filter(|_| outcome.plan.state.now.is_none()).map(Warning::new),
                );
                warnings.extend(outcome.report().cooling_warnings().map(Warning::new));
                warnings.extend(outcome.report().hazards().into_iter().map(Warning::new));
                Ok(Outcome { warnings: warnings.clone(), ..outcome })
            })
        });
        Ok(Self { checked: Arc::new(checked?), files: day.day_files().into() })
    }

    /// For a plan that does not record what `input` does, if that is a re-plan: what changed, and whom to phone.
    pub(super) fn made_from(self, input: &Input) -> Self {
        let replan = input.path().filter(|_| input.is_a_replan()).and_then(|path| std::path::absolute(path).ok());
        Self { files: self.files.iter().cloned().chain(replan).collect(), ..self }
    }

    pub(super) fn outcome(&self) -> &Outcome<'_> {
        self.checked.borrow_dependent()
    }

    pub(super) fn report(&self) -> &Report<'_> {
        self.outcome().report()
    }

    pub(super) fn state(&self) -> &State {
        &self.outcome().plan.state
    }

    /// The day that it is for.
    pub fn day(&self) -> &Day {
        self.checked.borrow_owner()
    }

    /// What the search minimises: the sum of the four costs below.
    pub fn cost(&self) -> f64 {
        self.report().cost()
    }

    /// The loss, with each product's share times its value.
    pub fn loss_cost(&self) -> f64 {
        self.report().loss_cost()
    }

    /// From the day's `driving_weight`.
    pub fn driving_cost(&self) -> f64 {
        self.report().driving_cost()
    }

    /// Fixed costs, kilometres and hours of the vehicles that leave.
    pub fn vehicle_cost(&self) -> f64 {
        self.report().vehicle_cost()
    }

    /// Of the optional customers who are left out.
    pub fn skip_cost(&self) -> f64 {
        self.report().skip_cost()
    }

    /// Of the stops that another truck serves than their `usual_vehicle`.
    pub fn change_cost(&self) -> f64 {
        self.report().change_cost()
    }

    /// The freshness lost, to time and to openings of the door.
    pub fn loss(&self) -> f64 {
        self.report().loss()
    }

    /// Of all stops, breaks and shifts.
    pub fn late_minutes(&self) -> f64 {
        self.report().late_minutes()
    }

    /// Of all vehicles.
    pub fn driving_minutes(&self) -> f64 {
        self.report().driving_minutes()
    }

    /// `None` for a day whose travel times come without distances.
    pub fn kilometres(&self) -> Option<f64> {
        self.report().kilometres()
    }

    /// How many stops get a product that is past its `max_loss`.
    pub fn spoiled(&self) -> usize {
        self.report().spoiled()
    }

    /// Vehicle by vehicle, and each one's in order.
    pub fn trips(&self) -> impl Iterator<Item = Trip<'_>> {
        let instance = self.day().instance();
        self.report().trips.iter().map(move |trip| Trip::new(instance, &self.state().locks, trip))
    }

    /// The ids of the customers who are left out, and are not optional.
    pub fn unassigned(&self) -> impl Iterator<Item = &str> {
        self.report().unassigned.iter().map(|left| self.day().instance().place_id(left.place))
    }

    /// The ids of those and of the optional customers who are left out, each with the reason.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, String)> {
        self.report().left_out().map(|left| (self.day().instance().place_id(left.place), left.reason))
    }

    /// A sentence for each rule that it breaks, the worst first.
    pub fn breaches(&self) -> Vec<String> {
        self.report().breaches.iter().map(|breach| breach.sentence(self.day().instance())).collect()
    }

    /// The same, with what each is about.
    pub fn breach_details(&self) -> impl Iterator<Item = Breach<'_>> {
        self.report().breaches.iter().map(|breach| Breach::new(self.day().instance(), breach))
    }

    /// The time of its re-plan, in minutes since midnight; `None` for a morning's plan. Its other figures are from then on.
    pub fn now(&self) -> Option<f64> {
        self.state().now
    }

    /// The figures of the whole day, with what is done and what is to come.
    pub fn whole_day(&self) -> WholeDay<'_> {
        self.state().whole_day(self.report())
    }

    /// On a day under way, who has to be told of its changes.
    pub fn calls(&self) -> Vec<Call<'_>> {
        let calls = self
            .outcome()
            .changes
            .iter()
            .filter(|_| self.now().is_some())
            .flat_map(|changes| changes.calls(self.report()));
        calls.map(|call| Call::new(self.day().instance(), call)).collect()
    }

    /// For a re-plan that has searched, what the best plan that it found would save beyond it.
    pub fn best(&self) -> Option<Saving> {
        self.outcome().changes.as_ref()?.best
    }

    /// The day's warnings, and then its own.
    pub fn warnings(&self) -> &[Warning] {
        &self.outcome().warnings
    }

    /// Whether the [`Monitor`](crate::Monitor) stopped the search that found it.
    pub fn was_interrupted(&self) -> bool {
        self.outcome().search.as_ref().is_some_and(|search| search.interrupted)
    }

    /// The rows and columns of its CSV.
    pub fn table(&self) -> Table {
        sheet::plan(self.outcome())
    }
}

impl Export for Plan {
    const FORMATS: &'static [Format] = output::PLAN_FORMATS;
}

impl Document for Plan {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        output::plan(self.outcome(), format, out)
    }

    fn day_files(&self) -> &[PathBuf] {
        &self.files
    }
}

/// As its JSON would be read, so that a plan in memory and its file mean the same.
impl From<&Plan> for Input {
    fn from(plan: &Plan) -> Self {
        Self::bytes("the plan", output::json::brief_plan(plan.outcome()))
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Plan({:?})", self.report().title())
    }
}
