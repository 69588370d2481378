//! Positions for the customers who have only an address, from the map's own house numbers and streets.

mod index;
mod lookup;
mod number;
mod spelling;
mod spots;

use rayon::prelude::*;

use super::map::Gazetteer;
use crate::model::{AddressMatch, Customer, count, first_few};
use index::Index;
use lookup::Found;
use spelling::{key, tokens};

/// The headings under which an export keeps the rest of an address.
const NUMBER_HEADINGS: &[&str] =
    &["house number", "house no", "street number", "street no", "portal", "número exterior"];
const TOWN_HEADINGS: &[&str] = &[
    "address 2",
    "address line 2",
    "city",
    "town",
    "suburb",
    "zip",
    "zip code",
    "postcode",
    "post code",
    "postal code",
    "ciudad",
    "municipio",
    "localidad",
    "población",
    "barrio",
    "código postal",
    "cp",
];

pub fn needs_a_position(customer: &Customer) -> bool {
    customer.place.is_none() && customer.details.address.is_some()
}

fn whole_address(customer: &Customer) -> String {
    let under = |headings: &'static [&str]| {
        let is_listed = |heading: &str| {
            let (words, is) =
                (tokens(heading), |words: &[_]| headings.iter().any(|own| key(&tokens(own)) == key(words)));
            let is_a_prefix = |length: &usize| {
                ["", "shipto", "shipping", "delivery", "customer"].contains(&key(&words[..*length]).as_str())
            };
            (0..words.len()).filter(is_a_prefix).any(|length| is(&words[length..]))
        };
        customer.details.others.iter().filter(move |(heading, _)| is_listed(heading)).map(|(_, text)| text.as_str())
    };
    let parts = under(NUMBER_HEADINGS).chain(customer.details.address.as_deref()).chain(under(TOWN_HEADINGS));
    Vec::from_iter(parts).join(", ")
}

/// Gives each of them its `address_match`, and a position if it is found. Returns what the user has to know.
pub fn locate(gazetteer: &Gazetteer, mut customers: Vec<&mut Customer>) -> Vec<String> {
    let index = Index::new(gazetteer);
    let kinds: Vec<AddressMatch> = customers
        .par_iter_mut()
        .map(|customer| {
            let (kind, position, words) = match index.find(&whole_address(customer)) {
                Found::House(position) => (AddressMatch::House, Some(position), None),
                Found::Likely(position, words) => (AddressMatch::Likely, Some(position), Some(words)),
                Found::Street(position, words) => (AddressMatch::Street, Some(position), Some(words)),
                Found::Ambiguous(words) => (AddressMatch::Ambiguous, None, Some(words)),
                Found::Nothing(words) => (AddressMatch::Nothing, None, Some(words)),
            };
            customer.place = position.map(Into::into);
            customer.details.address_match =
                Some(words.map_or(kind.name().into(), |words| format!("{}: {words}", kind.name())));
            kind
        })
        .collect();
    let of_kind =
        |kind| customers.iter().zip(&kinds).filter(move |&(_, &own)| own == kind).map(|(customer, _)| customer);
    let exact = of_kind(AddressMatch::House).count();
    let summary = format!(
        "the map has the exact house for {exact} of {} without a position; `convert` to a workbook keeps the positions, and says how each was found",
        count(customers.len(), "customer")
    );
    // Those that are not found are named with all others who have no position.
    let doubts = [(AddressMatch::Likely, "at a likely house"), (AddressMatch::Street, "only by the street")];
    let doubt = |(kind, how)| {
        let each = of_kind(kind).map(|customer| format!("{:?} ({})", customer.id, customer.details.how_it_was_found()));
        let number = of_kind(kind).count();
        let verb = if number == 1 { "is" } else { "are" };
        (number > 0)
            .then(|| format!("{} {verb} placed {how}, so check where: {}", count(number, "customer"), first_few(each)))
    };
    [summary].into_iter().chain(doubts.into_iter().filter_map(doubt)).collect()
}
