//! The nodes, ways and relations of a map that matter within an area. Ways need both of the others, so they come in a
//! second pass.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use freshroute_core::track::Position;
use osmpbf::{Element, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::file::MapFile;
use super::profile::{Obstacle, Profile, Road};
use super::scenery;
use super::tags::Tags;
use crate::engine::Stage;
use crate::model::{Area, Feature, PlaceName};
use crate::roads::Watch;

#[derive(Default)]
pub struct Elements {
    /// In order of id.
    pub nodes: Vec<Node>,
    /// By the id of their node.
    pub obstacles: HashMap<i64, Obstacle>,
    pub names: Vec<PlaceName>,
    pub restrictions: Vec<Restriction>,
    pub lakes: Vec<Lake>,
    pub ways: Vec<Way>,
    /// Of all the file's nodes.
    pub extent: Option<Area>,
    pub has_ways: bool,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub id: i64,
    pub position: Position,
}

pub struct Way {
    pub id: i64,
    pub road: Option<Road>,
    pub water: Option<Feature>,
    /// Its stretches inside the area, as positions in `nodes`.
    pub runs: Vec<Vec<u32>>,
}

/// By the ids of its members. Its `via` is a node, or else ways.
pub struct Restriction {
    pub is_only: bool,
    pub from: Vec<i64>,
    pub via_node: Option<i64>,
    pub via_ways: Vec<i64>,
    pub to: Vec<i64>,
}

/// By the ids of its ways.
pub struct Lake {
    pub shores: Vec<i64>,
    pub islands: Vec<i64>,
}

/// Hands over each node whose position an element gives, with its tags.
pub fn nodes_of<'a>(element: &Element<'a>, mut take: impl FnMut(Node, &mut dyn Iterator<Item = (&'a str, &'a str)>)) {
    let node = |id, lat, lon| Node { id, position: Position { lat, lon } };
    match element {
        Element::DenseNode(own) => take(node(own.id(), own.decimicro_lat(), own.decimicro_lon()), &mut own.tags()),
        Element::Node(own) => take(node(own.id(), own.decimicro_lat(), own.decimicro_lon()), &mut own.tags()),
        // A map may keep its nodes' positions in the ways, and leave out the nodes that have no tags.
        Element::Way(way) => {
            for (at, id) in way.node_locations().zip(way.refs()) {
                if at.decimicro_lat().unsigned_abs() <= 900_000_000 {
                    take(node(id, at.decimicro_lat(), at.decimicro_lon()), &mut std::iter::empty());
                }
            }
        }
        Element::Relation(_) => {}
    }
}

impl Elements {
    pub fn read(file: &MapFile, area: Area, profile: Profile, watch: Watch) -> Result<Self> {
        let blocks = file.blocks()?;
        let step = watch.steps(Stage::ReadingTheMap, blocks.len());
        let parts = file.decode(&blocks, |block| step().map(|()| Self::of_block(block, area, profile)))?;
        let with_ways: Vec<_> =
            blocks.iter().zip(&parts).filter(|(_, part)| part.has_ways).map(|(&at, _)| at).collect();
        let mut all = Self::joined(parts);
        let shores = all.lakes.iter().flat_map(|lake| lake.shores.iter().chain(&lake.islands)).copied().collect();
        let step = watch.steps(Stage::ReadingTheRoads, with_ways.len());
        let ways = file.decode(&with_ways, |block| step().map(|()| all.ways_of(block, profile, &shores)))?;
        all.ways = ways.into_iter().flatten().collect();
        // A file that was merged from two has the ways at their border twice.
        all.ways.par_sort_by_key(|way| way.id);
        all.ways.dedup_by_key(|way| way.id);
        Ok(all)
    }

    pub fn line(&self, run: &[u32]) -> Vec<Position> {
        run.iter().map(|&node| self.nodes[node as usize].position).collect()
    }

    pub fn node(&self, id: i64) -> Option<u32> {
        self.nodes.binary_search_by_key(&id, |node| node.id).ok().map(|position| position as u32)
    }

    /// Its position in `ways`, which are in order of id.
    pub fn way(&self, id: i64) -> Option<usize> {
        self.ways.binary_search_by_key(&id, |way| way.id).ok()
    }

