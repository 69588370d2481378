//! Where on the map an address is, and how sure that is.

use std::collections::{BTreeMap, BTreeSet};

use freshroute_core::track::Position;

use super::index::{Index, Reading, Spelling};
use super::number::{HouseNumber, Likeness};
use super::spelling::StreetName;
use crate::model::{Area, short};
use crate::roads::geometry::{between, metres};
use crate::roads::map::{House, NamedStreet};

/// Points with one address that are all this near to one of them are one house, such as the shops of a mall. It
/// is exact only if they are nearer still.
const HOUSE_METRES: f64 = 300.0;
const EXACT_METRES: f64 = 100.0;
/// Two streets that come this near to each other cross.
const CORNER_METRES: f64 = 40.0;
/// The side of a square of the grid on which stretches of one name count as one street if their squares touch. About 1 km.
const SQUARE: i32 = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Found {
    House(Position),
    /// A house, by a guess that is given in words.
    Likely(Position, String),
    /// With where on it.
    Street(Position, String),
    /// With the choices.
    Ambiguous(String),
    /// With what is lacking.
    Nothing(String),
}

/// A house, or a point on a street's line.
#[derive(Clone, Copy)]
struct Spot<'a> {
    position: Position,
    street: &'a NamedStreet,
    house: Option<&'a House>,
}

impl Spot<'_> {
    fn street_name(&self) -> &str {
        &self.street.names[0]
    }

    fn numbers(&self) -> impl Iterator<Item = HouseNumber> {
        self.house.into_iter().flat_map(|house| HouseNumber::all_in(&house.number))
    }
}

fn spots(street: &NamedStreet) -> impl Iterator<Item = Spot<'_>> {
    let houses = street.houses.iter().map(move |house| Spot { position: house.position, street, house: Some(house) });
    houses.chain(street.points.iter().map(move |&position| Spot { position, street, house: None }))
}

fn nearest<'a>(spots: impl IntoIterator<Item = Spot<'a>>, to: Position) -> Option<Spot<'a>> {
    spots.into_iter().min_by(|one, other| metres(one.position, to).total_cmp(&metres(other.position, to)))
}

fn middle<'a>(spots: &[Spot<'a>]) -> Option<Spot<'a>> {
    nearest(spots.iter().copied(), Area::around(spots.iter().map(|spot| spot.position))?.middle())
}

/// The items with the highest score, of those that have one.
fn best_by<T, S: Ord + Copy>(
    items: impl IntoIterator<Item = T>,
    score: impl Fn(&T) -> Option<S>,
) -> (Vec<T>, Option<S>) {
    let scored = Vec::from_iter(items.into_iter().filter_map(|item| Some((score(&item)?, item))));
    let best = scored.iter().map(|&(score, _)| score).max();
    (scored.into_iter().filter(|&(score, _)| Some(score) == best).map(|(_, item)| item).collect(), best)
}

