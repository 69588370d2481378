//! A day in the user's own terms and numbers, and what a plan comes to in them.

mod area;
mod breach;
mod cell;
mod changes;
pub mod clock;
mod compartments;
mod cooling;
mod customer;
mod drive;
mod event;
mod fleet;
mod goods;
mod hazards;
mod instance;
mod journey;
mod loads;
mod margin;
mod network;
mod overview;
mod report;
mod rests;
mod roads;
mod route;
mod rules;
mod scenario;
mod sensors;
mod shelf_life;
mod situation;
mod state;
mod status;
mod traffic;
mod travel;
mod trip;
mod unassigned;
mod words;

pub use area::{Area, KILOMETRES_A_DEGREE};
pub use breach::{Breach, BreachKind};
pub use cell::Cell;
pub use changes::{Call, Changes, Checked, Gone, Move, NOTICEABLY_LATE, Party, Saving, Style, Summary, Transfer};
pub use compartments::{Aging, Compartment, Openings, Warmth};
pub use cooling::WarmSpell;
pub use customer::{AddressMatch, Carrier, Customer, Details, Window};
pub use drive::{BreakTaken, CoolingLost, Drive, Leg, Overrun, Road, Stop, WarmMinutes};
pub use event::Event;
pub use fleet::{Break, BreakKeys, Costs, Depot, Vehicle, VehicleType};
pub use goods::{Article, Dimension, Product, summed};
pub use instance::Instance;
pub use loads::Loads;
pub use network::{
    CREDIT, Feature, Network, Pair, PlaceName, Remembering, Renumbered, RoadSettings, Scenery, SharedNetwork, TruckSize,
};
pub use overview::Totals;
pub use report::{Report, Standing};
pub use rests::{Rest, Rested};
pub use route::{PlacedBreak, RELOAD, Routes, Schedule, joined, keeping, route_of, stops, trips};
pub use rules::COST_PER_KM;
pub use scenario::{Incident, Scenario, Trouble};
pub use sensors::{Fix, OnRecord, Sample, Sensors, UnreadProbes, usual_gap};
pub use shelf_life::{Climate, DerivedRates, ShelfLife};
pub use situation::Situation;
pub use state::{Failure, Fixed, Lock, Locks, Logbook, LoggedStop, Presumed, Sheet, State, TruckDay, Visit, WholeDay};
pub use status::{StopIds, TruckStatus, unreadable};
pub use traffic::{Period, RoadClass};
pub use travel::{KILOMETRES_A_MILE, LEAST_FROM_A_SERVER, Place, Rounding, TimeUnit, Travel};
pub use trip::{Entry, TripReport};
pub use words::{
    LONGEST_COMPARED, LeftOut, count, duration, figure, file_stem, first_few, late, money, rough, short, unaccented,
};
