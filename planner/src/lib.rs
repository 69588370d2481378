//! Plans refrigerated and dry trucks at the least cost, counting the freshness that food loses.
//!
//! This is all that the `freshroute` command and the Python module do, as a library. It prints nothing and has no
//! globals: [`Warning`]s travel with the day and the plan, an [`Error`] carries its place, and a [`Monitor`] follows or
//! stops long work. The search itself is `freshroute-core`, which also runs on a truck.
//!
//! | to | use |
//! |---|---|
//! | load or build a day | [`Day::read`], a [`Reader`] for a sheet, a matrix or [`Roads`], and [`Input`] for data in memory |
//! | add, change or remove an order; change the trucks | [`Day::with_customer`], [`Day::without_customer`], [`Day::with_keys`], and then [`Plan::on`] |
//! | solve it | [`Solver::solve`], [`Solver::improve`], [`Solver::tradeoff`] |
//! | check a plan | [`Day::check`] |
//! | edit or lock it by hand | [`Plan::apply`], [`Plan::price`] |
//! | re-plan on the road | [`Solver::replan`] |
//! | send trucks their days, and re-plan by their statuses | [`Plan::manifests`], [`Solver::instruct_unit`], [`Solver::replan_with`], [`Broker`] |
//! | see how the day stands, without a re-plan | [`Plan::as_it_stands`], [`Plan::sightings`], [`Plan::logbooks`] |
//! | draw a day and a plan yourself | [`Day::visits`], [`Day::street_map`], [`Plan::lines`] |
//! | follow a truck through its sensors | [`Solver::track`] |
//! | simulate, or compare algorithms | [`Solver::simulate`], [`Playback`], [`Solver::experiment`] |
//! | write any result | [`Export`] |
//!
//! ```
//! use freshroute_planner::{Day, Export, Solver};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let page = folder.path().join("plan.html");
//! let day = Day::read("../fixtures/monteria.json")?;
//! let plan = Solver::new().iterations(2000).seed(7).solve(&day)?;
//! for warning in plan.warnings() {
//!     eprintln!("{warning}");
//! }
//! for trip in plan.trips() {
//!     println!("{}: {}", trip.vehicle, trip.customers.join(", "));
//! }
//! assert!(plan.breaches().is_empty());
//! plan.save(page)?;
//! # Ok::<(), freshroute_planner::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod api;
mod broker;
mod device;
mod diagnostics;
mod engine;
mod fields;
mod input;
mod model;
mod output;
mod pages;
mod roads;
mod storage;
mod studies;
mod tls;

#[cfg(test)]
#[path = "../tests/published/mod.rs"]
mod published;

#[cfg(doctest)]
#[doc = include_str!("../../docs/reference/library.md")]
struct Manual;

#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub use api::fuzzing;
pub use api::{
    Broker, Certificate, Day, Dispatch, Edit, Experiment, Export, Key, Manifest, Manifests, Plan, Playback, Price,
    Probe, Reader, Recording, Relay, Rounding, Sighting, SimulatedDays, Simulation, Solver, TrackedDay, Tradeoff,
    UnitOrders, UnitReport, Visit,
};
pub use device::Device;
pub use diagnostics::{Error, ErrorKind, Location, Warning, printable};
pub use engine::{Monitor, Progress};
pub use freshroute_core::Algorithm;
pub use input::Input;
pub use input::benchmark::Objective;
pub use model::{BreachKind, Cell, Lock, Logbook, LoggedStop, Saving, TimeUnit, WholeDay};
pub use output::Format;
pub use output::json::{Breach, Break, Call, CompartmentLoad, Goods, Losses, Stop, Texts, Trip};
pub use output::sheet::Table;
pub use pages::streets::{MapLayer, StreetMap};
pub use roads::Roads;
pub use storage::{Batch, OutputFile};
pub use studies::experiment::Ranking;
