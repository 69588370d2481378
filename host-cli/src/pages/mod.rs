//! Self-contained HTML pages. They share `templates/base.html` and one chart; the templates escape all text.

mod chart;
pub mod experiment;
mod table;
