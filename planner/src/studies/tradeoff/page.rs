//! A trade-off's page: the curve, and the plans on it.

use anyhow::Result;
use askama::Template;

use super::curve::Curve;
use crate::diagnostics::Warning;
use crate::model::{duration, figure};
use crate::pages::chart::{Axis, Chart};
use crate::pages::table::Table;

#[derive(Template)]
#[template(path = "tradeoff.html")]
struct Page<'a> {
    title: String,
    verdict: String,
    warnings: &'a [Warning],
    curve: Chart,
    plans: Table,
}

pub fn render(tradeoff: &Curve) -> Result<String> {
    crate::pages::finish(&Page {
        title: tradeoff.title(),
        verdict: tradeoff.verdict(),
        warnings: &tradeoff.instance.warnings,
        curve: curve(tradeoff),
        plans: Table::of_text("plans", &Curve::HEADINGS, tradeoff.rows().collect()),
    })
}

fn curve(tradeoff: &Curve) -> Chart {
    let (instance, is_priced) = (tradeoff.instance, tradeoff.instance.prices_driving());
    let points = || tradeoff.points.iter().map(|point| (point.driving, point.loss_cost));
    let has_values = instance.has_values();
    let x = Axis::numbers(if is_priced { "cost of driving" } else { "hours of driving" }, points().map(|(x, _)| x));
    let y = Axis::numbers(if has_values { "cost of loss" } else { "loss" }, points().map(|(_, y)| y));
    let mut chart = Chart::new("What freshness costs", 320, x, y);
    chart.path("line s0", "", points());
    for (position, (point, at)) in tradeoff.points.iter().zip(points()).enumerate() {
        let (number, report) = (position + 1, &point.report);
        let tip =
            format!("plan {number}: driving {}, loss {}", duration(report.driving_minutes()), figure(report.loss()));
        let style = if is_priced && position == tradeoff.least_cost() { "s1" } else { "s0" };
        chart.path(&format!("dot plan {style}"), &tip, [at]);
        chart.label(style, &number.to_string(), at);
    }
    if chart.has("s1") {
        chart.explain("dot plan s1", "least cost in all");
    }
    chart
}
