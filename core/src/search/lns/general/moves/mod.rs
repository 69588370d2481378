//! The moves. Each holds what it needs, and works on any kind of [`Routes`](super::routes::Routes).

mod insertion;
mod recreate;
mod ruin;
mod splice;
mod vehicles;

pub(super) use insertion::Insertion;
pub(super) use recreate::{Attempt, Recreate};
pub(super) use ruin::Ruin;
pub(super) use splice::draw_pairing;
pub(super) use vehicles::{retire_a_vehicle, swap_vehicles};
