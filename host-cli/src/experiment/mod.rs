//! Experiments: instances by algorithms by replicates, kept in a folder run by run.

pub mod analysis;
mod design;
mod folder;
mod run;

pub use design::{Design, Subject, Trial};
pub use folder::Folder;
pub use run::{CHECKPOINTS, Run};
