//! Products, the articles of an order, and the room and weight that they take.

use super::{Customer, Instance, ShelfLife, short};

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub id: String,
    /// What it is counted in, for people: "kg" or "crates".
    pub unit: Option<String>,
    pub volume: f64,
    pub weight: f64,
    /// What a loss of 1 costs.
    pub value: f64,
    pub needs_refrigeration: bool,
    pub max_loss: Option<f64>,
    pub shelf_life: Option<ShelfLife>,
    /// The temperatures at which it may ride.
    pub min_celsius: Option<f64>,
    pub max_celsius: Option<f64>,
    /// For each unit that is delivered or picked up.
    pub service_minutes: f64,
}

/// One of the order system's item codes in an order. It rides and ages as its product does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Article {
    /// Its code and description.
    pub name: Option<String>,
    pub product: usize,
    pub quantity: f64,
    /// Of one item, in place of the product's.
    pub volume: Option<f64>,
    pub weight: Option<f64>,
}

/// What a truck has a limit on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    Volume,
    Weight,
}

impl Product {
    pub fn new(id: impl Into<String>, volume: f64) -> Self {
        Self {
            id: id.into(),
            unit: None,
            volume,
            weight: 0.0,
            value: 1.0,
            needs_refrigeration: false,
            max_loss: None,
            shelf_life: None,
            min_celsius: None,
            max_celsius: None,
            service_minutes: 0.0,
        }
    }
}

impl Dimension {
    pub const BOTH: [Self; 2] = [Self::Volume, Self::Weight];

    fn of(self, product: &Product) -> f64 {
        if self == Self::Volume { product.volume } else { product.weight }
    }
}

impl Article {
    pub fn own_size(&self, dimension: Dimension) -> Option<f64> {
        if dimension == Dimension::Volume { self.volume } else { self.weight }
    }
}

/// Each product once, in their order.
pub fn summed(mut goods: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
    goods.sort_by_key(|&(product, _)| product);
    goods.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        // Rounded, so that 0.1 and 0.2 make 0.3.
        earlier.1 = if is_same { ((earlier.1 + later.1) * 1e9).round() / 1e9 } else { earlier.1 };
        is_same
    });
    goods.retain(|&(_, quantity)| quantity > 0.0);
    goods.shrink_to_fit();
    goods
}

impl Customer {
    /// What it orders of each product beyond its articles.
    pub fn unlisted(&self) -> impl Iterator<Item = (usize, f64)> {
        self.demand.iter().map(|&(product, quantity)| {
            let listed = self
                .articles
                .iter()
                .filter(|article| article.product == product)
                .fold(0.0, |sum, article| sum + article.quantity);
            (product, if listed > 0.0 { ((quantity - listed) * 1e9).round() / 1e9 } else { quantity })
        })
    }

    /// Its whole order as articles.
    pub fn all_articles(&self) -> Vec<Article> {
        let plain = |(product, quantity)| Article { product, quantity, ..Article::default() };
        self.articles.iter().cloned().chain(self.unlisted().filter(|one| one.1 > 0.0).map(plain)).collect()
    }

    /// "10452 Whole milk × 6", for those of some products.
    pub fn articles_in_words(&self, is_counted: impl Fn(usize) -> bool) -> Vec<String> {
        self.named_articles(is_counted)
            .into_iter()
            .map(|(name, quantity)| format!("{name} × {}", short(quantity, 9)))
            .collect()
    }

    /// Each name once, with its quantity.
    pub fn named_articles(&self, is_counted: impl Fn(usize) -> bool) -> Vec<(&str, f64)> {
        let mut all = Vec::<(&str, f64)>::new();
        for (name, quantity) in self
            .articles
            .iter()
            .filter(|article| is_counted(article.product))
            .filter_map(|article| Some((article.name.as_deref()?, article.quantity)))
        {
            match all.iter_mut().find(|own| own.0 == name) {
                Some(own) => own.1 += quantity,
                None => all.push((name, quantity)),
            }
        }
        all
    }
}

impl Instance {
    pub fn load(&self, customer: &Customer) -> f64 {
        self.size_of(customer, Dimension::Volume, |_| true)
    }

    pub fn weight(&self, customer: &Customer) -> f64 {
        self.size_of(customer, Dimension::Weight, |_| true)
    }

    /// Of those products of an order that are counted.
    pub fn size_of(&self, customer: &Customer, dimension: Dimension, is_counted: impl Fn(usize) -> bool) -> f64 {
        let unlisted =
            customer.unlisted().map(|(product, quantity)| (product, quantity * dimension.of(&self.products[product])));
        let listed = customer
            .articles
            .iter()
            .map(|article| (article.product, article.quantity * self.size_of_one(article, dimension)));
        unlisted.chain(listed).filter(|&(product, _)| is_counted(product)).fold(0.0, |sum, (_, size)| sum + size)
    }

    pub fn size_of_one(&self, article: &Article, dimension: Dimension) -> f64 {
        article.own_size(dimension).unwrap_or(dimension.of(&self.products[article.product]))
    }

    pub fn size_of_pickup(&self, customer: &Customer, dimension: Dimension) -> f64 {
        self.total_of(&customer.pickup, |product| dimension.of(product))
    }

    pub(super) fn total_of(&self, goods: &[(usize, f64)], of_a_unit: impl Fn(&Product) -> f64) -> f64 {
        goods.iter().fold(0.0, |sum, &(product, quantity)| sum + quantity * of_a_unit(&self.products[product]))
    }

    pub fn has_weights(&self) -> bool {
        let mut articles = self.customers.iter().flat_map(|customer| &customer.articles);
        self.products.iter().any(|product| product.weight > 0.0) || articles.any(|article| article.weight.is_some())
    }
}
