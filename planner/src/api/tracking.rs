//! Following a truck through its recorded sensors.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{anyhow, ensure};
use freshroute_core::track::unwrap_time;

use super::export::Document;
use super::{Day, Export, Plan, Solver, attempt};
use crate::device::{Device, Records, Session, TrackedTruck};
use crate::diagnostics::{Error, ErrorKind, FileName, Warning};
use crate::engine::{Briefing, Checker, Outcome, Sensing, milliseconds_now};
use crate::input::sensors::{Choice, DayClock};
use crate::input::{self, Input};
use crate::model::{Instance, OnRecord, RELOAD, Sensors, State, TripReport, VehicleType, clock};
use crate::output::Format;
use crate::output::sheet::Table;
use crate::studies::tracking::{self, Correction, Feed, Sent, Tracked};

/// No truck leaves so long before its plan.
const EARLY_SECONDS: u32 = 3600;
/// How long the day of a truck without stops is taken to be.
const IDLE_MINUTES: f64 = 600.0;

/// What one truck has recorded.
#[derive(Clone, Debug)]
#[must_use]
pub struct Recording {
    vehicle: String,
    positions: Option<Input>,
    temperatures: Option<Input>,
    sensors: Vec<String>,
    utc_offset: Option<String>,
    starts_the_unit: bool,
    has_door_switch: bool,
    /// Each with its customer and its time.
    corrections: Vec<(String, String, bool)>,
    /// Each with its time.
    manifests: Vec<(String, Input)>,
}

/// A truck's day as it was driven. [`Format::Json`] has all of it, [`Format::Csv`] the deliveries, and [`Format::Status`]
/// what its unit tells the office.
#[derive(Clone)]
pub struct TrackedDay {
    plan: Plan,
    vehicle: usize,
    recorded: Arc<(Sensors, Records)>,
    warnings: Vec<Warning>,
}

/// One customer's proof of the cold chain, as a page or as text. It names no other customer.
#[derive(Clone, Debug)]
pub struct Certificate {
    day: TrackedDay,
    /// Its position among the day's.
    delivery: usize,
}

/// A time of day on the clock of a truck that `departs` then.
fn seconds_of(time: &str, departs: u32) -> Result<u32, Error> {
    let at = (60.0 * clock::parse(time).map_err(|error| Error::usage(error.to_string()))?) as u32;
    Ok(at.max(unwrap_time(at, None, departs)))
}

impl Recording {
    /// Of the vehicle with this id. With neither positions nor temperatures, it is what a [unit](Solver::device) has
    /// recorded by itself.
    pub fn new(vehicle: impl Into<String>) -> Self {
        Self {
            vehicle: vehicle.into(),
            positions: None,
            temperatures: None,
            sensors: Vec::new(),
            utc_offset: None,
            starts_the_unit: false,
            has_door_switch: false,
            corrections: Vec::new(),
            manifests: Vec::new(),
        }
    }

    /// NMEA 0183, GPX, or a sheet with `time`, `lat` and `lon`.
    pub fn positions(self, positions: impl Into<Input>) -> Self {
        Self { positions: Some(positions.into()), ..self }
    }

    /// A logger's sheet with `time`, `celsius` and perhaps `door`.
    pub fn temperatures(self, temperatures: impl Into<Input>) -> Self {
        Self { temperatures: Some(temperatures.into()), ..self }
    }

    /// Where a log holds several devices or columns of temperatures: the name of the truck's. It may be called for each log.
    pub fn sensor(mut self, name: impl Into<String>) -> Self {
        self.sensors.push(name.into());
        self
    }

    /// Such as `-05:00`, in place of the day's own.
    pub fn utc_offset(self, offset: impl Into<String>) -> Self {
        Self { utc_offset: Some(offset.into()), ..self }
    }

    /// Gives the unit its day, which it then follows by its own sensors. What it had recorded is lost, with a warning,
    /// unless that is of the same truck and date.
    pub fn start(self) -> Self {
        Self { starts_the_unit: true, ..self }
    }

