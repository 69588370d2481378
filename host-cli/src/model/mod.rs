//! A day in the user's own terms and numbers, and what a plan comes to in them.

mod breach;
pub mod clock;
mod cooling;
mod customer;
mod drive;
mod fleet;
mod instance;
mod journey;
mod loads;
mod remainder;
mod report;
mod revision;
mod roads;
mod route;
mod rules;
mod situation;
mod travel;
mod trip;
mod unassigned;
mod words;

pub use breach::{Breach, BreachKind};
pub use customer::{Carrier, Customer, Product, Window};
pub use drive::{BreakTaken, CoolingLost, Drive, Leg, Overrun, Road, Stop};
pub use fleet::{Break, Costs, Depot, Vehicle, VehicleType};
pub use instance::Instance;
pub use loads::Loads;
pub use remainder::{Leftovers, Remainder};
pub use report::Report;
pub use revision::{Move, Revision};
pub use route::{PlacedBreak, RELOAD, Routes, Schedule, joined, route_of, stops, trips};
pub use rules::COST_PER_KM;
pub use situation::{Event, Situation};
pub use travel::{Place, Rounding, TimeUnit, Travel};
pub use trip::{Entry, TripReport};
pub use words::{LeftOut, count, duration, figure, money, short};
