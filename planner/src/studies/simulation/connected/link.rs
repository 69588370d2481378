//! The radio between one truck and the office, which delays, loses, repeats and reorders messages.

use std::ops::Range;

use crate::engine::random::Random;
use crate::model::Scenario;

/// One direction. Times are minutes of the day's clock.
pub struct Link<'a> {
    scenario: &'a Scenario,
    random: Random,
    /// When nothing gets through.
    outage: Range<f64>,
    /// Each with the time of its arrival.
    under_way: Vec<(f64, Vec<u8>)>,
}

impl<'a> Link<'a> {
    pub fn new(scenario: &'a Scenario, random: Random, outage: Range<f64>) -> Self {
        Self { scenario, random, outage, under_way: Vec::new() }
    }

    pub fn send(&mut self, now: f64, message: &[u8]) {
        for _ in 0..=u8::from(self.random.chance(self.scenario.message_repeat_chance)) {
            let arrives = now + self.random.exponential() * self.scenario.message_delay_minutes;
            let is_lost = self.random.chance(self.scenario.message_loss_chance);
            if !is_lost && !self.outage.contains(&now) && !self.outage.contains(&arrives) {
                self.under_way.push((arrives, message.into()));
            }
        }
    }

    /// What has arrived by `now`, in that order.
    pub fn receive(&mut self, now: f64) -> Vec<Vec<u8>> {
        self.under_way.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = self.under_way.partition_point(|one| one.0 <= now);
        self.under_way.drain(..count).map(|one| one.1).collect()
    }
}
