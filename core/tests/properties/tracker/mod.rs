//! The tracker, through a unit's plain calls, on a truck that is driven second by second.

mod advice;
mod cold_chain;
mod compartments;
mod date;
mod drive;
mod forecast;
mod recognition;
mod records;