    /// Says that the truck has one, where no log shows that.
    pub fn door_switch(self) -> Self {
        Self { has_door_switch: true, ..self }
    }

    /// At this time of day, the driver says whether a customer has been served.
    pub fn correction(mut self, customer: impl Into<String>, time: impl Into<String>, is_served: bool) -> Self {
        self.corrections.push((customer.into(), time.into(), is_served));
        self
    }

    /// At this time of day, the truck is handed a manifest.
    pub fn manifest(mut self, time: impl Into<String>, manifest: impl Into<Input>) -> Self {
        self.manifests.push((time.into(), manifest.into()));
        self
    }

    fn manifests(&self, departs: u32, warnings: &mut Vec<Warning>) -> anyhow::Result<Vec<Sent>> {
        let read = |(time, input): &(String, Input)| {
            let bytes = input.open()?.read(warnings, |source| Ok(source.bytes.to_vec()))?;
            Ok(Sent { at: seconds_of(time, departs)?, name: input.name().into(), bytes })
        };
        self.manifests.iter().map(read).collect()
    }

    fn corrections(&self, instance: &Instance, trips: &[TripReport], departs: u32) -> anyhow::Result<Vec<Correction>> {
        let read = |(id, time, is_served): &(String, String, bool)| {
            let may_be_its =
                |place| !self.manifests.is_empty() || trips.iter().any(|trip| trip.places().any(|own| own == place));
            let customer =
                instance.customer_places().find(|&place| instance.place_id(place) == id && may_be_its(place));
            let customer = customer.ok_or_else(|| anyhow!("{id:?} is no stop of {}; correct the id", self.vehicle))?;
            let at = seconds_of(time, departs)?;
            let is_recorded = self.positions.is_some() || self.temperatures.is_some();
            ensure!(
                at + EARLY_SECONDS >= departs || !is_recorded,
                "the correction for {id:?} is at {time}, and {} leaves at {}; correct the time",
                self.vehicle,
                clock::show(f64::from(departs) / 60.0)
            );
            Ok(Correction { customer, at, is_served: *is_served })
        };
        self.corrections.iter().map(read).collect()
    }
}

