//! The count of the solutions that an algorithm has scored.

use crate::search::Budget;

pub(super) struct Evaluations {
    pub counted: u64,
    most: u64,
}

impl Evaluations {
    pub fn new(budget: Budget) -> Self {
        // One plan is always made.
        Self { counted: 0, most: if let Budget::Evaluations(most) = budget { most.max(1) } else { u64::MAX } }
    }

    /// Returns whether it is within the budget. The last advance may pass that, and then cannot better the plan.
    pub fn count_one(&mut self) -> bool {
        let is_within = self.counted < self.most;
        self.counted += u64::from(is_within);
        is_within
    }
}
