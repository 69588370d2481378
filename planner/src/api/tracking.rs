//! Following a truck through its recorded sensors.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{anyhow, ensure};
use freshroute_core::track::{Time, unwrap_time};

use super::export::Document;
use super::{Day, Export, Plan, Solver, attempt};
use crate::device::{Device, Records, Sensing, Session, TrackedTruck};
use crate::diagnostics::{Error, ErrorKind, FileName, Warning};
use crate::engine::{Checker, Outcome, Request, Stage};
use crate::input::sensors::{Choice, DayClock};
use crate::input::{self, Input};
use crate::model::{Event, Instance, RELOAD, Sensors, Situation, State, TripReport, clock};
use crate::output::sheet::Table;
use crate::output::{Format, STUDY_FORMATS};
use crate::studies::tracking::{self, Correction, Tracked};

/// No truck leaves so long before its plan.
const EARLY_SECONDS: u32 = 3600;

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
}

/// A truck's day as it was driven. [`Format::Json`] has all of it, and [`Format::Csv`] the deliveries.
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

    /// Gives the unit its day, which it then follows by its own sensors. What it had recorded is lost.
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

    fn corrections(
        &self,
        instance: &Instance,
        trips: &[TripReport],
        departs: u32,
    ) -> anyhow::Result<Vec<Correction<usize>>> {
        let read = |(id, time, is_served): &(String, String, bool)| {
            let customer = trips.iter().flat_map(TripReport::places).find(|&place| instance.place_id(place) == id);
            let customer = customer.ok_or_else(|| anyhow!("{id:?} is no stop of {}; correct the id", self.vehicle))?;
            let at = (60.0 * clock::parse(time).map_err(|error| Error::usage(error.to_string()))?) as u32;
            let at = at.max(unwrap_time(at, None, departs));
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
            let Some((first, last)) = trips.first().zip(trips.last()) else {
                return Err(anyhow!("{} has no stops; check `vehicle`", recording.vehicle)
                    .context(FileName(input.name().into())));
            };
            let [departs, returns] = [first.outset.now, last.returns].map(|minutes| (60.0 * minutes).round() as u32);
            let utc_offset = offset.or(instance.utc_offset).map(|minutes| 60 * minutes);
            let clock = DayClock { date: instance.date.clone(), utc_offset, departs, returns };
            let choice = Choice::new(&recording.sensors, instance, vehicle);
            let (positions, temperatures) = (recording.positions.as_ref(), recording.temperatures.as_ref());
            let mut sensors = input::sensors::read(positions, temperatures, &clock, &choice, warnings)?;
            if recording.starts_the_unit && clock.utc_offset.is_none() {
                let text = "the day has no utc_offset, so the unit takes its clock to be UTC; give `utc_offset`";
                warnings.push(Warning::new(text));
            }
            let sensing = Sensing {
                has_receiver: is_live || !sensors.fixes.is_empty(),
                has_door_switch: recording.has_door_switch || sensors.has_door_switch_throughout(departs, returns),
                utc_offset: clock.utc_offset.unwrap_or(0),
            };
            TrackedTruck::require_fit(instance, trips, sensing)?;
            // What a re-plan has on record stands in for the readings before the first position.
            let (known, first_fix) = (&state.trucks[vehicle], sensors.fixes.first().map_or(u32::MAX, |fix| fix.at));
            let served = known.log.iter().filter(|visit| visit.failure.is_none() && visit.place != RELOAD && !is_live);
            let served =
                served.map(|visit| Correction { customer: visit.place, at: (60.0 * visit.at) as u32, is_served: true });
            let mut corrections = Vec::from_iter(served.filter(|said| said.at < first_fix));
            corrections.extend(recording.corrections(instance, trips, departs)?);
            let is_a_visit = |said: &&Correction<usize>| {
                !said.is_served && sensors.shows_it_at(instance.place(said.customer), said.at)
            };
            let on_record = known
                .log
                .iter()
                .filter(|visit| visit.failure.is_some())
                .map(|visit| ((60.0 * visit.at) as u32, visit.place));
            sensors.failures =
                on_record.chain(corrections.iter().filter(is_a_visit).map(|said| (said.at, said.customer))).collect();
            sensors.failures.sort_unstable();
            let records = self.on_device(|unit| {
                let session = unit.map_or_else(|| Session::open(&Device::local(), Arc::clone(&request.monitor)), Ok)?;
                let mut truck = match is_live && !recording.starts_the_unit {
                    true => TrackedTruck::resume(session, instance, trips)?,
                    false => TrackedTruck::begin(session, instance, trips, sensing, request.seed)?,
                };
                let of_the_roads = |event: &Event| event.leg().is_some() || matches!(event, Event::Window { .. });
                let events = Vec::from_iter(state.events.iter().copied().filter(of_the_roads));
                if !events.is_empty() && (!is_live || recording.starts_the_unit) {
                    truck.tell(
                        instance,
                        &Situation { now: first.outset.now, ..Situation::morning(instance, vehicle) },
                        events,
                    )?;
                }
                follow(truck, Some(&sensors).filter(|_| !is_live), &corrections, departs, &request)
            })?;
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

/// Without `sensors`, the unit has its own, and takes the corrections now.
fn follow(
    mut truck: TrackedTruck,
    sensors: Option<&Sensors>,
    corrections: &[Correction<usize>],
    departs: u32,
    request: &Request,
) -> anyhow::Result<Records> {
    let numbered = |said: &Correction<usize>| {
        Some(Correction { customer: truck.number(said.customer)?, at: said.at, is_served: said.is_served })
    };
    let corrections: Vec<_> = corrections.iter().filter_map(numbered).collect();
    let Some(sensors) = sensors else {
        corrections.iter().try_for_each(|said| truck.send(&[(Time::Now, said.reading())]).map(drop))?;
        return truck.finish();
    };
    let readings = tracking::readings(sensors, truck.compartments(), &corrections, departs);
    for (index, &(at, reading)) in readings.iter().enumerate() {
        ensure!(!request.monitor.should_stop(), Error::new(ErrorKind::Interrupted, "interrupted"));
        request.report(index as f64 / readings.len() as f64, Stage::Driving);
        truck.sense(at, reading)?;
    }
    truck.finish()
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
    /// No delivery to that customer was recorded, or the recording has no temperatures.
    pub fn certificate(&self, customer: &str) -> Result<Certificate, Error> {
        if self.recorded.0.samples.is_empty() {
            return Err(Error::usage("a certificate is made from a logger's readings; give `temperatures`"));
        }
        let delivery = self.served().position(|id| id == customer).ok_or_else(|| {
            let truck = &self.plan.day().instance().vehicles[self.vehicle].id;
            let text = format!(
                "{truck} has no recorded delivery to {customer:?}; correct the id, or give its time with `served`"
            );
            Error::new(ErrorKind::Input, text)
        })?;
        Ok(Certificate { day: self.clone(), delivery })
    }

    /// The rows and columns of its CSV: one row for each delivery and product.
    pub fn table(&self) -> Table {
        tracking::output::table(&self.view())
    }
}

impl Export for TrackedDay {
    const FORMATS: &'static [Format] = STUDY_FORMATS;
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
