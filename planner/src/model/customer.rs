//! Those who order.

use std::sync::Arc;

use super::{Article, Instance, Place};

/// When service may start. An end that is missing is open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Window {
    pub earliest: Option<f64>,
    pub latest: Option<f64>,
}

/// An entry of a customer's `vehicles`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carrier {
    Vehicle(usize),
    Type(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Customer {
    pub id: String,
    pub name: Option<String>,
    pub place: Option<Place>,
    /// In place of the day's. [`Instance::service_minutes`](super::Instance::service_minutes) is the whole time.
    pub service_minutes: Option<f64>,
    /// Product and quantity, in the order of the products.
    pub demand: Vec<(usize, f64)>,
    /// What that consists of, as far as is known.
    pub articles: Vec<Article>,
    /// As `demand` is: what goes back to the depot.
    pub pickup: Vec<(usize, f64)>,
    /// In order and apart; none where it is always open.
    pub windows: Vec<Window>,
    pub priority: u8,
    /// With one, the customer is optional.
    pub skip_cost: Option<f64>,
    /// `None` where any vehicle may serve it.
    pub carriers: Option<Vec<Carrier>>,
    /// Its trip does not leave before this.
    pub ready: Option<f64>,
    /// The ids of a truck, which need not be in today's fleet, and of a class of road.
    pub usual_vehicle: Option<String>,
    pub traffic: Option<String>,
    /// Whether its order is never joined with another at its door.
    pub own_visit: bool,
    /// The orders for which it is one visit, if there are several.
    pub joined: Vec<Customer>,
    /// The id of the order of which it is a part, if that is split.
    pub part_of: Option<String>,
    pub details: Details,
}

/// Text that travels with a customer to the driver, and has no bearing on the plan.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub address: Option<String>,
    pub phone: Option<String>,
    pub notes: Option<String>,
    /// How the position was found from the address: the name of an [`AddressMatch`], and perhaps a colon and more.
    pub address_match: Option<String>,
    /// Each under its own heading, in order.
    pub others: Vec<(Arc<str>, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressMatch {
    House,
    Likely,
    Street,
    Ambiguous,
    Nothing,
}

impl AddressMatch {
    pub fn name(self) -> &'static str {
        match self {
            Self::House => "house",
            Self::Likely => "likely house",
            Self::Street => "street",
            Self::Ambiguous => "ambiguous",
            Self::Nothing => "not found",
        }
    }
}

impl Details {
    /// Its `address_match`, unless that is an exact house.
    pub fn doubt_of_the_position(&self) -> Option<&str> {
        self.address_match.as_deref().filter(|&words| words != AddressMatch::House.name())
    }

    pub fn how_it_was_found(&self) -> &str {
        self.address_match.as_deref().and_then(|words| words.split_once(": ")).map_or("", |(_, how)| how)
    }

    /// For a customer without a position.
    pub fn why_unplaced(&self) -> String {
        match (&self.address, self.doubt_of_the_position()) {
            (Some(address), Some(doubt)) => format!("{address:?} is {doubt}"),
            (Some(_), None) => "its address is looked up only with a map as `roads`".into(),
            (None, _) => "it has no address either".into(),
        }
    }

    /// Keeps the texts of both, but only one address.
    pub fn absorb(&mut self, other: Self) {
        self.address = self.address.take().or(other.address);
        self.address_match = self.address_match.take().or(other.address_match);
        for (own, other) in [(&mut self.phone, other.phone), (&mut self.notes, other.notes)] {
            other.into_iter().for_each(|other| add_text(own.get_or_insert_with(|| other.clone()), &other));
        }
        for (heading, text) in other.others {
            match self.others.iter_mut().find(|(own, _)| *own == heading) {
                Some((_, own)) => add_text(own, &text),
                None => self.others.push((heading, text)),
            }
        }
    }

    /// All on one line.
    pub fn in_words(&self) -> String {
        let usual = [&self.address, &self.phone, &self.notes].into_iter().flatten().cloned();
        usual
            .chain(self.others.iter().map(|(heading, text)| format!("{heading}: {text}")))
            .collect::<Vec<_>>()
            .join("; ")
    }

    pub fn other(&self, heading: &str) -> Option<&str> {
        self.others.iter().find(|(own, _)| &**own == heading).map(|(_, text)| text.as_str())
    }
}

/// Keeps both, where they differ.
fn add_text(own: &mut String, other: &str) {
    if !own.split("; ").any(|part| part == other) && own != other {
        *own = format!("{own}; {other}");
    }
}

impl Window {
    pub fn is_always_open(self) -> bool {
        self == Self::default()
    }

    /// Whether it closes before it opens, as two events may leave it.
    pub fn is_reversed(self) -> bool {
        self.earliest.zip(self.latest).is_some_and(|(earliest, latest)| earliest > latest)
    }

    /// As a customer's only window.
    pub fn alone(self) -> Vec<Self> {
        if self.is_always_open() { Vec::new() } else { vec![self] }
    }
}

impl Default for Customer {
    fn default() -> Self {
        Self {
            id: String::new(),
            name: None,
            place: None,
            service_minutes: None,
            demand: Vec::new(),
            articles: Vec::new(),
            pickup: Vec::new(),
            windows: Vec::new(),
            priority: 1,
            skip_cost: None,
            carriers: None,
            ready: None,
            usual_vehicle: None,
            traffic: None,
            own_visit: false,
            joined: Vec::new(),
            part_of: None,
            details: Details::default(),
        }
    }
}

impl Customer {
    pub const HIGHEST_PRIORITY: u8 = 100;

    /// One of this day, with every default. Where the day has no service time to follow, its own is 0.
    pub fn blank(day: &Instance) -> Self {
        Self { service_minutes: (day.service_minutes == 0.0).then_some(0.0), ..Self::default() }
    }

    /// The products of which it gets any.
    pub fn ordered(&self) -> impl Iterator<Item = usize> {
        self.demand.iter().filter(|(_, quantity)| *quantity > 0.0).map(|&(product, _)| product)
    }

    /// Always open where it has several.
    pub fn only_window(&self) -> Window {
        if let [window] = self.windows[..] { window } else { Window::default() }
    }

    /// From the opening of its first window to the closing of its last.
    pub fn span(&self) -> Window {
        Window {
            earliest: self.windows.first().and_then(|first| first.earliest),
            latest: self.windows.last().and_then(|last| last.latest),
        }
    }

    /// Its windows with new outer ends. Both ends make one window; with one, the gaps inside the new ends stay.
    pub fn windows_moved(&self, ends: Window) -> Vec<Window> {
        let span = self.span();
        let mut open = Window { earliest: ends.earliest.or(span.earliest), latest: ends.latest.or(span.latest) };
        let mut windows = Vec::new();
        for pair in self.windows.windows(2).filter(|_| ends.earliest.is_none() || ends.latest.is_none()) {
            let (closes, opens) = (pair[0].latest, pair[1].earliest);
            if closes >= open.earliest && (open.latest.is_none() || opens <= open.latest) {
                windows.push(Window { latest: closes, ..open });
                open.earliest = opens;
            }
        }
        windows.extend(open.alone());
        windows
    }
}
