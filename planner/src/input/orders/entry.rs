//! What one or more rows say about a customer.

use crate::fields::{Access, CUSTOMER, Value};
use crate::input::words::fold;
use crate::model::{Article, Carrier, Customer, Details, Instance, Place, Window, summed};

/// A field is `None` where no row gives it, so that another sheet can.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// Its first.
    pub row: usize,
    pub id: String,
    pub name: Option<String>,
    pub place: Option<Place>,
    pub windows: Option<Vec<Window>>,
    pub carriers: Option<Vec<Carrier>>,
    /// Those of the other plain keys.
    pub values: Vec<(&'static str, Value)>,
    /// A product may come more than once.
    pub demand: Vec<(usize, f64)>,
    /// Those of its lines that say more than a product and a quantity.
    pub articles: Vec<Article>,
    pub pickup: Vec<(usize, f64)>,
    pub details: Details,
}

/// Fills a gap. Returns whether the two agree.
fn fill<T: PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
    match own {
        Some(own) => other.is_none_or(|other| other == *own),
        None => {
            *own = other;
            true
        }
    }
}

/// Whether both are given, and differ in more than case and punctuation.
fn differ(one: &Option<String>, other: &Option<String>) -> bool {
    one.as_deref().zip(other.as_deref()).is_some_and(|(one, other)| fold(one) != fold(other))
}

impl Entry {
    /// Takes what it lacks from `other`, and both one's orders and texts. Returns the first field in which they differ.
    pub fn absorb(&mut self, other: Self) -> Option<&'static str> {
        self.demand.extend(other.demand);
        self.pickup.extend(other.pickup);
        self.articles.extend(other.articles);
        let is_same_address = !differ(&self.details.address, &other.details.address);
        self.details.absorb(other.details);
        // A name that is spelled two ways harms no plan.
        fill(&mut self.name, other.name);
        let agreements = [
            ("place", fill(&mut self.place, other.place)),
            ("address", is_same_address),
            ("window", fill(&mut self.windows, other.windows)),
            ("vehicles", fill(&mut self.carriers, other.carriers)),
        ];
        let mut disagreement = agreements.into_iter().find(|(_, agrees)| !agrees).map(|(field, _)| field);
        for (key, value) in other.values {
            match self.values.iter().find(|(own, _)| *own == key) {
                Some((_, own)) => disagreement = disagreement.or((*own != value).then_some(key)),
                None => self.values.push((key, value)),
            }
        }
        disagreement
    }

    /// Today's order, completed from the standing list. Where both give a field, the order's holds. `warn` hears of
    /// what may not be meant.
    pub fn over(mut self, mut listed: Self, warn: impl Fn(&str)) -> Self {
        if self.place.is_none() && listed.place.is_some() && differ(&self.details.address, &listed.details.address) {
            warn("has another address than in the list, and is planned at the list's position");
        }
        // One end of a window leaves the other as it is listed.
        if let (Some([ends]), Some(windows)) = (self.windows.as_deref(), &listed.windows) {
            let moved = Customer { windows: windows.clone(), ..Customer::default() }.windows_moved(*ends);
            let is_in_order = moved
                .iter()
                .all(|window| window.earliest.zip(window.latest).is_none_or(|(opens, closes)| opens <= closes));
            if !is_in_order {
                warn("has a time outside its listed window, which is left out for today");
            }
            self.windows = Some(if is_in_order { moved } else { vec![*ends] });
        }
        self.id = std::mem::take(&mut listed.id);
        self.name = listed.name.take().or(self.name);
        listed.details.others.retain(|(heading, _)| self.details.other(heading).is_none());
        listed.values.retain(|(key, _)| *key != "address_match" || self.place.is_none());
        listed.demand.clear();
        listed.pickup.retain(|(product, _)| self.pickup.iter().all(|(own, _)| own != product));
        self.absorb(listed);
        self
    }

    pub fn into_customer(self, day: &Instance) -> Customer {
        let Self { id, name, place, carriers, details, articles, .. } = self;
        let (demand, pickup) = (summed(self.demand), summed(self.pickup));
        let windows = self.windows.unwrap_or_default();
        let mut customer =
            Customer { id, name, place, demand, articles, pickup, windows, carriers, details, ..Customer::blank(day) };
        for (key, value) in self.values {
            if let Some(Access::Plain { set, .. }) = CUSTOMER.field(key).map(|field| &field.access) {
                set(&mut customer, value);
            }
        }
        customer
    }
}