impl Solver {
    /// Runs a unit's tracker over what a truck has recorded: in this process, or on the [device](Self::device).
    ///
    /// ```
    /// use freshroute_planner::{Day, Input, Recording, Solver};
    ///
    /// let day = Day::read("../fixtures/monteria-cold.json")?;
    /// let log = Input::bytes("logger", "time,celsius\n06:00,4\n06:30,9\n07:00,5\n");
    /// let driven = Solver::new().track(&day, "../fixtures/monteria-plan.json", &Recording::new("T1").temperatures(log))?;
    /// assert!(driven.served().count() > 1);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn track(&self, day: &Day, plan: impl Into<Input>, recording: &Recording) -> Result<TrackedDay, Error> {
        let (request, input, instance) = (self.request()?, plan.into(), day.instance());
        let is_live = recording.positions.is_none() && recording.temperatures.is_none();
        if is_live && self.device.is_none() {
            return Err(Error::usage("there is nothing to follow; give `positions`, `temperatures` or a unit"));
        }
        if recording.starts_the_unit && !is_live {
            return Err(Error::usage("`start` has a unit follow its own sensors; leave out the recorded files"));
        }
        let offset = recording.utc_offset.as_deref().map(clock::parse_offset).transpose().map_err(Error::usage)?;
        let (plan, state) = as_a_morning(day, &input)?;
        attempt(plan.warnings().into(), |warnings| {
            let vehicle = input::vehicle_named(&recording.vehicle, instance)?;
            let trips = plan.report().trips_of(vehicle);
            // A truck that the plan leaves at home may be sent out later.
            if trips.is_empty() && recording.manifests.is_empty() && (!is_live || recording.starts_the_unit) {
                return Err(anyhow!("{} has no stops; check `vehicle`", recording.vehicle)
                    .context(FileName(input.name().into())));
            }
            let first = trips.first().map_or(instance.vehicles[vehicle].departs, |first| first.outset.now);
            let [departs, returns] =
                [first, trips.last().map_or(first + IDLE_MINUTES, |last| last.returns)].map(clock::seconds);
            let utc_offset = offset.or(instance.utc_offset).map(|minutes| 60 * minutes);
            let clock = DayClock { date: instance.date.clone(), utc_offset, departs, returns };
            let choice = Choice::new(&recording.sensors, instance, vehicle);
            let (positions, temperatures) = (recording.positions.as_ref(), recording.temperatures.as_ref());
            let mut sensors = input::sensors::read(positions, temperatures, &clock, &choice, warnings)?;
            let own_celsius = |own: &VehicleType| own.usual_celsius(instance.outside_celsius);
            sensors.match_unnamed(instance.type_of(vehicle).all_compartments().iter().map(own_celsius));
            if recording.starts_the_unit && clock.utc_offset.is_none() {
                let text = "the day has no utc_offset, so the unit takes its clock to be UTC; give `utc_offset`";
                warnings.push(Warning::new(text));
            }
            let sensing = Sensing {
                has_receiver: is_live || !sensors.fixes.is_empty(),
                has_door_switch: recording.has_door_switch || sensors.has_door_switch_throughout(departs, returns),
                utc_offset: clock.utc_offset.unwrap_or(0),
                seed: Some(request.seed),
            };
            let briefing = Briefing::new(instance, &state, vehicle, sensing)?;
            warnings.extend(briefing.warning().map(Warning::new));
            // What a re-plan has on record stands in for the readings before the first position.
            let (known, first_fix) = (&state.trucks[vehicle], sensors.fixes.first().map_or(u32::MAX, |fix| fix.at));
            let served = known.log.iter().filter(|visit| visit.failure.is_none() && visit.place != RELOAD && !is_live);
            let reported = known.as_reported().situation.served;
            let served = served.map(|visit| OnRecord {
                place: visit.place,
                departed: clock::seconds(visit.departed),
                at: clock::seconds(visit.at),
                is_reported: reported.contains(&visit.place),
            });
            sensors.on_record = served.filter(|visit| visit.at < first_fix).collect();
            let told = |visit: &OnRecord| Correction { customer: visit.place, at: visit.at, is_served: true };
            let mut corrections = Vec::from_iter(sensors.on_record.iter().map(told));
            corrections.extend(recording.corrections(instance, trips, departs)?);
            let is_a_visit =
                |said: &&Correction| !said.is_served && sensors.shows_it_at(instance.place(said.customer), said.at);
            let on_record = known
                .log
                .iter()
                .filter(|visit| visit.failure.is_some())
                .map(|visit| ((60.0 * visit.at) as u32, visit.place));
            sensors.failures =
                on_record.chain(corrections.iter().filter(is_a_visit).map(|said| (said.at, said.customer))).collect();
            sensors.failures.sort_unstable();
            sensors.confirmations =
                corrections.iter().filter(|said| said.is_served).map(|said| (said.at, said.customer)).collect();
            let manifests = recording.manifests(departs, warnings)?;
            let records = self.on_device(|unit| {
                let session = unit.map_or_else(|| Session::open(&Device::local(), Arc::clone(&request.monitor)), Ok)?;
                let mut truck = match (is_live, recording.starts_the_unit) {
                    (true, false) => TrackedTruck::resume(session, briefing)?,
                    (true, true) => TrackedTruck::begin(session, briefing, milliseconds_now(), false)?,
                    // Any manifest that was made of this plan is later.
                    (false, _) => TrackedTruck::begin(session, briefing, 0, true)?,
                };
                let feed = Feed {
                    sensors: Some(&sensors).filter(|_| !is_live),
                    corrections: &corrections,
                    manifests,
                    departs,
                };
                feed.give_to(&mut truck, &request, warnings)?;
                truck.finish()
            })?;
            warnings.extend(records.warning.clone());
            let mut tracked = TrackedDay {
                plan: plan.clone(),
                vehicle,
                recorded: Arc::new((sensors, records)),
                warnings: Vec::new(),
            };
            warnings.extend(tracked.view().caveats().into_iter().map(Warning::new));
            tracked.warnings.clone_from(warnings);
            Ok(tracked)
        })
    }
}

