//! What a re-plan changed.

use super::words::late;
use super::{Report, Situation, clock, count, figure};

/// How a re-plan compares with keeping the order.
pub struct Revision<'a> {
    pub situation: Situation,
    /// The remaining stops in the order that they had.
    pub before: Vec<usize>,
    pub cancelled: Vec<usize>,
    /// `None` where that order can no longer be driven.
    pub unchanged: Option<Report<'a>>,
}

/// A stop that a re-plan moved, with its positions among the remaining stops, from 1.
pub struct Move {
    pub place: usize,
    pub from: usize,
    pub to: usize,
}

impl Revision<'_> {
    /// The fewest stops whose moving turns the old order into the new: those outside a longest common subsequence.
    pub fn moves(&self, after: &Report) -> Vec<Move> {
        let old_position = |place| self.before.iter().position(|&other| other == place).map_or(0, |index| index + 1);
        let all: Vec<Move> = after.routes[0]
            .places()
            .zip(1..)
            .map(|(place, to)| Move { place, from: old_position(place), to })
            .collect();
        // For each stop, the longest rising run of old positions that ends there.
        let mut runs: Vec<usize> = Vec::new();
        for stop in &all {
            let longest_before =
                all.iter().zip(&runs).filter(|(earlier, _)| earlier.from < stop.from).map(|(_, &run)| run).max();
            runs.push(longest_before.unwrap_or(0) + 1);
        }
        let (mut wanted, mut moves) = (runs.iter().copied().max().unwrap_or(0), Vec::new());
        for (stop, run) in all.into_iter().zip(runs).rev() {
            if run == wanted {
                wanted -= 1;
            } else {
                moves.insert(0, stop);
            }
        }
        moves
    }

    pub fn is_changed(&self, after: &Report) -> bool {
        !after.routes[0].places().eq(self.before.iter().copied())
    }

    pub fn title(&self, after: &Report) -> String {
        let (truck, now) = (&after.instance.vehicles[self.situation.vehicle].id, clock::show(self.situation.now));
        format!("{truck} at {now}: {} served, {} to go", count(self.situation.served.len(), "stop"), self.before.len())
    }

    /// What moved and what was cancelled, where anything was.
    pub fn change_sentences(&self, after: &Report) -> impl Iterator<Item = String> {
        let id = |place| after.instance.place_id(place);
        let moved = self
            .moves(after)
            .iter()
            .map(|stop| format!("{} (stop {} to {})", id(stop.place), stop.from, stop.to))
            .collect();
        let cancelled: Vec<String> = self.cancelled.iter().map(|&place| id(place).into()).collect();
        let lists = [("Moved", moved), ("Cancelled", cancelled)].into_iter().filter(|(_, stops)| !stops.is_empty());
        lists.map(|(what, stops)| format!("{what}: {}.", stops.join(", ")))
    }

    /// What the dispatcher needs to know first.
    pub fn verdict(&self, after: &Report) -> String {
        let Some(kept) = &self.unchanged else {
            return "The old order can no longer be driven.".into();
        };
        if self.before.is_empty() {
            return "Nothing is left to serve.".into();
        }
        if !self.is_changed(after) {
            return "Keep the order: no other was found that gains enough.".into();
        }
        let percent = if kept.loss() > 0.0 { 100.0 * (after.loss() / kept.loss() - 1.0) } else { 0.0 };
        format!(
            "Change the order. Against keeping it: {} min late instead of {}, {} spoiled instead of {}, loss {} instead of {} ({percent:+.1}%).",
            late(after.late_minutes()),
            late(kept.late_minutes()),
            after.spoiled(),
            kept.spoiled(),
            figure(after.loss()),
            figure(kept.loss()),
        )
    }
}
