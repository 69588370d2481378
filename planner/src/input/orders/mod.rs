//! A day's customers from sheets: a row for each customer or for each order line, and perhaps a standing list.

mod articles;
mod cells;
mod entry;
mod header;
mod join;
mod line;
mod row;
mod rows;
mod unknown;
mod vocabulary;

use anyhow::{Context, Result, anyhow, ensure};

use super::sheet::{Book, Sheet, dates};
use super::words::{first_few, fold, id_list};
use super::{Input, Source, limits};
use crate::diagnostics::Error;
use crate::model::Instance;
use entry::Entry;
use header::Header;
use rows::{Listing, Role, SheetReader};
use vocabulary::Vocabulary;
pub use vocabulary::{is_same_unit, split_brackets};

const NO_HEADER: &str =
    "no header row was found; start the table with one such as id,name,lat,lon and a column for each product";
const ORDER_TABS: &str = "orders order pedidos pedido ordenes";
const LIST_TABS: &str = "customers clients customerlist master clientes maestro maestroclientes maestrodeclientes";

/// How sheets are to be read. The fleet file and the caller both have a say.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Headings, and what they mean.
    pub columns: Vec<(String, String)>,
    pub skip_empty_orders: bool,
    pub skip_hidden_rows: bool,
    pub default_product: Option<usize>,
}

/// The customers of the sheets, of whom the day has only some. A matrix may have been made for all of them.
#[derive(Default)]
pub struct Roster {
    /// In order: whether each is in the day.
    pub is_in_the_day: Vec<bool>,
}

/// How many headings of a sheet of customers are known, even without knowing the products.
pub fn known_headings(sheet: &Sheet) -> usize {
    known(sheet, &Vocabulary::new(&[]))
}

fn known(sheet: &Sheet, vocabulary: &Vocabulary) -> usize {
    Header::find(sheet, vocabulary).map_or(0, |header| header.known())
}

/// The column of our own sheets that a key or heading stands for, if that is a window or an end of one.
pub fn window_heading(word: &str) -> Option<String> {
    Vocabulary::new(&[])
        .meaning(word)
        .map(|meaning| meaning.column)
        .filter(|column| column.is_a_window())
        .map(|column| column.heading())
}

/// Gives `day`, which has its fleet, the customers of `source`. `opened` is that source where it is open
/// already, with those of its sheets that hold the fleet.
pub fn read(
    source: &Source,
    opened: Option<(Book, Vec<usize>)>,
    list: Option<&Input>,
    rules: &Rules,
    day: &mut Instance,
) -> Result<Roster> {
    let vocabulary = vocabulary(day, rules)?;
    let (mut book, other_tabs) = match opened {
        Some(opened) => opened,
        None => (Book::open(source, |sheet| known(sheet, &vocabulary))?, Vec::new()),
    };
    let reader = SheetReader { fleet: day, vocabulary: &vocabulary, skips_hidden_rows: rules.skip_hidden_rows };
    let (orders_tab, list_tab) = choose_tabs(&book, &other_tabs, &vocabulary, list.is_none())?;
    let orders = reader.read(source, book.sheet(orders_tab)?, Role::Orders);
    let list = match (list, list_tab) {
        (Some(input), _) => Some(source.read_beside(input.open()?, |source| read_list(source, &reader))),
        (_, Some(tab)) => Some(reader.read(source, book.sheet(tab)?, Role::List)),
        _ => None,
    };
    let (mut orders, list) = match (orders, list.transpose()) {
        (Err(own), Err(lists)) => return Err(Error::several([own, lists]).into()),
        (orders, list) => (orders?, list?),
    };
    let (dates, units, prefix) =
        (std::mem::take(&mut orders.dates), std::mem::take(&mut orders.units), orders.sheet.prefix());
    let mut everyone = match list {
        Some(list) => join::join(source, orders, list)?,
        None => orders.entries.into_iter().map(|entry| (entry, true)).collect(),
    };
    review_empty_orders(source, &prefix, day, &mut everyone, rules.skip_empty_orders)?;
    let roster = Roster { is_in_the_day: everyone.iter().map(|&(_, is_today)| is_today).collect() };
    let (present, absent): (Vec<_>, Vec<_>) = everyone.into_iter().partition(|&(_, is_today)| is_today);
    day.customers = present.into_iter().map(|(entry, _)| entry.into_customer(day)).collect();
    let idle = |(entry, _): (Entry, bool)| Entry { pickup: Vec::new(), ..entry }.into_customer(day);
    day.absent = absent.into_iter().map(idle).collect();
    limits::at_most(day.customers.len(), limits::CUSTOMERS, "customers")?;
    note_dates(source, day, dates.into_iter().collect());
    note_units(source, day, units);
    Ok(roster)
}

fn vocabulary<'a>(day: &'a Instance, rules: &Rules) -> Result<Vocabulary<'a>> {
    let mut vocabulary = Vocabulary::new(&day.products);
    vocabulary.default_product = rules.default_product;
    // Sheets are in use that have notes for the driver under this heading.
    if day.traffic.is_empty() {
        let _ = vocabulary.name("traffic", "text");
    }
    for (heading, meaning) in &rules.columns {
        vocabulary.name(heading, meaning).map_err(|fields| {
            let products = day.products.iter().map(|product| product.id.as_str());
            let (products, fields) = (id_list(meaning, products), fields.join(", "));
            anyhow!("the fleet's \"columns\" gives {heading:?} the meaning {meaning:?}, which is unknown; use {products}, or one of {fields}")
        })?;
    }
    Ok(vocabulary)
}

