//! The binary, end to end, as a user runs it.

mod bad_input;
mod check;
mod convert;
mod exhaustive;
mod experiment;
mod oracle;
mod replan;
mod rules;
mod solve;
mod support;
mod thesis;
