//! JSON, read so that every complaint can name its place.

mod field;
mod tree;

pub use field::{Field, Object};
pub use tree::{Node, parse};
