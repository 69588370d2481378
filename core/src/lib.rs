//! Route planning for perishable goods, in fixed memory.
//!
//! The crate has no `std`, allocator, `unsafe`, clock or printing. The caller lends the buffers, gives the seed and the
//! time, and steps the search. The same problem, seed and iteration count give the same plan on every target.
//!
//! | layer | what it holds |
//! |---|---|
//! | [`Memory`], [`profile`] | borrowed buffers, and named sizes for statics |
//! | [`Draft`], [`Problem`] | a day, validated once, and its stored form |
//! | [`Rule`] | what a working day adds: costs, departures, trips, breaks, depots and more |
//! | [`Score`], [`Plan`], [`Activity`] | the evaluator's verdict, routes, and their schedules |
//! | [`Search`], [`Settings`] | one stepping interface for every algorithm |
//! | [`Replan`], [`Situation`] | the same, for the rest of one truck's route |
//! | [`protocol`], [`unit`](mod@unit) | the serial line, and a whole telematics unit as a state machine |
//!
//! ```
//! use freshroute_core::profile::{TruckProblem, TruckWorkspace};
//! use freshroute_core::{Algorithm, Budget, Customer, Draft, Rates, Search, Settings, Shape, Status, Vehicle, Weighting};
//!
//! let (mut tables, mut workspace) = (TruckProblem::new(), TruckWorkspace::new());
//! let mut draft = Draft::new(Shape::new(2, 1, 1, 0), Weighting::PerUnit, tables.lend())?;
//! draft.set_vehicle(0, Vehicle::new(0, 100))?;
//! for (customer, loss_per_minute) in [(1, 0.1), (2, 0.5)] {
//!     draft.set_customer(customer, Customer::new(30, 5.0))?;
//!     draft.set_rates(0, customer, Rates::new(loss_per_minute, 0.0))?;
//!     for other in 0..=2 {
//!         draft.set_travel(other, customer, 10.0)?;
//!         draft.set_travel(customer, other, 10.0)?;
//!     }
//! }
//! let problem = draft.try_finish()?;
//!
//! let settings = Settings::new(Algorithm::Lns, 1, Budget::Iterations(100));
//! let mut search = Search::new(&problem, &settings, workspace.lend())?;
//! while search.step(0) != Status::Finished {}
//! assert!(search.best().route(0).eq([2, 1]));
//! # Ok::<(), freshroute_core::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]
// A build without every engine leaves some shared helpers unused.
#![cfg_attr(not(all(feature = "fleet", feature = "working-day")), allow(dead_code))]

#[cfg(not(any(feature = "lns", feature = "thesis")))]
compile_error!("turn on the feature of at least one algorithm, such as \"lns\"");

mod checksum;
mod error;
mod evaluate;
mod format;
mod memory;
#[cfg(feature = "office")]
pub mod office;
mod plan;
mod problem;
pub mod profile;
pub mod protocol;
mod random;
mod replan;
mod route;
mod rule;
mod search;
#[cfg(feature = "tracker")]
pub mod track;
pub mod unit;

pub use error::{Error, Field};
pub use evaluate::{Activity, BreakTaken, Departure, RestTaken, Return, Score, Visit};
pub use format::MAGIC;
pub use memory::{Footprint, Memory, StaticMemory};
pub use plan::Plan;
pub use problem::{
    Break, CLOSED, Customer, DEPOT, Draft, Driver, Kilometres, MAX_BREAKS, MAX_COMPARTMENTS, MAX_LOAD, MAX_MINUTES,
    MAX_PERIODS, MAX_PRIORITY, MAX_RATE, MAX_RESTS, MAX_ROAD_CLASSES, MAX_WINDOWS, Period, Problem, Rates, Rest, Shape,
    Stowed, Vehicle, Weighting, Window,
};
pub use replan::{Event, Proposal, Replan, Situation};
pub use rule::{Rule, Rules};
pub use search::{Algorithm, Budget, Parameter, Search, Settings, Status};
#[cfg(all(feature = "fleet", feature = "working-day"))]
pub use {
    problem::outset::{Goods, Lock, Outset, Underway},
    replan::FleetReplan,
};

// The tests of private parts share the random days of the other tests, which go by the crate's name.
#[cfg(test)]
#[macro_use]
extern crate std;
#[cfg(test)]
extern crate self as freshroute_core;
#[cfg(all(test, feature = "fleet", feature = "working-day"))]
#[allow(dead_code)]
#[path = "../tests/properties/support.rs"]
mod support;
