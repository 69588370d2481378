//! Files on disk: the postcard container, and writing that leaves nothing half done.

mod batch;
pub mod day_so_far;
mod output_file;
pub mod postcard;

pub use batch::Batch;
pub use output_file::{OutputFile, make_folder, stream};
