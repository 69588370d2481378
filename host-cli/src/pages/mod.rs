//! Self-contained HTML pages. They share `templates/base.html` and one chart; the templates escape all text.

mod chart;
pub mod experiment;
pub mod plan;
pub mod simulation;
mod table;
pub mod tradeoff;

/// Renders a page. It may be printed to a terminal, so no control character stays in it.
fn finish(page: &impl askama::Template) -> anyhow::Result<String> {
    Ok(page.render()?.split('\n').map(|line| crate::terminal::plain(line) + "\n").collect())
}
