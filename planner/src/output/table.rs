//! Plans as text for a terminal.

use comfy_table::{CellAlignment, Table, presets};

use crate::diagnostics::{Warning, printable};
use crate::engine::Outcome;
use crate::model::{Call, Entry, FleetRevision, Instance, Report, Revision, TripReport, clock, figure, money};

/// Lays out rows under `headings`, leaving out columns that are empty. A heading that starts with `>` is of numbers.
pub fn grid(headings: &[&str], rows: &[Vec<String>]) -> String {
    let used: Vec<usize> =
        (0..headings.len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(used.iter().map(|&column| headings[column].trim_start_matches('>')));
    table.add_rows(rows.iter().map(|row| used.iter().map(|&column| printable(&row[column])).collect::<Vec<_>>()));
    for (column, &index) in table.column_iter_mut().zip(&used) {
        column.set_padding((2, 0));
        if headings[index].starts_with('>') {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

fn line(text: &str) -> String {
    printable(text) + "\n"
}

pub fn plan(outcome: &Outcome) -> String {
    let report = &outcome.report;
    let mut sections = match (&outcome.revision, &outcome.fleet) {
        (Some(revision), _) => vec![changes(report, revision)],
        (_, Some(fleet)) => dispatch(report, fleet),
        _ => vec![totals(outcome)],
    };
    sections.extend(list("Breaches", report.breaches.iter().map(|breach| breach.sentence(report.instance))));
    sections.extend(list("Skipped", report.skip_sentences()));
    let changes = outcome.start.iter().flat_map(|start| start.change_sentences(report));
    sections.extend(list("Changes to the starting plan", changes));
    sections.extend(report.trips.iter().filter(|one| one.is_driven()).map(|one| trip(report.instance, one)));
    if let Some(search) = &outcome.search {
        sections.push(line(&search.sentence()));
    }
    warning_lines(&outcome.warnings) + &sections.join("\n")
}

/// What stands above a table: nothing, or the warnings and an empty line.
pub fn warning_lines(warnings: &[Warning]) -> String {
    list("Warnings", warnings.iter().map(Warning::to_string)).map(|list| list + "\n").unwrap_or_default()
}

/// `None` where it would be empty.
fn list(heading: &str, sentences: impl Iterator<Item = String>) -> Option<String> {
    let lines: String = sentences.map(|sentence| line(&format!("  {sentence}"))).collect();
    (!lines.is_empty()).then(|| format!("{heading}\n{lines}"))
}

fn totals(Outcome { report, warnings, .. }: &Outcome) -> String {
    // What was not read cannot be breached.
    let caveat = (!warnings.is_empty()).then(|| "That is for the day as it was read; see the warnings above.".into());
    std::iter::once(report.title()).chain(report.sentences()).chain(caveat).map(|text| line(&text)).collect()
}

fn changes(report: &Report, revision: &Revision) -> String {
    let mut lines = vec![revision.title(report), revision.verdict(report)];
    lines.extend(revision.change_sentences(report));
    lines.iter().map(|text| line(text)).collect()
}

fn dispatch(report: &Report, fleet: &FleetRevision) -> Vec<String> {
    let call = |call: Call| {
        let [who, phone, message] = call.row(report.instance);
        format!("{who}{}{phone}: {message}", if phone.is_empty() { "" } else { ", " })
    };
    let sections = [
        Some(line(&fleet.title(report)) + &line(&fleet.verdict(report, figure, money))),
        list("Events", fleet.event_sentences().into_iter()),
        Some(grid(&FleetRevision::TRUCK_HEADINGS, &fleet.truck_rows(report))),
        list("Changes", fleet.change_sentences(report).into_iter()),
        list("Whom to phone", fleet.calls(report).into_iter().map(call)),
    ];
    sections.into_iter().flatten().collect()
}

fn trip(instance: &Instance, trip: &TripReport) -> String {
    const HEADINGS: [&str; 11] =
        [">#", "Customer", "Name", "Arrives", "Starts", "Window", ">Priority", ">Load", ">Weight", ">Loss", "Note"];
    let (kind, state) =
        (&instance.type_of(trip.vehicle()).id, if trip.has_lost_cooling() { ", cooling lost" } else { "" });
    let heading = format!("{} ({kind}{state}): {}", trip.name(), trip.sentence(instance));
    let row = |entry| match entry {
        Entry::Stop(number, stop) => {
            let customer = instance.customer(stop.place);
            vec![
                number.to_string(),
                customer.id.clone(),
                customer.name.clone().unwrap_or_default(),
                clock::show(stop.arrives),
                clock::show(stop.starts),
                stop.window.in_words(),
                if customer.priority > 1 { customer.priority.to_string() } else { String::new() },
                format!("{:.2}", instance.load(customer)),
                if trip.weight > 0.0 { format!("{:.1}", instance.weight(customer)) } else { String::new() },
                format!("{:.3}", stop.loss()),
                stop.remarks(),
            ]
        }
        Entry::Break(taken) => {
            let cell = |heading| match heading {
                "Starts" => clock::show(taken.starts),
                "Note" => taken.in_words(),
                _ => String::new(),
            };
            HEADINGS.map(cell).into()
        }
    };
    let rows: Vec<_> = trip.entries().map(row).collect();
    let way_back = trip.way_back_sentence(instance).map(|sentence| line(&format!("  {sentence}")));
    [Some(line(&heading)), way_back, (!rows.is_empty()).then(|| grid(&HEADINGS, &rows))].into_iter().flatten().collect()
}
