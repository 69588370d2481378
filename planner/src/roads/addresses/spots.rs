//! The houses and the points of streets, and where they lie to each other.

use std::collections::BTreeMap;

use freshroute_core::track::Position;

use super::number::HouseNumber;
use super::spelling::StreetName;
use crate::model::Area;
use crate::roads::geometry::{between, metres};
use crate::roads::map::{Gazetteer, House, NamedStreet};

/// Two streets that come this near to each other cross.
const CORNER_METRES: f64 = 40.0;
/// The side of a square of the grid on which stretches of one name count as one street if their squares touch. About 1 km.
const SQUARE: i32 = 100_000;
/// Stretches of one name in one town are one street if their middles are this near. Parks and rivers cut streets.
const INTERRUPTED_METRES: f64 = 8000.0;
/// A street may bend between two houses that are farther apart.
const STRAIGHT_METRES: f64 = 300.0;

/// A house, or a point on a street's line.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub position: Position,
    pub street: &'a NamedStreet,
    pub house: Option<&'a House>,
}

impl Spot<'_> {
    pub fn street_name(&self) -> &str {
        &self.street.names[0]
    }

    pub fn numbers(&self) -> impl Iterator<Item = HouseNumber> {
        self.house.into_iter().flat_map(|house| HouseNumber::all_in(&house.number))
    }
}

pub fn spots(street: &NamedStreet) -> impl Iterator<Item = Spot<'_>> {
    let houses = street.houses.iter().map(move |house| Spot { position: house.position, street, house: Some(house) });
    houses.chain(street.points.iter().map(move |&position| Spot { position, street, house: None }))
}

pub fn nearest<'a>(spots: impl IntoIterator<Item = Spot<'a>>, to: Position) -> Option<Spot<'a>> {
    spots.into_iter().min_by(|one, other| metres(one.position, to).total_cmp(&metres(other.position, to)))
}

pub fn middle<'a>(spots: &[Spot<'a>]) -> Option<Spot<'a>> {
    nearest(spots.iter().copied(), Area::around(spots.iter().map(|spot| spot.position))?.middle())
}

/// The items with the highest score, of those that have one.
pub fn best_by<T, S: Ord + Copy>(
    items: impl IntoIterator<Item = T>,
    score: impl Fn(&T) -> Option<S>,
) -> (Vec<T>, Option<S>) {
    let scored = Vec::from_iter(items.into_iter().filter_map(|item| Some((score(&item)?, item))));
    let best = scored.iter().map(|&(score, _)| score).max();
    (scored.into_iter().filter(|&(score, _)| Some(score) == best).map(|(_, item)| item).collect(), best)
}

/// Each is one street: it has one name, and no long gap.
pub fn separate_streets<'a>(named: &[&'a (StreetName, &'a NamedStreet)], gazetteer: &Gazetteer) -> Vec<Vec<Spot<'a>>> {
    let mut squares = BTreeMap::<_, Vec<Spot>>::new();
    for (name, spot) in named.iter().flat_map(|(name, street)| spots(street).map(move |spot| (name, spot))) {
        let Position { lat, lon } = spot.position;
        squares.entry((name, lat.div_euclid(SQUARE), lon.div_euclid(SQUARE))).or_default().push(spot);
    }
    let mut streets = Vec::<(_, Position, Vec<Spot>)>::new();
    while let Some(first) = squares.keys().next().copied() {
        let (mut street, mut open) = (Vec::new(), vec![first]);
        while let Some(square) = open.pop() {
            let Some(spots) = squares.remove(&square) else { continue };
            street.extend(spots);
            let (name, row, column) = square;
            open.extend((0..9).map(|step| (name, row + step / 3 - 1, column + step % 3 - 1)));
        }
        let Some(Spot { position, .. }) = middle(&street) else { continue };
        let whose = (first.0, gazetteer.nearest_town(position));
        match streets.iter_mut().find(|other| other.0 == whose && metres(other.1, position) <= INTERRUPTED_METRES) {
            Some(other) => other.2.extend(street),
            None => streets.push((whose, position, street)),
        }
    }
    streets.into_iter().map(|(.., street)| street).collect()
}

/// By the nearest numbers that the map has, on the house's own side of the street if that has any.
pub fn between_neighbours(number: u32, street: &[Spot]) -> Option<(Position, String)> {
    let all = street.iter().flat_map(|spot| spot.numbers().map(|own| (own.first, spot.position)));
    let (known, _) = best_by(all, |&(own, _)| Some(own % 2 == number % 2));
    let below = known.iter().filter(|own| own.0 <= number).max_by_key(|own| own.0);
    let above = known.iter().filter(|own| own.0 > number).min_by_key(|own| own.0);
    Some(match below.zip(above) {
        Some((&(low, from), &(high, to))) => {
            let share = f64::from(number - low) / f64::from(high - low);
            let straight = between(from, to, share);
            let is_far = metres(from, to) > STRAIGHT_METRES;
            let on_it = nearest(street.iter().copied().filter(|_| is_far), straight);
            (on_it.map_or(straight, |spot| spot.position), format!("between the numbers {low} and {high}"))
        }
        None => below.or(above).map(|&(own, position)| (position, format!("at its nearest known number, {own}")))?,
    })
}

/// Where any of `others` meets a street.
pub fn corner<'a>(street: &[Spot], others: impl Iterator<Item = Spot<'a>>) -> Option<(Position, String)> {
    let on_the_line = Vec::from_iter(street.iter().copied().filter(|spot| spot.house.is_none()));
    let area = Area::around(on_the_line.iter().map(|spot| spot.position))?.grown(CORNER_METRES / 1000.0);
    let gap = |other: Spot<'a>| {
        Some((metres(nearest(on_the_line.iter().copied(), other.position)?.position, other.position), other))
    };
    let near = others.filter(|other| other.house.is_none() && area.has(other.position));
    let (gap, other) = near.filter_map(gap).min_by(|one, other| one.0.total_cmp(&other.0))?;
    (gap <= CORNER_METRES).then(|| (other.position, format!("at the corner with {}", other.street_name())))
}
