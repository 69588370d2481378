//! Figures as a person would write them.

use super::{Instance, Report, RouteReport, Stop, clock};

/// At most `decimals` places, and no trailing zeros.
pub fn short(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// "1 stop", "2 stops".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A loss, to seven significant digits.
pub fn figure(number: f64) -> String {
    let whole_digits = if number == 0.0 { 1.0 } else { number.abs().log10().floor() + 1.0 };
    short(number, (7.0 - whole_digits).clamp(2.0, 20.0) as usize)
}

/// "45 min", "2 h 05 min".
pub fn duration(minutes: f64) -> String {
    match minutes.round() as u64 {
        minutes @ 0..60 => format!("{minutes} min"),
        minutes => format!("{} h {:02} min", minutes / 60, minutes % 60),
    }
}

/// Minutes of lateness, which must not round to none.
pub fn late(minutes: f64) -> String {
    short(minutes, if minutes < 1.0 { 3 } else { 0 })
}

/// "07:00-09:00", "from 07:00", "by 09:00", or nothing.
pub fn window(earliest: Option<f64>, latest: Option<f64>) -> String {
    match (earliest.map(clock::show), latest.map(clock::show)) {
        (Some(earliest), Some(latest)) => format!("{earliest}-{latest}"),
        (Some(earliest), None) => format!("from {earliest}"),
        (None, Some(latest)) => format!("by {latest}"),
        (None, None) => String::new(),
    }
}

impl Stop {
    /// "12 min late, spoiled", or nothing.
    pub fn remarks(&self) -> String {
        let late = (self.late_minutes > 0.0).then(|| format!("{} min late", late(self.late_minutes)));
        late.into_iter().chain(self.is_spoiled().then(|| "spoiled".into())).collect::<Vec<_>>().join(", ")
    }
}

impl Instance {
    /// "berries × 40, milk × 6"
    pub fn order_in_words(&self, place: usize) -> String {
        let items = self
            .customer(place)
            .demand
            .iter()
            .map(|&(product, quantity)| format!("{} × {quantity}", self.products[product].id));
        items.collect::<Vec<_>>().join(", ")
    }
}

impl RouteReport<'_> {
    pub fn sentence(&self, instance: &Instance) -> String {
        let [leaves, back] = [self.outset.now, self.returns].map(clock::show);
        let [load, capacity] = [self.load, instance.vehicles[self.vehicle()].capacity].map(|load| short(load, 2));
        format!(
            "leaves {leaves}, back {back}, driving {}, load {load} of {capacity}, loss {}",
            duration(self.driving_minutes),
            figure(self.loss())
        )
    }
}

impl Report<'_> {
    pub fn title(&self) -> String {
        let (instance, stops) = (self.instance, self.routes.iter().map(|route| route.stops.len()).sum());
        let name = if instance.name.is_empty() { "Plan" } else { &instance.name };
        format!(
            "{name}: {} on {} of {}",
            count(stops, "stop"),
            self.routes.len(),
            count(instance.vehicles.len(), "vehicle")
        )
    }

    pub fn loss_sentence(&self) -> String {
        let part = |of: fn(&Stop) -> f64| figure(self.sum(|route| route.sum(of)));
        let (by_time, by_openings) = (part(|stop| stop.loss_by_time), part(|stop| stop.loss_by_openings));
        let cost = (self.driving_cost() > 0.0).then(|| format!(", which costs {}", figure(self.driving_cost())));
        let (loss, driving) = (figure(self.loss()), duration(self.driving_minutes()));
        format!(
            "Loss {loss}: {by_time} to time, {by_openings} to door openings. Driving {driving}{}.",
            cost.unwrap_or_default()
        )
    }

    pub fn breach_sentence(&self) -> String {
        if self.breaches.is_empty() {
            return "No breaches.".into();
        }
        format!(
            "{} unassigned, {} spoiled, {} min late.",
            self.unassigned.len(),
            self.spoiled(),
            late(self.late_minutes())
        )
    }
}
