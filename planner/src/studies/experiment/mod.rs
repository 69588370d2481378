//! Experiments: instances by algorithms by replicates, kept in a folder run by run.

mod analysis;
mod charts;
mod design;
mod entrant;
mod folder;
mod page;
mod results;
mod run;
mod runner;
mod sheets;
mod tables;

use design::{Design, Subject, Trial};
pub use entrant::Entrant;
use folder::Folder;
use run::{CHECKPOINTS, Run};
pub use runner::{Ranking, Runner};
