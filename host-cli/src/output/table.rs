//! Plans as text for a terminal.

use comfy_table::{CellAlignment, Table, presets};

use super::Outcome;
use crate::model::{Instance, Report, Revision, RouteReport, Stop, clock, window};
use crate::terminal::plain;

/// Lays out rows under `headings`, leaving out columns that are empty. A heading that starts with `>` is of numbers.
pub fn grid(headings: &[&str], rows: &[Vec<String>]) -> String {
    let used: Vec<usize> =
        (0..headings.len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(used.iter().map(|&column| headings[column].trim_start_matches('>')));
    table.add_rows(rows.iter().map(|row| used.iter().map(|&column| plain(&row[column])).collect::<Vec<_>>()));
    for (column, &index) in table.column_iter_mut().zip(&used) {
        column.set_padding((2, 0));
        if headings[index].starts_with('>') {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

fn line(text: &str) -> String {
    plain(text) + "\n"
}

pub fn plan(outcome: &Outcome) -> String {
    let report = &outcome.report;
    let mut sections =
        vec![outcome.revision.as_ref().map_or_else(|| totals(report), |revision| changes(report, revision))];
    if !report.breaches.is_empty() {
        let sentences = report.breaches.iter().map(|breach| line(&format!("  {}", breach.sentence(report.instance))));
        sections.push(format!("Breaches\n{}", sentences.collect::<String>()));
    }
    sections.extend(report.routes.iter().filter(|one| !one.stops.is_empty()).map(|one| route(report.instance, one)));
    if let Some(search) = &outcome.search {
        sections.push(line(&search.sentence()));
    }
    sections.join("\n")
}

fn totals(report: &Report) -> String {
    [report.title(), report.loss_sentence(), report.breach_sentence()].map(|text| line(&text)).concat()
}

fn changes(report: &Report, revision: &Revision) -> String {
    let mut lines = vec![revision.title(report), revision.verdict(report)];
    lines.extend(revision.change_sentences(report));
    lines.iter().map(|text| line(text)).collect()
}

fn route(instance: &Instance, route: &RouteReport) -> String {
    let heading = format!(
        "{} ({}): {}",
        instance.vehicles[route.vehicle()].id,
        instance.type_of(route.vehicle()).id,
        route.sentence(instance)
    );
    let row = |(number, stop): (usize, &Stop)| {
        let customer = instance.customer(stop.place);
        vec![
            number.to_string(),
            customer.id.clone(),
            customer.name.clone().unwrap_or_default(),
            clock::show(stop.arrives),
            clock::show(stop.starts),
            window(stop.earliest, stop.latest),
            format!("{:.2}", instance.load(customer)),
            format!("{:.3}", stop.loss()),
            stop.remarks(),
        ]
    };
    let headings = [">#", "Customer", "Name", "Arrives", "Starts", "Window", ">Load", ">Loss", "Note"];
    line(&heading) + &grid(&headings, &(1..).zip(&route.stops).map(row).collect::<Vec<_>>())
}
