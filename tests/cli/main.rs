//! The binary, end to end, as a user runs it.

mod bad_input;
mod benchmarks;
mod board;
mod check;
mod cold_trucks;
mod connected;
mod convert;
#[cfg(unix)]
mod device;
mod dispatch;
#[cfg(unix)]
mod emulator;
mod exhaustive;
mod experiment;
mod golden;
mod habits;
mod hand_outs;
mod hazards;
mod layers;
mod manual;
mod oracle;
mod outputs;
mod replan;
mod replan_chains;
mod road_times;
mod roads;
mod rules;
mod sheets;
mod shelf_life;
mod simulate;
mod solve;
mod start_from;
mod support;
mod thesis;
mod tight_fleet;
mod track;
mod visits;
mod working_day;
