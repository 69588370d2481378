//! Customers.

use anyhow::Result;
use freshroute_core::Weighting;

use super::place;
use super::products::Catalogue;
use crate::fields::{ARTICLE, CUSTOMER, WINDOW};
use crate::input::json::{Field, Node, Object};
use crate::input::{carriers, orders, times};
use crate::model::{Article, Carrier, Customer, Instance, Window, summed};

/// `day` has its fleet.
pub fn customer(mut customer: Customer, object: &Object, catalogue: &Catalogue, day: &Instance) -> Result<Customer> {
    let windows = windows(object, day)?;
    if windows.is_empty() {
        refuse_other_window_keys(object)?;
    }
    let goods = |field: &Field| catalogue.numbers(field, Field::amount);
    let mut pickup = object.unless_a_note("pickup", goods)?;
    let read_articles =
        |list: &Field| list.items()?.map(|one| article(&one, day, catalogue)).collect::<Result<Vec<_>>>();
    // Files are in use that predate the key, and have a note under it.
    let is_of_articles =
        |list: Field| list.items().is_ok_and(|mut all| all.any(|one| one.object().is_ok_and(|one| one.has("product"))));
    let articles = match object.get("articles").is_some_and(is_of_articles) {
        true => object.optional("articles", read_articles)?,
        false => object.if_readable("articles", read_articles),
    };
    let mut demand = if (pickup.is_some() || articles.is_some()) && object.get("demand").is_none() {
        summed(articles.iter().flatten().map(|article| (article.product, article.quantity)).collect())
    } else {
        goods(&object.require("demand")?)?
    };
    pickup.iter_mut().for_each(|goods| goods.retain(|&(_, quantity)| quantity > 0.0));
    // Case I counts every product that is listed; in Case II, none of a product is no order.
    demand.retain(|&(_, quantity)| quantity > 0.0 || day.weighting == Weighting::PerStop);
    let others = |field: &Field| {
        let given = field.object()?.entries().filter(|(_, text)| *text.node() != Node::Null).collect::<Vec<_>>();
        given.into_iter().map(|(heading, text)| Ok((heading.into(), text.text()?))).collect()
    };
    customer.details.others = object.if_readable("details", others).unwrap_or_default();
    let customer = Customer {
        articles: articles.into_iter().flatten().filter(|article| article.quantity > 0.0).collect(),
        place: place(object)?,
        demand,
        pickup: pickup.unwrap_or_default(),
        windows,
        carriers: object.optional("vehicles", |list| carriers(list, day))?,
        ..customer
    };
    let is_ordered = |article: &Article| customer.ordered().any(|product| product == article.product);
    if !customer.articles.iter().all(is_ordered) || customer.unlisted().any(|(_, quantity)| quantity < 0.0) {
        return Err(object.error("its \"articles\" are more than its \"demand\"; correct one, or leave \"demand\" out"));
    }
    Ok(customer)
}

fn article(field: &Field, day: &Instance, catalogue: &Catalogue) -> Result<Article> {
    let object = field.object()?.of(&ARTICLE)?;
    let product = object.require("product")?;
    Ok(Article { product: catalogue.number(&product.id()?, &product)?, ..object.record(&ARTICLE, day)? })
}

/// Other programs have other keys for a window, and the plan would miss it.
fn refuse_other_window_keys(object: &Object) -> Result<()> {
    let known = CUSTOMER.all_names();
    for (key, field) in object.entries().filter(|(key, field)| !known.contains(key) && *field.node() != Node::Null) {
        let (times, is_number) =
            (field.node().clock_times(), matches!(field.node(), Node::Number(_) | Node::Numbers(_) | Node::List(_)));
        if times > 1 || ((times > 0 || is_number) && orders::window_heading(key).is_some()) {
            return Err(field.error("this looks like a window, which the plan would miss; write it as \"earliest\" and \"latest\", such as \"07:30\", or rename the key"));
        }
    }
    Ok(())
}

fn windows(object: &Object, day: &Instance) -> Result<Vec<Window>> {
    let own = object.record(&WINDOW, day)?;
    let Some(list) = object.get("windows") else {
        return times::windows(own.alone()).map_err(|error| object.error(error));
    };
    if !own.is_always_open() {
        return Err(object.error("\"windows\" stands in place of \"earliest\" and \"latest\"; move those into it"));
    }
    let listed = |article: Field| match article.object()?.of(&WINDOW)?.record(&WINDOW, day)? {
        window if window.is_always_open() => {
            Err(article.error("the window has no ends; give \"earliest\" and \"latest\""))
        }
        window => Ok(window),
    };
    times::windows(list.items()?.map(listed).collect::<Result<_>>()?).map_err(|error| list.error(error))
}

fn carriers(list: &Field, day: &Instance) -> Result<Vec<Carrier>> {
    let mut all = Vec::new();
    for article in list.items()? {
        let named = carriers::named(day, &article.id()?).map_err(|error| article.error(error))?;
        if !all.contains(&named[0]) {
            all.extend(named);
        }
    }
    Ok(all)
}
