//! Where on the map an address is, and how sure that is.

use std::collections::BTreeSet;

use freshroute_core::track::Position;

use super::index::{Index, Reading, Spelling};
use super::number::Likeness;
use super::spots::{Spot, best_by, between_neighbours, corner, middle, nearest, separate_streets, spots};
use crate::model::{Area, short};
use crate::roads::geometry::metres;

/// Points with one address that are all this near to one of them are one house, such as the shops of a mall. It
/// is exact only if they are nearer still.
const HOUSE_METRES: f64 = 300.0;
const EXACT_METRES: f64 = 100.0;
/// A house that is farther than this from the street that it names may have the wrong tag.
const ASTRAY_METRES: f64 = 250.0;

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

impl Index<'_> {
    pub fn find(&self, address: &str) -> Found {
        self.at_a_corner(address).unwrap_or_else(|| self.on_one_street(address, None))
    }

    /// "Fleet St & Broadway", "Calle 27 con Carrera 4"
    fn at_a_corner(&self, address: &str) -> Option<Found> {
        let address = address.to_lowercase();
        let (one, rest) = ["&", " and ", " at ", " / ", " con ", " esquina ", " y "]
            .iter()
            .find_map(|word| address.split_once(word))?;
        let (other, town) = (self.read(rest)?, rest.split_once(',').map_or("", |(_, town)| town));
        let first = format!("{one},{town}");
        let has_no_number = |reading: &Reading| reading.number.is_none();
        (has_no_number(&self.read(&first)?) && has_no_number(&other)).then(|| self.on_one_street(&first, Some(&other)))
    }

    fn on_one_street(&self, address: &str, crossing: Option<&Reading>) -> Found {
        let Some(reading) = self.read(address) else { return Found::Nothing("the map has no such street".into()) };
        let all = separate_streets(&reading.streets, self.gazetteer);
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
        let meets = |street: &Vec<Spot>| corner(street, crossing?.streets.iter().flat_map(|(_, other)| spots(other)));
        if let [(street, (position, words))] =
            &Vec::from_iter(streets.iter().filter_map(|street| Some((street, meets(street)?))))[..]
        {
            return self.street_found(&reading, street, *position, words);
        }
        match self.house(&reading, &streets) {
            Some(found) => found,
            None if streets.len() > 1 => {
                self.ambiguous(streets.iter().filter_map(|street| Some(Spot { house: None, ..middle(street)? })))
            }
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
        let line = streets.iter().flatten().copied().filter(|spot| spot.house.is_none());
        let is_astray =
            nearest(line, house.position).is_some_and(|spot| metres(spot.position, house.position) > ASTRAY_METRES);
        let mut postcodes = house
            .house
            .iter()
            .flat_map(|own| &own.localities)
            .filter_map(|&own| self.gazetteer.localities[own as usize].name.get(..5)?.parse().ok());
        let other_postcode = postcodes.next().filter(|&own: &u32| reading.postcode.is_some_and(|given| given != own));
        let doubt = match (&reading.unknown_town, other_postcode) {
            (Some(town), Some(_)) => {
                return Some(Found::Nothing(format!("the map knows neither {town:?} nor its postcode")));
            }
            (Some(_), _) => Some(unknown_town(reading)),
            (_, Some(own)) => Some(format!("; the map has the postcode {own}")),
            _ if is_astray => Some("; the map has that house far from its street".into()),
            _ if reading.spelling != Spelling::Whole || likeness == Some(Likeness::WithoutItsSuffix) => {
                Some(String::new())
            }
            _ if houses.iter().any(|other| metres(other.position, house.position) > EXACT_METRES) => {
                Some("; the map has that number at several spots".into())
            }
            _ => (streets.len() > 1 && !is_in_its_town).then(|| "; the map has another street of that name".into()),
        };
        Some(doubt.map_or(Found::House(house.position), |doubt| {
            Found::Likely(house.position, format!("taken as {}{doubt}", self.describe(&house)))
        }))
    }

    fn on_the_street(&self, reading: &Reading, street: &[Spot]) -> Found {
        let by_its_number = reading.number.as_ref().and_then(|number| match reading.name.crossing_kinds() {
            [] => between_neighbours(number.without_the_flat(reading.is_number_first).first, street),
            kinds => {
                let named = self.with_core(&format!("{}{}", number.first, number.suffix)).iter();
                let crossing = named.filter(|(name, _)| name.kind.as_deref().is_some_and(|kind| kinds.contains(&kind)));
                corner(street, crossing.flat_map(|(_, other)| spots(other)))
            }
        });
        let (position, words) = by_its_number.unwrap_or_else(|| {
            let area = Area::around(street.iter().map(|spot| spot.position));
            let length = area.map_or(0.0, |area| metres(area.south_west, area.north_east));
            let position = middle(street).unwrap_or(street[0]).position;
            (position, format!("at the middle of its {} km", short((length / 1000.0).max(0.1), 1)))
        });
        self.street_found(reading, street, position, &words)
    }

    fn street_found(&self, reading: &Reading, street: &[Spot], position: Position, words: &str) -> Found {
        let name = self.describe(&Spot { position, house: None, ..street[0] });
        Found::Street(position, format!("{name}, {words}{}", unknown_town(reading)))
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

fn unknown_town(reading: &Reading) -> String {
    reading.unknown_town.as_ref().map_or(String::new(), |town| format!("; the map knows no town {town:?}"))
}
