//! Self-contained HTML pages. They share `templates/base.html` and one chart; the templates escape all text.

pub mod chart;
pub mod plan;
pub mod table;

/// Renders a page. It may be printed to a terminal, so no control character stays in it.
pub fn finish(page: &impl askama::Template) -> anyhow::Result<String> {
    Ok(page.render()?.split('\n').map(|line| crate::diagnostics::printable(line) + "\n").collect())
}
