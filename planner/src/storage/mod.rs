//! Files on disk: the postcard container, and writing that leaves nothing half done.

mod output_file;
pub mod postcard;

pub use output_file::{OutputFile, stream};
