//! Figures as a person would write them.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::unassigned::Reasons;
use super::{
    BreakTaken, Compartment, Customer, Dimension, Instance, Leg, Loads, Product, Report, Stop, TripReport, Window,
    clock,
};

/// No heading, keyword or address has more letters.
pub const LONGEST_COMPARED: usize = 200;

/// In small letters, and without accents.
pub fn unaccented(text: &str) -> String {
    text.chars().take(LONGEST_COMPARED).nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
}

/// At most `decimals` places, and no trailing zeros.
pub fn short(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// A vehicle's id as the stem of a file's name on any system. Other characters are written as in a URL.
pub fn file_stem(id: &str) -> String {
    let plain = |letter: char| letter.is_alphanumeric() || "-_ ".contains(letter);
    let escaped = |letter: char| letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect();
    id.chars().map(|letter| if plain(letter) { letter.to_string() } else { escaped(letter) }).collect()
}

/// "1 stop", "2 stops".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b, c and 4 more"
pub fn first_few(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A loss, to seven significant digits.
pub fn figure(number: f64) -> String {
    let whole_digits = if number == 0.0 { 1.0 } else { number.abs().log10().floor() + 1.0 };
    short(number, (7.0 - whole_digits).clamp(2.0, 20.0) as usize)
}

/// To three significant digits, or four from a thousand up, with the thousands set apart.
pub fn rough(number: f64) -> String {
    let whole_digits = if number == 0.0 { 1.0 } else { number.abs().log10().floor() + 1.0 };
    if whole_digits <= 4.0 {
        return short(number, (3.0 - whole_digits).clamp(0.0, 8.0) as usize);
    }
    let step = 10f64.powf(whole_digits - 4.0);
    let digits: Vec<char> = format!("{:.0}", (number / step).round() * step).chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join("\u{202f}")
}

/// A cost, to two decimals unless it is small.
pub fn money(amount: f64) -> String {
    if amount == 0.0 || amount.abs() >= 1.0 { format!("{amount:.2}") } else { short(amount, 4) }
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

impl Window {
    /// "07:00-09:00", "from 07:00", "by 09:00", or nothing.
    pub fn in_words(self) -> String {
        match (self.earliest.map(clock::show), self.latest.map(clock::show)) {
            (Some(earliest), Some(latest)) => format!("{earliest}-{latest}"),
            (Some(earliest), None) => format!("from {earliest}"),
            (None, Some(latest)) => format!("by {latest}"),
            (None, None) => String::new(),
        }
    }
}

impl BreakTaken {
    /// "10:00-10:30"
    pub fn span(&self) -> String {
        format!("{}-{}", clock::show(self.starts), clock::show(self.starts + self.minutes))
    }

    /// "break of 30 min, 5 min late"
    pub fn in_words(&self) -> String {
        let late = (self.late_minutes > 0.0).then(|| format!(", {} min late", late(self.late_minutes)));
        format!("break of {}{}", duration(self.minutes), late.unwrap_or_default())
    }
}

impl Leg {
    /// "10:00-10:30", or nothing.
    pub fn break_spans(&self) -> String {
        self.breaks.iter().map(BreakTaken::span).collect::<Vec<_>>().join(", ")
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
    pub fn order_in_words(&self, goods: &[(usize, f64)]) -> String {
        let items = goods.iter().map(|&(product, quantity)| format!("{} × {quantity}", self.products[product].id));
        items.collect::<Vec<_>>().join(", ")
    }

    /// "berries (kg)"
    pub fn product_label(&self, product: usize) -> String {
        let Product { id, unit, .. } = &self.products[product];
        unit.as_ref().map_or_else(|| id.clone(), |unit| format!("{id} ({unit})"))
    }

    /// "berries × 40 kg" for each product, with spaces at which no line breaks.
    pub fn goods_in_words(&self, goods: &[(usize, f64)]) -> Vec<String> {
        let item = |&(product, quantity): &(usize, f64)| {
            let Product { id, unit, .. } = &self.products[product];
            format!(
                "{id}\u{a0}×\u{a0}{}{}",
                short(quantity, 9),
                unit.as_ref().map_or(String::new(), |unit| format!("\u{a0}{unit}"))
            )
        };
        goods.iter().map(item).collect()
    }

    /// What an order consists of, a line for each of its articles. A visit for several orders has a line for each of those too.
    pub fn contents_in_words(&self, customer: &Customer) -> Vec<String> {
        let of_an_order = |order: &Customer| {
            let name = order.name.as_ref().filter(|&name| *name != order.id).map(|name| format!(" {name}"));
            let pickup = (!order.pickup.is_empty()).then(|| format!("collect {}", self.order_in_words(&order.pickup)));
            let goods = Some(self.order_in_words(&order.demand)).filter(|words| !words.is_empty());
            let all = Vec::from_iter(goods.into_iter().chain(pickup)).join(", ");
            let address = order.details.address.as_ref().filter(|_| order.details.address != customer.details.address);
            let address = address.map_or(String::new(), |address| format!(" ({address})"));
            [format!("Order {}{}{address}: {all}", order.id, name.unwrap_or_default())]
                .into_iter()
                .chain(self.contents_in_words(order))
        };
        match &customer.joined[..] {
            [] => customer.articles_in_words(|_| true),
            orders => orders.iter().flat_map(of_an_order).collect(),
        }
    }

    /// Whether people are shown kilometres. A day that is about loss alone does without.
    fn shows_kilometres(&self) -> bool {
        self.distances.is_some() || (self.has_kilometres() && self.is_working_day())
    }

    /// For a user's day on which more driving costs nothing.
    pub fn free_driving_sentence(&self) -> Option<String> {
        let key = if self.has_kilometres() { "cost_per_km or cost_per_hour" } else { "cost_per_hour" };
        (!self.is_benchmark && !self.prices_driving()).then(|| {
            format!("This day puts no price on driving, so a plan may drive far for a little freshness; give the vehicles a {key}.")
        })
    }
}

impl TripReport<'_> {
    /// "T1", or "T1 trip 2" for a vehicle that may make several.
    pub fn name(&self) -> String {
        let truck = self.outset.truck();
        if truck.max_trips.max(self.number()) > 1 {
            format!("{} trip {}", truck.id, self.number())
        } else {
            truck.id.clone()
        }
    }

    /// For a trip that has no stops left.
    pub fn way_back_sentence(&self, instance: &Instance) -> Option<String> {
        let depot = instance.place_name(instance.home(self.vehicle()));
        self.stops.is_empty().then(|| format!("No stops are left, only the way back to {depot}."))
    }

    pub fn sentence(&self, instance: &Instance) -> String {
        let (truck, [leaves, returns]) = (self.outset.truck(), [self.outset.now, self.returns].map(clock::show));
        let names_its_depot = instance.depots.len() > 1 && !self.is_under_way;
        let depot = names_its_depot.then(|| format!("{} at ", instance.place_name(instance.home(self.vehicle()))));
        let parts = [
            Some(format!(
                "{} {}{leaves}",
                if self.is_under_way { "goes on" } else { "leaves" },
                depot.unwrap_or_default()
            )),
            Some(format!("{} {returns}", if self.way_back.is_some() { "back" } else { "ends" })),
            Some(format!("driving {}", duration(self.driving_minutes()))),
            instance.shows_kilometres().then(|| format!("{} km", short(self.kilometres(), 1))),
            Some(format!("load {} of {}", short(self.load, 2), short(truck.capacity, 2))),
            match truck.max_weight {
                Some(limit) => Some(format!("weight {} of {}", short(self.weight, 2), short(limit, 2))),
                None => (self.weight > 0.0).then(|| format!("weight {}", short(self.weight, 2))),
            },
            self.compartments_in_words(),
            self.pickups_in_words(),
            Some(format!("loss {}", figure(self.loss()))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// "freezer 4.2 of 6, chiller 11 of 24"
    pub fn compartments_in_words(&self) -> Option<String> {
        let (truck, kind) = (self.outset.truck(), self.outset.instance.type_of(self.vehicle()));
        let fill = |(door, own): (usize, &Compartment)| {
            format!("{} {} of {}", own.id, short(self.load_in(door), 2), short(truck.capacity_of(door), 2))
        };
        kind.is_divided().then(|| kind.compartments.iter().enumerate().map(fill).collect::<Vec<_>>().join(", "))
    }

    /// "brings back a volume of 3.5"
    pub fn pickups_in_words(&self) -> Option<String> {
        Some(self.picked_up(Dimension::Volume))
            .filter(|&load| load > 0.0)
            .map(|load| format!("brings back a volume of {}", short(load, 2)))
    }
}

/// A customer who is on no route.
pub struct LeftOut {
    pub place: usize,
    /// "unassigned" or "skipped"
    pub kind: &'static str,
    pub reason: String,
}

impl Report<'_> {
    fn skips(&self) -> Vec<LeftOut> {
        if self.skipped.is_empty() {
            return Vec::new();
        }
        let loads = Loads::new(self.instance);
        let reasons = Reasons::with_all_the_room(self.instance, &loads);
        let explain = |&place: &usize| {
            let cost = self.instance.customer(place).skip_cost.unwrap_or(0.0);
            let obstacle = reasons.why_no_vehicle(place).map(|reason| format!("; no plan can serve it: {reason}"));
            let reason = format!("optional, at a skip_cost of {cost}{}", obstacle.unwrap_or_default());
            LeftOut { place, kind: "skipped", reason }
        };
        self.skipped.iter().map(explain).collect()
    }

    pub fn left_out(&self) -> impl Iterator<Item = LeftOut> {
        let unassigned = self.unassigned.iter();
        unassigned
            .map(|left| LeftOut { place: left.place, kind: "unassigned", reason: left.reason.clone() })
            .chain(self.skips())
    }

    /// "kiosk: optional, at a skip_cost of 25"
    pub fn skip_sentences(&self) -> impl Iterator<Item = String> {
        self.skips().into_iter().map(|left| format!("{}: {}", self.instance.place_id(left.place), left.reason))
    }

    pub fn title(&self) -> String {
        let (instance, vehicles) = (self.instance, self.by_vehicle().count());
        let name = if instance.name.is_empty() { "Plan" } else { &instance.name };
        let trips = (self.trips.len() > vehicles).then(|| format!(", in {}", count(self.trips.len(), "trip")));
        format!(
            "{name}: {} on {vehicles} of {}{}",
            count(self.places().count(), "stop"),
            count(instance.vehicles.len(), "vehicle"),
            trips.unwrap_or_default()
        )
    }

    /// The totals, as they stand under the title.
    pub fn sentences(&self) -> Vec<String> {
        let cost = self.instance.is_working_day().then(|| self.cost_sentence());
        let rest = [self.loss_sentence(), self.breach_sentence()];
        cost.into_iter().chain(rest).chain(self.instance.free_driving_sentence()).collect()
    }

    fn cost_sentence(&self) -> String {
        let parts = [
            (self.vehicle_cost(), "for vehicles"),
            (self.driving_cost(), "for driving"),
            (self.loss_cost(), "in lost freshness"),
            (self.skip_cost(), "for skipped customers"),
            (self.change_cost(), "for changes of truck"),
        ];
        let parts = parts.iter().filter(|(cost, _)| *cost > 0.0).map(|(cost, what)| format!("{} {what}", money(*cost)));
        let parts = parts.collect::<Vec<_>>().join(", ");
        format!("Cost {}{}{parts}.", money(self.cost()), if parts.is_empty() { "" } else { ": " })
    }

    fn loss_sentence(&self) -> String {
        let part = |of: fn(&Stop) -> f64| figure(self.sum(|trip| trip.sum(of)));
        let (by_time, by_openings) = (part(|stop| stop.loss_by_time), part(|stop| stop.loss_by_openings));
        // On a working day, that is only a part of what the driving costs.
        let shows_cost = self.driving_cost() > 0.0 && !self.instance.is_working_day();
        let cost = shows_cost.then(|| format!(", which costs {}", figure(self.driving_cost())));
        let (loss, driving) = (figure(self.loss()), duration(self.driving_minutes()));
        let length = self.kilometres().filter(|_| self.instance.shows_kilometres());
        format!(
            "Loss {loss}: {by_time} to time, {by_openings} to door openings. Driving {driving}{}{}.",
            length.map_or(String::new(), |length| format!(" for {} km", short(length, 1))),
            cost.unwrap_or_default()
        )
    }

    pub fn breach_sentence(&self) -> String {
        if self.breaches.is_empty() {
            return "No breaches.".into();
        }
        let hard = self.hard_breaches();
        let hard =
            (hard > 0 && self.instance.is_working_day()).then(|| format!(", {} broken", count(hard, "hard rule")));
        format!(
            "{} unassigned, {} spoiled, {} min late{}.",
            self.unassigned.len(),
            self.spoiled(),
            late(self.late_minutes()),
            hard.unwrap_or_default()
        )
    }
}
