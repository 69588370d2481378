//! Self-contained HTML pages. They share `templates/base.html` and one chart; the templates escape all text.

pub mod backdrop;
pub mod chart;
mod outline;
pub mod plan;
pub mod projection;
pub mod streets;
pub mod table;
mod text;
pub mod timeline;

pub use text::{on_one_line, unbroken};

use crate::diagnostics::printable;

/// Renders a page. It may be printed to a terminal, so no control character stays in it.
pub fn finish(page: &impl askama::Template) -> anyhow::Result<String> {
    let text = page.render()?;
    let mut safe = String::with_capacity(text.len() + 1);
    text.lines().for_each(|line| safe.extend([&printable(line), "\n"]));
    Ok(safe)
}
