//! A map's house numbers, the names of its streets, and its towns and postcodes.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use freshroute_core::track::Position;
use osmpbf::{Element, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::elements::{Node, nodes_of};
use super::file::MapFile;
use super::scenery::place_name;
use super::tags::Tags;
use crate::engine::Stage;
use crate::model::{Area, PlaceName};
use crate::roads::Watch;
use crate::roads::geometry::{between, metres};

/// How far a place of each rank reaches from its middle: a city, a town, and anything smaller.
const REACH_KM: [f64; 3] = [20.0, 7.0, 3.0];
/// A street has a point at least this often.
const STEP_METRES: f64 = 50.0;

#[derive(Default, Serialize, Deserialize)]
pub struct Gazetteer {
    pub streets: Vec<NamedStreet>,
    pub localities: Vec<Locality>,
}

/// All that goes by one name, in whatever town.
#[derive(Default, Serialize, Deserialize)]
pub struct NamedStreet {
    /// Its own, and then any others, such as in a second language.
    pub names: Vec<String>,
    pub points: Vec<Position>,
    pub houses: Vec<House>,
}

#[derive(Serialize, Deserialize)]
pub struct House {
    pub number: String,
    pub position: Position,
    /// Its town and its postcode, where the map gives them.
    pub localities: Vec<u32>,
}

/// A town, a district or a postcode.
#[derive(Serialize, Deserialize)]
pub struct Locality {
    pub name: String,
    /// Generous, since a map seldom has its border.
    pub area: Area,
    /// Of a city, a town or a village.
    middle: Option<Position>,
}

/// The kind of an element of the map, and its id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Member {
    Node(i64),
    Way(i64),
}

/// What an element's tags say of its address.
#[derive(Clone)]
struct Address {
    number: String,
    street: Option<String>,
    localities: Vec<String>,
}

/// What some of the file's blocks have.
#[derive(Default)]
struct Gathered {
    nodes: Vec<Node>,
    places: Vec<PlaceName>,
    houses: Vec<(Member, Address, Position)>,
    /// Each with its names.
    streets: Vec<(Vec<String>, Vec<Position>)>,
    /// The street of a house that only a relation gives.
    members: HashMap<Member, String>,
    /// The address of a building that is drawn as a relation, by one of its ways.
    outlines: HashMap<i64, Address>,
    has_ways: bool,
}

impl Address {
    fn of(tags: Tags) -> Option<Self> {
        let localities = ["addr:city", "addr:suburb", "addr:postcode"].into_iter().filter_map(|key| tags.get(key));
        Some(Self {
            number: tags.get("addr:housenumber")?.into(),
            street: tags.get("addr:street").or(tags.get("addr:place")).map(String::from),
            localities: localities.map(String::from).collect(),
        })
    }
}

fn street_names(tags: Tags) -> Option<Vec<String>> {
    const NO_STREETS: &[&str] =
        &["platform", "bus_stop", "proposed", "construction", "cycleway", "path", "motorway_link"];
    let is_street =
        tags.get("highway").is_some_and(|kind| !NO_STREETS.contains(&kind)) || tags.is("place", &["square"]);
    let is_a_name = |key: &str| {
        ["alt_name", "official_name", "short_name"].contains(&key)
            || key.strip_prefix("name:").is_some_and(|language| language.len() == 2)
    };
    let others = tags.0.iter().filter(|(key, _)| is_a_name(key)).flat_map(|(_, names)| names.split(';'));
    Some([tags.get("name").filter(|_| is_street)?].into_iter().chain(others).map(String::from).collect())
}

impl Gathered {
    /// All but the ways, which need the nodes.
    fn of_block(block: &PrimitiveBlock, area: Area) -> Self {
        let mut part = Self::default();
        block.for_each_element(|element| {
            nodes_of(&element, |node, tags| {
                if area.has(node.position) {
                    let tags = Vec::from_iter(tags);
                    part.nodes.push(node);
                    part.places.extend(place_name(Tags(&tags), node.position));
                    part.houses.extend(Address::of(Tags(&tags)).map(|own| (Member::Node(node.id), own, node.position)));
                }
            });
            match element {
                Element::Way(_) => part.has_ways = true,
                Element::Relation(relation) => part.add_relation(&relation),
                _ => {}
            }
        });
        part
    }

