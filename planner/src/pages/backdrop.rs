//! A light map of roads, water and place names, under the routes.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use super::chart::{Backdrop, Chart, SIDE};
use super::outline::{self, Point};
use super::projection::Projection;
use crate::model::{Area, CREDIT, Feature, Instance, Place, PlaceName};

/// Of one map. Past this, the lesser streets that are farthest from a route are left out.
const BYTES: usize = 1_200_000;
/// In the shapes' units. It shows only at the greatest zoom.
const TOLERANCE: f64 = 0.06;
/// The square has this many rows and columns of cells, by which nearness to a route is judged.
const CELLS: f64 = 60.0;
const MOST_NAMES: usize = 150;
const LONGEST_NAME: usize = 28;

/// `driven` has the points of the routes. It does nothing for a day without roads.
pub fn add(chart: &mut Chart, instance: &Instance, projection: Projection, driven: &[Point]) {
    let area = Area::around(chart.corners().into_iter().filter_map(|corner| projection.place(corner).position()));
    let Some((network, area)) = instance.network.as_ref().zip(area) else { return };
    let scenery = network.0.scenery(area);
    let in_square = |line: Vec<_>| -> Vec<Point> {
        line.into_iter().map(|position| chart.in_square(projection.point(Place::from(position)))).collect()
    };
    let mut lines: Vec<_> = scenery.lines.into_iter().map(|(feature, line)| (feature, in_square(line))).collect();
    let coasts = lines.extract_if(.., |(feature, _)| *feature == Feature::Coast).map(|(_, line)| line).collect();
    let as_path =
        |(feature, rings): (_, Vec<Vec<Point>>)| (class(feature), rings.iter().map(|ring| path(ring)).collect());
    let mut layers = Vec::from(sea(coasts).map(as_path));
    layers.extend(within_budget(lines, &driven.iter().map(|&point| cell(chart.in_square(point))).collect()));
    layers.retain(|(_, path)| !path.is_empty());
    chart.lay_under(Backdrop { layers, credit: CREDIT.into() });
    add_names(chart, scenery.names, projection, driven);
}

/// A route along the roads, without the points that would not show.
pub fn thinned(chart: &Chart, line: Vec<Point>, instance: &Instance) -> Vec<Point> {
    if instance.network.is_none() {
        return line;
    }
    let kept = outline::kept(&line.iter().map(|&point| chart.in_square(point)).collect::<Vec<_>>(), TOLERANCE);
    line.into_iter().zip(kept).filter_map(|(point, is_kept)| is_kept.then_some(point)).collect()
}

/// The rings around the sea, and those around its islands.
pub fn sea(coasts: Vec<Vec<Point>>) -> [(Feature, Vec<Vec<Point>>); 2] {
    let is_whole =
        |coast: &Vec<Point>| coast.first() == coast.last() && coast.iter().all(|&point| outline::is_inside(point));
    let (rings, crossing): (Vec<_>, Vec<_>) = coasts.into_iter().partition(is_whole);
    let (seas, islands): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| outline::is_clockwise(ring));
    let mut sea = [outline::sea(&crossing), seas].concat();
    if sea.is_empty() && !islands.is_empty() {
        sea.push(vec![(0.0, 0.0), (SIDE, 0.0), (SIDE, SIDE), (0.0, SIDE)]);
    }
    [(Feature::Coast, sea), (Feature::Island, islands)]
}

fn cell((x, y): Point) -> (i32, i32) {
    ((x * CELLS / SIDE) as i32, (y * CELLS / SIDE) as i32)
}

fn within_budget(mut lines: Vec<(Feature, Vec<Point>)>, driven: &HashSet<(i32, i32)>) -> Vec<(&'static str, String)> {
    let is_near = |&point: &Point| {
        let (x, y) = cell(point);
        (-1..=1).any(|east| (-1..=1).any(|south| driven.contains(&(x + east, y + south))))
    };
    lines.sort_by_cached_key(|(feature, line)| match feature {
        Feature::MainRoad => 0,
        Feature::Lake | Feature::Island | Feature::River | Feature::Coast => 1,
        Feature::ThroughRoad if line.iter().any(is_near) => 2,
        Feature::Street if line.iter().any(is_near) => 4,
        Feature::ThroughRoad => 3,
        Feature::Street => 5,
    });
    let (mut layers, mut bytes) = (BTreeMap::<Feature, String>::new(), 0);
    for (feature, mut line) in lines {
        // Rings that run the same way add up where they overlap.
        if matches!(feature, Feature::Lake | Feature::Island) && !outline::is_clockwise(&line) {
            line.reverse();
        }
        let path = path(&line);
        bytes += path.len();
        if bytes > BYTES {
            break;
        }
        layers.entry(feature).or_default().push_str(&path);
    }
    layers.into_iter().map(|(feature, path)| (class(feature), path)).collect()
}

pub fn class(feature: Feature) -> &'static str {
    match feature {
        Feature::Coast | Feature::Lake => "water",
        Feature::Island => "land",
        Feature::River => "river",
        Feature::Street => "street",
        Feature::ThroughRoad => "through",
        Feature::MainRoad => "main",
    }
}

/// In whole tenths, each point from the last, which is the shortest to write.
fn path(line: &[Point]) -> String {
    let kept = line.iter().zip(outline::kept(line, TOLERANCE)).filter(|&(_, is_kept)| is_kept);
    let mut points: Vec<(i64, i64)> =
        kept.map(|(&(x, y), _)| ((10.0 * x).round() as i64, (10.0 * y).round() as i64)).collect();
    points.dedup();
    let [(x, y), _, ..] = points[..] else { return String::new() };
    let mut path = format!("M{x} {y}l");
    for pair in points.windows(2) {
        let _ = write!(path, "{} {} ", pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
    }
    path.trim_end().replace(" -", "-")
}

/// The greater places first. One that would run into another name, or a route, shows only on zooming in.
fn add_names(chart: &mut Chart, mut names: Vec<PlaceName>, projection: Projection, driven: &[Point]) {
    /// The room that a name needs, in the shapes' units on a page of the usual width.
    const WIDTH_A_LETTER: f64 = 8.0;
    const HEIGHT: f64 = 30.0;
    const ZOOMED_IN: f64 = 3.0;
    names.sort_by_key(|name| name.rank);
    let driven: Vec<Point> = driven.iter().map(|&point| chart.in_square(point)).collect();
    let mut placed: Vec<(Point, f64, bool)> = Vec::new();
    for PlaceName { name, position, rank } in names {
        let (at, width) = (projection.point(position.into()), WIDTH_A_LETTER * name.chars().count() as f64);
        let (x, y) = chart.in_square(at);
        let touches = |other: Point, wide: f64, zoom: f64| {
            zoom * (x - other.0).abs() < f64::midpoint(width, wide) && zoom * (y - other.1).abs() < HEIGHT
        };
        if placed.len() < MOST_NAMES
            && name.chars().count() <= LONGEST_NAME
            && !placed.iter().any(|&(other, wide, _)| touches(other, wide, ZOOMED_IN))
        {
            let is_lesser = placed.iter().any(|&(other, wide, is_lesser)| !is_lesser && touches(other, wide, 1.0))
                || (rank > 1 && driven.iter().any(|&point| touches(point, 0.0, 1.5)))
                || !outline::is_inside((x - width / 2.0, y - HEIGHT))
                || !outline::is_inside((x + width / 2.0, y));
            chart.label(if is_lesser { "town lesser" } else { "town" }, &name, at);
            placed.push(((x, y), width, is_lesser));
        }
    }
}