/// Each is one street: it has one name, and no long gap.
fn separate_streets<'a>(named: &[&'a (StreetName, &'a NamedStreet)]) -> Vec<Vec<Spot<'a>>> {
    let mut squares = BTreeMap::<_, Vec<Spot>>::new();
    for (name, spot) in named.iter().flat_map(|(name, street)| spots(street).map(move |spot| (name, spot))) {
        let Position { lat, lon } = spot.position;
        squares.entry((name, lat.div_euclid(SQUARE), lon.div_euclid(SQUARE))).or_default().push(spot);
    }
    let mut streets = Vec::new();
    while let Some(first) = squares.keys().next().copied() {
        let (mut street, mut open) = (Vec::new(), vec![first]);
        while let Some(square) = open.pop() {
            let Some(spots) = squares.remove(&square) else { continue };
            street.extend(spots);
            let (name, row, column) = square;
            open.extend((0..9).map(|step| (name, row + step / 3 - 1, column + step % 3 - 1)));
        }
        streets.push(street);
    }
    streets
}

impl Index<'_> {
    pub fn find(&self, address: &str) -> Found {
        let Some(reading) = self.read(address) else { return Found::Nothing("the map has no such street".into()) };
        let all = separate_streets(&reading.streets);
        let in_the_town = |street: &Vec<Spot>| {
            let closest = street.iter().max_by_key(|spot| self.agreement(&reading, spot, false))?;
            self.agreement(&reading, closest, true)
        };
        let elsewhere = all.first().map(|street| self.describe(&street[0]));
        let (streets, _) = best_by(all.iter().cloned(), in_the_town);
        if streets.is_empty() {
            return Found::Nothing(format!(
                "the map has that street only elsewhere: {}",
                elsewhere.unwrap_or_default()
            ));
        }
        match self.house(&reading, &streets) {
            Some(found) => found,
            None if streets.len() > 1 => self.ambiguous(streets.iter().filter_map(|street| middle(street))),
            None => self.on_the_street(&reading, &streets[0]),
        }
    }

    /// How well a spot agrees with the towns and postcodes of the address. `None` where it lies in none of them. Whether one
    /// is the nearest town takes longer to see, and is asked only `is_thorough`.
    fn agreement(&self, reading: &Reading, spot: &Spot, is_thorough: bool) -> Option<usize> {
        let tags = spot.house.map_or(&[][..], |house| &house.localities);
        let nearest = is_thorough.then(|| self.gazetteer.nearest_town(spot.position)).flatten();
        let of_a_name = |namesakes: &&[u32]| {
            let is_around = |&one: &u32| self.gazetteer.localities[one as usize].area.has(spot.position);
            let is_its_own = |one: &u32| tags.contains(one) || Some(*one) == nearest;
            usize::from(namesakes.iter().any(is_around)) + usize::from(namesakes.iter().any(is_its_own))
        };
        Some(reading.localities.iter().map(of_a_name).sum()).filter(|&sum| sum > 0 || reading.localities.is_empty())
    }

    fn house(&self, reading: &Reading, streets: &[Vec<Spot>]) -> Option<Found> {
        let given = reading.number.as_ref()?;
        let plain =
            Some(given.without_the_flat(reading.is_number_first)).filter(|_| reading.name.crossing_kinds().is_empty());
        let likeness = |spot: &Spot| {
            let of = |mapped| if *given == mapped { Some(Likeness::Same) } else { plain.as_ref()?.likeness(&mapped) };
            spot.numbers().filter_map(of).max()
        };
        let (houses, likeness) = best_by(streets.iter().flatten().copied(), likeness);
        let (houses, _) = best_by(houses, |house| Some(self.agreement(reading, house, false)));
        let house = middle(&houses)?;
        let is_apart = |other: &&Spot| metres(other.position, house.position) > HOUSE_METRES;
        if houses.iter().any(|other| is_apart(&other)) {
            return Some(self.ambiguous([house].into_iter().chain(houses.iter().filter(is_apart).copied())));
        }
        let is_in_its_town =
            house.house.is_some_and(|own| reading.localities.concat().iter().any(|one| own.localities.contains(one)));
        let doubt = match () {
            () if reading.has_unknown_town => Some("; the map does not know the town"),
            () if reading.spelling != Spelling::Whole || likeness == Some(Likeness::WithoutItsSuffix) => Some(""),
            () if houses.iter().any(|other| metres(other.position, house.position) > EXACT_METRES) => {
                Some("; the map has that number at several spots")
            }
            () if streets.len() > 1 && !is_in_its_town => Some("; the map has another street of that name"),
            () => None,
        };
        Some(doubt.map_or(Found::House(house.position), |doubt| {
            Found::Likely(house.position, format!("taken as {}{doubt}", self.describe(&house)))
        }))
    }

    fn on_the_street(&self, reading: &Reading, street: &[Spot]) -> Found {
        let by_its_number = reading.number.as_ref().and_then(|number| match reading.name.crossing_kinds() {
            [] => between_neighbours(number.without_the_flat(reading.is_number_first).first, street),
            kinds => self.corner(number, kinds, street),
        });
        let (position, words) = by_its_number.unwrap_or_else(|| {
            let area = Area::around(street.iter().map(|spot| spot.position));
            let length = area.map_or(0.0, |area| metres(area.south_west, area.north_east));
            let position = middle(street).unwrap_or(street[0]).position;
            (position, format!("at the middle of its {} km", short((length / 1000.0).max(0.1), 1)))
        });
        let name = self.describe(&Spot { position, house: None, ..street[0] });
        let doubt = if reading.has_unknown_town { "; the map does not know the town" } else { "" };
        Found::Street(position, format!("{name}, {words}{doubt}"))
    }

    fn corner(&self, number: &HouseNumber, kinds: &[&str], street: &[Spot]) -> Option<(Position, String)> {
        let crossing = self.with_core(&format!("{}{}", number.first, number.suffix)).iter();
        let crossing = crossing.filter(|(name, _)| name.kind.as_deref().is_some_and(|kind| kinds.contains(&kind)));
        let area = Area::around(street.iter().map(|spot| spot.position))?.grown(CORNER_METRES / 1000.0);
        let gap = |other: Spot| {
            Some((
                metres(nearest(street.iter().copied(), other.position)?.position, other.position),
                other.position,
                other.street_name().to_owned(),
            ))
        };
        let near = crossing.flat_map(|(_, other)| spots(other)).filter(|other| area.has(other.position));
        let (gap, position, name) = near.filter_map(gap).min_by(|one, other| one.0.total_cmp(&other.0))?;
        (gap <= CORNER_METRES).then(|| (position, format!("at the corner with {name}")))
    }

    fn ambiguous<'s>(&self, choices: impl Iterator<Item = Spot<'s>>) -> Found {
        let choice = |spot: Spot| {
            let [lat, lon] = [spot.position.lat, spot.position.lon].map(|degrees| short(f64::from(degrees) / 1e7, 5));
            format!("{} at {lat}, {lon}", self.describe(&spot))
        };
        let choices = Vec::from_iter(BTreeSet::from_iter(choices.take(4).map(choice)));
        Found::Ambiguous(choices.join(", or "))
    }

    /// "12 Elm Street (Dundalk)"
    fn describe(&self, spot: &Spot) -> String {
        let number = spot.house.map_or(String::new(), |house| format!("{} ", house.number));
        let town = spot.house.and_then(|house| house.localities.first().copied());
        let town = town.or_else(|| self.gazetteer.nearest_town(spot.position));
        let town = town.map_or(String::new(), |town| format!(" ({})", self.gazetteer.localities[town as usize].name));
        format!("{number}{}{town}", spot.street_name())
    }
}

/// By the nearest numbers that the map has, on the house's own side of the street if that has any.
fn between_neighbours(number: u32, street: &[Spot]) -> Option<(Position, String)> {
    let all = street.iter().flat_map(|spot| spot.numbers().map(|own| (own.first, spot.position)));
    let (known, _) = best_by(all, |&(own, _)| Some(own % 2 == number % 2));
    let below = known.iter().filter(|own| own.0 <= number).max_by_key(|own| own.0);
    let above = known.iter().filter(|own| own.0 > number).min_by_key(|own| own.0);
    Some(match below.zip(above) {
        Some((&(low, from), &(high, to))) => {
            let share = f64::from(number - low) / f64::from(high - low);
            let straight = between(from, to, share);
            // The street may bend between two houses that are far apart.
            let is_far = metres(from, to) > HOUSE_METRES;
            let on_it = nearest(street.iter().copied().filter(|_| is_far), straight);
            (on_it.map_or(straight, |spot| spot.position), format!("between the numbers {low} and {high}"))
        }
        None => below.or(above).map(|&(own, position)| (position, format!("at its nearest known number, {own}")))?,
    })
}