/// The plan as a day from the depot on, and the state that it was given in. A re-plan's trucks begin with what they have served.
fn as_a_morning(day: &Day, input: &Input) -> Result<(Plan, State), Error> {
    let mut state = State::default();
    let plan = Plan::build(day, |instance, warnings| {
        let given = input::plan::read(input, instance, warnings)?;
        given.refuse_repeats(instance)?;
        state = given.check(instance)?.state;
        let morning = state.as_a_morning(instance);
        Ok(Outcome::new(Checker::new(instance, &morning).checked(&morning.routes())?))
    });
    Ok((plan?, state))
}

impl TrackedDay {
    fn view(&self) -> Tracked<'_> {
        let (sensors, records) = &*self.recorded;
        Tracked { plan: self.plan.report(), vehicle: self.vehicle, sensors, records, warnings: &self.warnings }
    }

    /// The ids of the customers who were served, in that order.
    pub fn served(&self) -> impl Iterator<Item = &str> {
        self.recorded.1.deliveries.iter().map(|&(place, _)| self.plan.day().instance().place_id(place))
    }

    /// The day's warnings, and then its own. They say where the model stood in for a sensor.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The temperatures of one customer's goods, from the depot to the door.
    ///
    /// # Errors
    /// No delivery to that customer was recorded, or the recording has no temperatures or is of another date.
    pub fn certificate(&self, customer: &str) -> Result<Certificate, Error> {
        if self.recorded.0.samples.is_empty() {
            return Err(Error::usage("a certificate is made from a logger's readings; give `temperatures`"));
        }
        let (instance, refuse) = (self.plan.day().instance(), |text| Error::new(ErrorKind::Input, text));
        if let (Some(other), Some(date)) = (&self.recorded.0.other_date, &instance.date) {
            return Err(refuse(format!(
                "a log begins on {other} and has no reading of {date}, so it proves nothing of that day; give that day's log"
            )));
        }
        let delivery = self.served().position(|id| id == customer).ok_or_else(|| {
            let (truck, mut trips) = (&instance.vehicles[self.vehicle].id, self.plan.report().trips.iter());
            let other = trips.find(|trip| trip.places().any(|place| instance.place_id(place) == customer));
            let named = instance.customer_places().find(|&place| instance.place_name(place) == customer);
            let cure = match (other.map(TripReport::vehicle), named) {
                (Some(own), _) if own == self.vehicle => "give its time with `served`".into(),
                (Some(other), _) => {
                    format!("it is a stop of {}, so give that as `vehicle`", instance.vehicles[other].id)
                }
                (_, Some(place)) => format!("give its id, which is {}", instance.place_id(place)),
                _ => "correct the id".into(),
            };
            refuse(format!("{truck} has no recorded delivery to {customer:?}; {cure}"))
        })?;
        Ok(Certificate { day: self.clone(), delivery })
    }

    /// The rows and columns of its CSV: one row for each delivery and product.
    pub fn table(&self) -> Table {
        tracking::output::table(&self.view())
    }
}

impl Export for TrackedDay {
    const FORMATS: &'static [Format] = tracking::output::FORMATS;
}

impl Document for TrackedDay {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        Ok(out.write_all(&tracking::output::render(&self.view(), format)?)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        self.plan.day_files()
    }
}

impl Export for Certificate {
    const FORMATS: &'static [Format] = tracking::certificate::FORMATS;
}

impl Document for Certificate {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        Ok(out.write_all(&tracking::certificate::render(&self.day.view(), self.delivery, format)?)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        self.day.day_files()
    }
}

impl fmt::Debug for TrackedDay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "TrackedDay({:?})", self.view().title())
    }
}