    fn of_block(block: &PrimitiveBlock, area: Area, profile: Profile) -> Self {
        let mut part = Self::default();
        block.for_each_element(|element| {
            nodes_of(&element, |node, tags| part.add_node(node, tags, area, profile));
            match element {
                Element::Way(_) => part.has_ways = true,
                Element::Relation(relation) => part.add_relation(&relation, profile),
                _ => {}
            }
        });
        part
    }

    fn add_node<'a>(
        &mut self,
        node: Node,
        tags: impl Iterator<Item = (&'a str, &'a str)>,
        area: Area,
        profile: Profile,
    ) {
        let spot = Area::at(node.position);
        self.extent = Some(self.extent.map_or(spot, |extent| extent.with(spot)));
        if area.has(node.position) {
            self.nodes.push(node);
            let tags: Vec<_> = tags.collect();
            if !tags.is_empty() {
                self.obstacles.extend(profile.obstacle(Tags(&tags)).map(|obstacle| (node.id, obstacle)));
                self.names.extend(scenery::place_name(Tags(&tags), node.position));
            }
        }
    }

    fn add_relation(&mut self, relation: &osmpbf::Relation, profile: Profile) {
        let members = |kind: RelMemberType, roles: &[&str]| -> Vec<i64> {
            let is_wanted =
                |one: &osmpbf::RelMember| one.member_type == kind && one.role().is_ok_and(|role| roles.contains(&role));
            relation.members().filter(is_wanted).map(|member| member.member_id).collect()
        };
        let (ways, tags) = (|roles| members(RelMemberType::Way, roles), relation.tags().collect::<Vec<_>>());
        if let Some(is_only) = profile.restriction(Tags(&tags)) {
            let via_node = members(RelMemberType::Node, &["via"]).pop();
            self.restrictions.push(Restriction {
                is_only,
                from: ways(&["from"]),
                via_node,
                via_ways: ways(&["via"]),
                to: ways(&["to"]),
            });
        } else if scenery::water(Tags(&tags)) == Some(Feature::Lake) {
            self.lakes.push(Lake { shores: ways(&["outer", ""]), islands: ways(&["inner"]) });
        }
    }

    fn joined(parts: Vec<Self>) -> Self {
        let extent = parts.iter().filter_map(|part| part.extent).reduce(Area::with);
        let mut all = Self { extent, has_ways: parts.iter().any(|part| part.has_ways), ..Self::default() };
        all.nodes.reserve_exact(parts.iter().map(|part| part.nodes.len()).sum());
        for part in parts {
            all.nodes.extend(part.nodes);
            all.obstacles.extend(part.obstacles);
            all.names.extend(part.names);
            all.restrictions.extend(part.restrictions);
            all.lakes.extend(part.lakes);
        }
        all.nodes.par_sort_unstable_by_key(|node| node.id);
        all.nodes.dedup_by_key(|node| node.id);
        all
    }

    fn ways_of(&self, block: &PrimitiveBlock, profile: Profile, shores: &HashSet<i64>) -> Vec<Way> {
        let (mut ways, mut tags) = (Vec::new(), Vec::new());
        for way in block.groups().flat_map(|group| group.ways()) {
            tags.clear();
            tags.extend(way.tags());
            let (id, road, water) = (way.id(), profile.road(Tags(&tags)), scenery::water(Tags(&tags)));
            if road.is_some() || water.is_some() || shores.contains(&id) {
                let runs = self.runs(way.refs());
                ways.extend((!runs.is_empty()).then_some(Way { id, road, water, runs }));
            }
        }
        ways
    }

    fn runs(&self, ids: impl Iterator<Item = i64>) -> Vec<Vec<u32>> {
        let (mut runs, mut run) = (Vec::new(), Vec::<u32>::new());
        for id in ids {
            // A way's nodes were often made one after the other.
            let next = run
                .last()
                .map(|last| last + 1)
                .filter(|&next| self.nodes.get(next as usize).is_some_and(|node| node.id == id));
            match next.or_else(|| self.node(id)) {
                Some(node) if run.last() == Some(&node) => {}
                Some(node) => run.push(node),
                None => runs.extend(Some(std::mem::take(&mut run)).filter(|run| run.len() > 1)),
            }
        }
        runs.extend((run.len() > 1).then_some(run));
        runs
    }
}
