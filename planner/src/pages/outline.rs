//! Lines in the square of a chart's shapes, where y runs down: thinning them, and making the sea from a coast.

use super::chart::SIDE;

pub type Point = (f64, f64);

/// Which points to keep so that the line strays by no more than `tolerance` (Douglas and Peucker 1973).
pub fn kept(line: &[Point], tolerance: f64) -> Vec<bool> {
    let mut is_kept: Vec<bool> = (0..line.len()).map(|at| at == 0 || at + 1 == line.len()).collect();
    let mut spans = vec![(0, line.len().saturating_sub(1))];
    while let Some((first, last)) = spans.pop() {
        let strays = (first + 1..last).map(|at| (distance(line[at], line[first], line[last]), at));
        if let Some((_, at)) = strays.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(far, _)| far > tolerance) {
            is_kept[at] = true;
            spans.extend([(first, at), (at, last)]);
        }
    }
    is_kept
}

fn distance(point: Point, from: Point, to: Point) -> f64 {
    let (along, off) = ((to.0 - from.0, to.1 - from.1), (point.0 - from.0, point.1 - from.1));
    let share =
        ((along.0 * off.0 + along.1 * off.1) / (along.0 * along.0 + along.1 * along.1).max(1e-12)).clamp(0.0, 1.0);
    (off.0 - share * along.0).hypot(off.1 - share * along.1)
}

/// Whether a ring runs clockwise, and so has its inside on its right.
pub fn is_clockwise(ring: &[Point]) -> bool {
    ring.windows(2).map(|pair| pair[0].0 * pair[1].1 - pair[1].0 * pair[0].1).sum::<f64>() > 0.0
}

pub fn is_inside((x, y): Point) -> bool {
    x > 0.0 && x < SIDE && y > 0.0 && y < SIDE
}

/// The nearest point of the square, and how far that is clockwise round its edge, in sides.
fn on_edge((x, y): Point) -> (Point, f64) {
    let (x, y) = (x.clamp(0.0, SIDE), y.clamp(0.0, SIDE));
    let sides = [
        (y, (x, 0.0), x),
        (SIDE - x, (SIDE, y), SIDE + y),
        (SIDE - y, (x, SIDE), 3.0 * SIDE - x),
        (x, (0.0, y), 4.0 * SIDE - y),
    ];
    let (_, point, round) = sides.into_iter().fold(sides[0], |best, side| if side.0 < best.0 { side } else { best });
    (point, round / SIDE)
}

/// The stretches of a line that are inside the square.
fn stretches(line: &[Point]) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for pair in line.windows(2) {
        let ((x, y), (east, south)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        let span = |start: f64, step: f64| {
            let step = if step == 0.0 { 1e-12 } else { step };
            let (one, other) = (-start / step, (SIDE - start) / step);
            (one.min(other), one.max(other))
        };
        let (across, down) = (span(x, east), span(y, south));
        let (enters, leaves) = (across.0.max(down.0).max(0.0), across.1.min(down.1).min(1.0));
        let at = |share: f64| (x + share * east, y + share * south);
        match stretches.last_mut() {
            _ if enters >= leaves => {}
            Some(last) if is_inside(pair[0]) => last.push(at(leaves)),
            _ => stretches.push(vec![at(enters), at(leaves)]),
        }
    }
    stretches
}

/// Rings around the sea, from coasts that have it on their right. A coast that ends with the map goes on to the edge.
pub fn sea(coasts: &[Vec<Point>]) -> Vec<Vec<Point>> {
    const CORNERS: [Point; 4] = [(0.0, 0.0), (SIDE, 0.0), (SIDE, SIDE), (0.0, SIDE)];
    let from_outside = |coast: &Vec<Point>| match coast.iter().position(|&point| !is_inside(point)) {
        Some(outside) if coast.first() == coast.last() => [&coast[outside..], &coast[1..=outside]].concat(),
        _ => coast.clone(),
    };
    let mut left: Vec<Vec<Point>> = coasts.iter().flat_map(|coast| stretches(&from_outside(coast))).collect();
    let mut rings = Vec::new();
    while let Some(mut ring) = left.pop() {
        ring.insert(0, on_edge(ring[0]).0);
        loop {
            let (end, leaves) = on_edge(ring[ring.len() - 1]);
            let way_to = |stretch: &Vec<Point>| (on_edge(stretch[0]).1 - leaves).rem_euclid(4.0);
            let next = (0..left.len()).min_by(|&a, &b| way_to(&left[a]).total_cmp(&way_to(&left[b])));
            let next = next.filter(|&next| way_to(&left[next]) < way_to(&ring)).map(|next| left.swap_remove(next));
            let corners = leaves as usize + 1..=(leaves + way_to(next.as_ref().unwrap_or(&ring))) as usize;
            ring.extend([end].into_iter().chain(corners.map(|corner| CORNERS[corner % 4])));
            let Some(next) = next else { break };
            ring.push(on_edge(next[0]).0);
            ring.extend(next);
        }
        rings.push(ring);
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share_of_sea(coasts: &[&[Point]]) -> f64 {
        let area = |ring: &Vec<Point>| {
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a.0 * b.1 - b.0 * a.1).sum::<f64>() / 2.0
        };
        let coasts: Vec<_> = coasts.iter().map(|coast| coast.to_vec()).collect();
        (100.0 * sea(&coasts).iter().map(area).sum::<f64>() / (SIDE * SIDE)).round()
    }

    #[test]
    fn the_sea_lies_on_the_right_of_the_coast() {
        let (east, west) = ([(-50.0, 700.0), (1200.0, 700.0)], [(1200.0, 900.0), (-50.0, 900.0)]);
        assert_eq!(share_of_sea(&[&east]), 30.0);
        assert_eq!(share_of_sea(&[&west]), 90.0);
        assert_eq!(share_of_sea(&[&east, &west]), 20.0, "a strait");
        assert_eq!(share_of_sea(&[&[(10.0, 700.0), (990.0, 700.0)]]), 30.0, "a coast that ends with the map");
        let island = [(500.0, 500.0), (500.0, 1500.0), (1500.0, 1500.0), (1500.0, 500.0), (500.0, 500.0)];
        assert_eq!(share_of_sea(&[&island]), 75.0);
    }

    #[test]
    fn thinning_keeps_the_corners() {
        let line = [(0.0, 0.0), (5.0, 0.1), (10.0, 0.0), (10.0, 10.0), (10.0, 5.0)];
        assert_eq!(kept(&line, 0.5), [true, false, true, true, true]);
    }
}