    fn add_relation(&mut self, relation: &osmpbf::Relation) {
        let tags = Vec::from_iter(relation.tags());
        let with_role = |roles: &'static [&str]| {
            relation.members().filter(|one| one.role().is_ok_and(|role| roles.contains(&role)))
        };
        if let Some(name) = Tags(&tags).get("name").filter(|_| Tags(&tags).is("type", &["associatedStreet", "street"]))
        {
            let member = |one: osmpbf::RelMember| match one.member_type {
                RelMemberType::Node => Some(Member::Node(one.member_id)),
                RelMemberType::Way => Some(Member::Way(one.member_id)),
                RelMemberType::Relation => None,
            };
            self.members.extend(with_role(&["house", "address"]).filter_map(member).map(|one| (one, name.into())));
        } else if let Some(address) = Address::of(Tags(&tags)) {
            self.outlines.extend(with_role(&["outer"]).next().map(|outline| (outline.member_id, address)));
        }
    }

    fn ways_of(&self, block: &PrimitiveBlock) -> Self {
        let mut part = Self::default();
        for way in block.groups().flat_map(|group| group.ways()) {
            let tags = Vec::from_iter(way.tags());
            let position = |id| Some(self.nodes[self.nodes.binary_search_by_key(&id, |node| node.id).ok()?].position);
            if let Some(names) = street_names(Tags(&tags)) {
                let line = Vec::from_iter(way.refs().filter_map(position));
                part.streets.extend((!line.is_empty()).then_some((names, line)));
            } else if let Some(address) = Address::of(Tags(&tags)).or_else(|| self.outlines.get(&way.id()).cloned()) {
                let outline = Area::around(way.refs().filter_map(position));
                part.houses.extend(outline.map(|outline| (Member::Way(way.id()), address, outline.middle())));
            }
        }
        part
    }

    fn add(mut self, part: Self) -> Self {
        self.nodes.extend(part.nodes);
        self.places.extend(part.places);
        self.houses.extend(part.houses);
        self.streets.extend(part.streets);
        self.members.extend(part.members);
        self.outlines.extend(part.outlines);
        self
    }
}

impl Gazetteer {
    pub(super) fn read(file: &MapFile, area: Area, watch: Watch) -> Result<Self> {
        let blocks = file.blocks()?;
        let step = watch.steps(Stage::ReadingTheMap, blocks.len());
        let parts = file.decode(&blocks, |block| step().map(|()| Gathered::of_block(block, area)))?;
        let with_ways = Vec::from_iter(blocks.iter().zip(&parts).filter(|(_, part)| part.has_ways).map(|(&at, _)| at));
        let mut all = parts.into_iter().fold(Gathered::default(), Gathered::add);
        all.nodes.par_sort_unstable_by_key(|node| node.id);
        let step = watch.steps(Stage::ReadingTheAddresses, with_ways.len());
        let parts = file.decode(&with_ways, |block| step().map(|()| all.ways_of(block)))?;
        all.nodes = Vec::new();
        Ok(Self::of(parts.into_iter().fold(all, Gathered::add)))
    }

    fn of(all: Gathered) -> Self {
        let of_a_place = |place: PlaceName| Locality {
            area: Area::at(place.position).grown(REACH_KM[usize::from(place.rank).min(REACH_KM.len() - 1)]),
            middle: place.is_a_settlement().then_some(place.position),
            name: place.name,
        };
        let (mut streets, mut localities) =
            (BTreeMap::<String, NamedStreet>::new(), Vec::from_iter(all.places.into_iter().map(of_a_place)));
        for (names, line) in all.streets {
            let street = streets.entry(names[0].clone()).or_default();
            names.into_iter().for_each(|name| street.names.extend((!street.names.contains(&name)).then_some(name)));
            street.points.extend(points_along(&line));
        }
        let mut tagged = HashMap::new();
        for (member, Address { number, street, localities: names }, position) in all.houses {
            let Some(name) = street.or_else(|| all.members.get(&member).cloned()) else { continue };
            let area = Area::at(position).grown(REACH_KM[REACH_KM.len() - 1]);
            let locality = |name: String| {
                let number = *tagged.entry(name).or_insert_with_key(|name| {
                    localities.push(Locality { name: name.clone(), area, middle: None });
                    localities.len() - 1
                });
                localities[number].area = localities[number].area.with(area);
                number as u32
            };
            let house = House { number, position, localities: names.into_iter().map(locality).collect() };
            let new = |name: &String| NamedStreet { names: vec![name.clone()], ..NamedStreet::default() };
            streets.entry(name).or_insert_with_key(new).houses.push(house);
        }
        Self { streets: streets.into_values().collect(), localities }
    }

    pub fn nearest_town(&self, position: Position) -> Option<u32> {
        let towns = self.localities.iter().zip(0..).filter(|(locality, _)| locality.area.has(position));
        let distances = towns.filter_map(|(town, number)| Some((metres(town.middle?, position), number)));
        distances.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, number)| number)
    }
}

fn points_along(line: &[Position]) -> impl Iterator<Item = Position> {
    let later = line.windows(2).flat_map(|ends| {
        let steps = (metres(ends[0], ends[1]) / STEP_METRES).ceil().clamp(1.0, 1000.0);
        (1..=steps as u32).map(move |step| between(ends[0], ends[1], f64::from(step) / steps))
    });
    line.first().copied().into_iter().chain(later)
}
