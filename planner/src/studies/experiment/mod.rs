//! Experiments: instances by algorithms by replicates, kept in a folder run by run.

mod analysis;
mod design;
mod folder;
mod page;
mod run;
mod runner;

use design::{Design, Subject, Trial};
use folder::Folder;
use run::{CHECKPOINTS, Run};
pub use runner::{Ranking, Runner};