/// The sheet of orders, and any sheet that is the standing list which it needs.
fn choose_tabs(
    book: &Book,
    other_tabs: &[usize],
    vocabulary: &Vocabulary,
    may_have_list: bool,
) -> Result<(usize, Option<usize>)> {
    let tabs = (0..book.tabs.len()).filter(|tab| !other_tabs.contains(tab));
    let headers: Vec<(usize, Header)> =
        tabs.filter_map(|tab| Some((tab, Header::find(&book.tabs[tab].head, vocabulary)?))).collect();
    let visible = || headers.iter().filter(|(tab, _)| book.tabs[*tab].is_visible);
    let (named_orders, named_list) = (book.tab_named(ORDER_TABS), book.tab_named(LIST_TABS));
    let is_whole_day = !other_tabs.is_empty();
    let (orders_tab, orders) = visible()
        .min_by_key(|(tab, header)| (!header.has_orders(), !(is_whole_day && Some(*tab) == named_orders)))
        .context(NO_HEADER)?;
    let is_list = |(tab, header): &&(usize, Header)| {
        let is_named = Some(*tab) == named_list;
        let is_needed = (!orders.has_places() && (header.has_places() || is_named))
            || (is_named && (is_whole_day || orders.is_of_lines()));
        tab != orders_tab && may_have_list && is_needed && (is_named || !header.has_orders())
    };
    let list_tab = headers.iter().filter(is_list).map(|&(tab, _)| tab).min_by_key(|&tab| Some(tab) != named_list);
    let unread = visible().filter(|(tab, header)| {
        tab != orders_tab && Some(*tab) != list_tab && (header.has_orders() || header.has_places())
    });
    let others: Vec<&str> = unread.map(|&(tab, _)| book.tabs[tab].name.as_str()).collect();
    if !others.is_empty() {
        let name = &book.tabs[*orders_tab].name;
        book.source
            .warn(format!("the sheet {name:?} is read, and not {others:?}; to plan another, move it to the front"));
    }
    Ok((*orders_tab, list_tab))
}

fn read_list(source: &Source, reader: &SheetReader) -> Result<Listing> {
    let mut book = Book::open(source, |sheet| known(sheet, reader.vocabulary))?;
    let named = book.tab_named(LIST_TABS);
    let headers =
        (0..book.tabs.len()).filter_map(|tab| Some((tab, Header::find(&book.tabs[tab].head, reader.vocabulary)?)));
    let (tab, _) =
        headers.min_by_key(|(tab, header)| (Some(*tab) != named, !header.has_places())).context(NO_HEADER)?;
    reader.read(source, book.sheet(tab)?, Role::List)
}

fn review_empty_orders(
    source: &Source,
    prefix: &str,
    day: &Instance,
    everyone: &mut [(Entry, bool)],
    are_skipped: bool,
) -> Result<()> {
    let mut empty = Vec::new();
    for (entry, is_today) in everyone
        .iter_mut()
        .filter(|(entry, is_today)| *is_today && entry.demand.is_empty() && entry.pickup.iter().all(|one| one.1 == 0.0))
    {
        *is_today = !are_skipped;
        let notes = fold(entry.details.notes.as_deref().unwrap_or(""));
        if let Some(product) = day
            .products
            .iter()
            .find(|product| are_skipped && product.id.len() > 2 && notes.contains(&fold(&product.id)))
        {
            source.warn(format!(
                "{prefix}row {}: {:?} is passed over as ordering nothing, though its notes speak of {:?}",
                entry.row, entry.id, product.id
            ));
        }
        empty.push(format!("{:?} (row {})", entry.id, entry.row));
    }
    if !empty.is_empty() && !are_skipped {
        let verbs = if empty.len() == 1 { "orders nothing, and is" } else { "order nothing, and are" };
        source.warn(format!(
            "{prefix}{} {verbs} visited all the same; to pass over such customers, add `skip_empty_orders`",
            first_few(empty)
        ));
    }
    ensure!(everyone.iter().any(|&(_, is_today)| is_today), "{prefix}nobody orders anything; fill in the quantities");
    Ok(())
}

fn note_dates(source: &Source, day: &mut Instance, spellings: Vec<String>) {
    let mut dates = Vec::<String>::new();
    for date in spellings {
        if !dates.iter().take(100).any(|other| dates::may_be_one_day(other, &date)) {
            dates.push(date);
        }
    }
    match (&dates[..], &day.date) {
        ([date], None) => day.date = Some(date.clone()),
        ([date], Some(given))
            if dates::is_whole(date) && dates::is_whole(given) && !dates::may_be_one_day(date, given) =>
        {
            source.warn(format!("the orders are for {date}, and the day's date is {given}; correct one"));
        }
        ([_, _, ..], _) => source.warn(format!(
            "the orders have several dates ({}), and all are planned as one day; keep only that day's rows",
            first_few(&dates)
        )),
        _ => {}
    }
}

fn note_units(source: &Source, day: &mut Instance, mut units: Vec<(usize, String)>) {
    units.sort();
    for (product, unit) in units {
        let product = &mut day.products[product];
        let own = product.unit.get_or_insert_with(|| unit.clone());
        if !is_same_unit(own, &unit) {
            source.warn(format!(
                "{:?} is ordered in {unit:?} and otherwise counted in {own:?}, and nothing is converted; use one unit",
                product.id
            ));
        }
    }
}
