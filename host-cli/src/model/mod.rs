//! A day in the user's own terms and numbers, and what a plan comes to in them.

pub mod clock;
mod drive;
mod instance;
mod loads;
mod report;
mod revision;
mod situation;
mod travel;
mod words;

pub use drive::{CoolingLost, Drive, Stop};
pub use instance::{Customer, Instance, Product, Vehicle, VehicleType};
pub use loads::Loads;
pub use report::{Breach, Report, RouteReport, Routes, Unassigned};
pub use revision::Revision;
pub use situation::{Event, Situation};
pub use travel::{Place, Rounding, TimeUnit, Travel};
pub use words::{count, figure, short, window};
